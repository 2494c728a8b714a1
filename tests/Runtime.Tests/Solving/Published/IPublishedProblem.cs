namespace QepGen.Tests.Solving.Published;

/// <summary>A model from the literature. <see cref="KktCheck"/> reads its attributed methods.</summary>
interface IPublishedProblem
{
    /// <summary>The starts that its source gives.</summary>
    double[][] Starts { get; }

    /// <summary>The published minimum, which a solve from a published start must reach.</summary>
    double? Optimum => null;

    Solver CreateSolver(SolverOptions? options = null);
}
