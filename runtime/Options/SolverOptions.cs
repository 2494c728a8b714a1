namespace QepGen;

/// <summary>The settings of a <see cref="Solver"/>. A setting left at null is chosen by the method.</summary>
public sealed record SolverOptions
{
    /// <summary>The method and the tolerance of the paper's experiments.</summary>
    public static SolverOptions Paper { get; } = new() { Method = SolverMethod.Paper, Tolerance = 1e-4 };

    /// <summary>Which form of the method to run.</summary>
    public SolverMethod Method { get; init; }

    /// <summary>How small the KKT residue must be for <see cref="SolveStatus.Solved"/>.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The most outer iterations that a solve may take.</summary>
    public int? MaxIterations { get; init; }

    /// <summary>The most Newton steps that one call may take. It then ends with <see cref="SolveStatus.IterationLimit"/>.</summary>
    public int? MaxNewtonSteps { get; init; }

    /// <summary>The longest that a solve may take. Null, like <see cref="Timeout.InfiniteTimeSpan"/>, sets no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>The most threads that one large solve uses. Null uses all cores, or in a batch one. The results do not depend on it.</summary>
    public int? Threads { get; init; }

    /// <summary>The first penalty, ρ¹.</summary>
    public double? InitialPenalty { get; init; }

    /// <summary>The factor γ, above 1, by which the penalty grows.</summary>
    public double? PenaltyGrowth { get; init; }

    /// <summary>The factor τ, between 0 and 1, by which infeasibility must fall in an iteration for the penalty to stay as it is.</summary>
    public double? RequiredDecrease { get; init; }

    /// <summary>The bound u_max on the multiplier estimates.</summary>
    public double? MaxMultiplier { get; init; }

    /// <summary>The residue ε_k at which a subproblem counts as solved.</summary>
    public double? SubproblemTolerance { get; init; }

    /// <summary>Receives a line for each iteration, and one for the ending.</summary>
    public TextWriter? Log { get; init; }

    /// <summary>Called after each iteration, on the thread that solves.</summary>
    public Action<Iteration>? OnIteration { get; init; }

    /// <summary>Whether x and y are kept apart and joined by the row x = y, as at the end of the paper's Section 6.</summary>
    public bool Decoupled { get; init; }

    internal static SolverOptions Default { get; } = new();

    internal Algebra Algebra { get; init; }

    internal void Validate()
    {
        Require(Method is SolverMethod.Automatic or SolverMethod.Paper, nameof(Method), Method, "Automatic or Paper");
        Require(IsAbove(0, Tolerance), nameof(Tolerance), Tolerance, "positive and finite");
        Require(MaxIterations is not < 0, nameof(MaxIterations), MaxIterations, "0 or more");
        Require(MaxNewtonSteps is not < 0, nameof(MaxNewtonSteps), MaxNewtonSteps, "0 or more");
        Require(Threads is not < 1, nameof(Threads), Threads, "1 or more");
        Require(
            !(TimeLimit < TimeSpan.Zero) || TimeLimit == Timeout.InfiniteTimeSpan,
            nameof(TimeLimit),
            TimeLimit,
            "zero or more, or null for no limit"
        );
        Require(IsAbove(0, InitialPenalty), nameof(InitialPenalty), InitialPenalty, "positive and finite");
        Require(IsAbove(1, PenaltyGrowth), nameof(PenaltyGrowth), PenaltyGrowth, "above 1 and finite");
        Require(
            RequiredDecrease is null or (> 0 and < 1),
            nameof(RequiredDecrease),
            RequiredDecrease,
            "between 0 and 1"
        );
        Require(MaxMultiplier is null or >= 0, nameof(MaxMultiplier), MaxMultiplier, "0 or more");
        Require(
            IsAbove(0, SubproblemTolerance),
            nameof(SubproblemTolerance),
            SubproblemTolerance,
            "positive and finite"
        );
    }

    static bool IsAbove(double least, double? value) =>
        value is not { } given || (given > least && double.IsFinite(given));

    static void Require<T>(bool holds, string name, T value, string what)
    {
        if (!holds)
            throw new ArgumentException(
                FormattableString.Invariant($"SolverOptions.{name} is {value}, and must be {what}."),
                name
            );
    }
}
