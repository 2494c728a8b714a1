namespace QepGen.Benchmarks.Models;

/// <summary>A model that can judge an answer without the solver or the generated code.</summary>
internal interface IProblem
{
    double[] Start { get; }

    Solver CreateSolver(SolverOptions? options = null);

    /// <summary>The largest violation of a KKT condition, by derivatives that are written out. NaN if any is NaN.</summary>
    double Error(Point x, Point multipliers);
}
