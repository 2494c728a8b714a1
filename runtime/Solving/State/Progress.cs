using System.Diagnostics;
using QepGen.Numerics;

namespace QepGen.Solving;

/// <summary>Keeps the books of a solve: its counts, its limits, the best point so far, and what the user is told on the way.</summary>
internal sealed class Progress(Iterate iterate, SolverOptions options)
{
    readonly int maxIterations = options.MaxIterations ?? (options.Method == SolverMethod.Paper ? 1000 : int.MaxValue);
    readonly bool isWatched = options.Log is not null || options.OnIteration is not null;
    readonly TimeSpan? timeLimit = options.TimeLimit == Timeout.InfiniteTimeSpan ? null : options.TimeLimit;
    TimeSpan? deadline;
    CancellationToken token;
    bool isLimited;
    long began;
    double firstResidual;

    /// <summary>The point of least residue so far.</summary>
    public double[] Best { get; } = iterate.NewVector();

    public double BestResidual { get; private set; }

    public int Iterations { get; private set; }

    public int NewtonSteps { get; set; }

    /// <summary>The limit that ended the solve, if one has.</summary>
    public SolveStatus? Limit { get; private set; }

    public void Begin(CancellationToken cancellationToken)
    {
        (token, deadline, Iterations, NewtonSteps) = (cancellationToken, timeLimit, 0, 0);
        isLimited = maxIterations < int.MaxValue || deadline is not null || cancellationToken.CanBeCanceled;
        firstResidual = BestResidual = double.PositiveInfinity;
        iterate.Z.CopyInto(Best);
        if (isWatched || deadline is not null)
            began = Stopwatch.GetTimestamp();
        if (options.Log is { } log)
            IterationLog.Header(log, iterate.System);
    }

    /// <summary>Lifts the limits, so that they do not interrupt those who use the matrix between solves.</summary>
    public void End() => (token, Limit, deadline) = (default, null, null);

    /// <summary>Whether the time is up or the solve was cancelled. Cheap enough to ask at every step.</summary>
    public bool IsInterrupted()
    {
        if (Limit is not null)
            return true;
        if (token.IsCancellationRequested)
            Limit = SolveStatus.Cancelled;
        else if (deadline is { } limit && Stopwatch.GetElapsedTime(began) >= limit)
            Limit = SolveStatus.TimeLimit;
        return Limit is not null;
    }

    public bool MayIterate()
    {
        if (!isLimited)
            return true;
        if (!IsInterrupted() && Iterations >= maxIterations)
            Limit = SolveStatus.IterationLimit;
        return Limit is null;
    }

    /// <summary>Remembers the iterate if it is the best so far.</summary>
    public void Consider()
    {
        if (!(iterate.Residual < BestResidual) || iterate.GoalWeight == 0)
            return;
        if (firstResidual == double.PositiveInfinity)
            firstResidual = iterate.Residual;
        BestResidual = iterate.Residual;
        iterate.Z.CopyInto(Best);
    }

    public void EndIteration(string stage, double penalty)
    {
        Iterations++;
        Consider();
        if (isWatched)
            Report(stage, penalty);
    }

    void Report(string stage, double penalty)
    {
        double gained = Math.Log(firstResidual / BestResidual) / Math.Log(firstResidual / options.Tolerance);
        var iteration = new Iteration
        {
            Number = Iterations,
            NewtonSteps = NewtonSteps,
            Residual = iterate.Residual,
            Violation = iterate.Violation(),
            Penalty = penalty,
            Progress = BestResidual <= options.Tolerance ? 1 : gained,
            Elapsed = Stopwatch.GetElapsedTime(began),
        };
        if (options.Log is { } log)
            IterationLog.Line(log, stage, iteration);
        options.OnIteration?.Invoke(iteration);
    }
}
