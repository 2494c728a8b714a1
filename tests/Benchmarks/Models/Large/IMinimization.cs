namespace QepGen.Benchmarks.Models.Large;

/// <summary>A minimisation that Peers/optimizers.py can state for another solver, and that can judge the answer.</summary>
internal interface IMinimization : IProblem
{
    /// <summary>What the script needs to state it, as an object to be written in JSON.</summary>
    object Description { get; }

    double Cost(Point x);

    /// <summary>The largest violation of a row or a bound.</summary>
    double Infeasibility(Point x);
}
