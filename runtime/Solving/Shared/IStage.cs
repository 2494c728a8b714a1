namespace QepGen.Solving;

/// <summary>How a stage stands after a step.</summary>
internal enum Outcome
{
    Running,

    /// <summary>The stage's point has passed the convergence test.</summary>
    Solved,

    /// <summary>The stage can do no more.</summary>
    Stalled,

    /// <summary>The stage's point has run off, which proves nothing yet.</summary>
    RanOff,

    /// <summary>The stage's point meets the rows.</summary>
    Feasible,

    /// <summary>The stage's point proves that no point nearby meets the rows.</summary>
    Infeasible,
}

/// <summary>
/// An iteration that keeps its state between steps, so that a solve can stop at a limit and go on later. Each stage has a
/// Begin method of its own, which takes its point and its settings.
/// </summary>
internal interface IStage
{
    /// <summary>Takes at most one Newton step. If it is interrupted, the next call takes that step again.</summary>
    Outcome Step();
}
