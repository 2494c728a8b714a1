namespace QepGen;

/// <summary>The state of a solve after one outer iteration, for <see cref="SolverOptions.OnIteration"/>.</summary>
public readonly record struct Iteration
{
    /// <summary>Counts from 1, through all stages of the solve.</summary>
    public int Number { get; internal init; }

    /// <summary>The Newton steps of the solve so far.</summary>
    public int NewtonSteps { get; internal init; }

    /// <summary>The KKT residue at this iterate, as in <see cref="Solution.Residual"/>. It may rise on the way.</summary>
    public double Residual { get; internal init; }

    /// <summary>The Euclidean norm of the constraints' violation at this iterate.</summary>
    public double Violation { get; internal init; }

    /// <summary>The penalty ρ of this iteration, on the problem as the method has scaled it.</summary>
    public double Penalty { get; internal init; }

    /// <summary>From 0 to 1, never falling: the share of the digits between the first residue and the tolerance that has been gained.</summary>
    public double Progress { get; internal init; }

    /// <summary>The time since the solve began.</summary>
    public TimeSpan Elapsed { get; internal init; }
}
