namespace QepGen;

/// <summary>How a solve ended. The default value is none of these, so a status that was never set is not taken for success.</summary>
public enum SolveStatus
{
    /// <summary>The returned point meets the KKT conditions to the tolerance.</summary>
    Solved = 1,

    /// <summary>The returned point violates constraints, and no small move violates them less. The finding is local.</summary>
    Infeasible,

    /// <summary>The residue stopped falling before it reached the tolerance.</summary>
    Stalled,

    /// <summary>The iterates ran away, as they do when a cost has no lower bound.</summary>
    Diverged,

    /// <summary>One of the model's methods, or its slope, is NaN or infinite wherever the solver tried to start.</summary>
    NotFinite,

    /// <summary><see cref="SolverOptions.MaxIterations"/> was reached.</summary>
    IterationLimit,

    /// <summary><see cref="SolverOptions.TimeLimit"/> was reached.</summary>
    TimeLimit,

    /// <summary>The cancellation token was cancelled.</summary>
    Cancelled,
}
