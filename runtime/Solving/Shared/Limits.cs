namespace QepGen.Solving;

/// <summary>What one call of the solver may spend.</summary>
internal readonly record struct Limits(int Iterations, int NewtonSteps, TimeSpan? Time)
{
    const int PaperIterations = 1000;

    public static Limits Of(SolverOptions options) =>
        new(
            options.MaxIterations ?? (options.Method == SolverMethod.Paper ? PaperIterations : int.MaxValue),
            options.MaxNewtonSteps ?? int.MaxValue,
            options.TimeLimit == Timeout.InfiniteTimeSpan ? null : options.TimeLimit
        );
}
