using System.Diagnostics;
using System.Runtime.Intrinsics;
using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>Keeps the books of a solve: its counts, its limits, the best point so far, and what the user is told.</summary>
internal sealed class Progress(KktPoint best, SolverOptions options)
{
    readonly bool isWatched = options.Log is not null || options.OnIteration is not null;

    Limits limits;
    TimeSpan? deadline;
    CancellationToken token;
    long began;
    double firstResidual;

    /// <summary>The point of least residual so far.</summary>
    public KktPoint Best => best;

    /// <summary>The largest magnitude that each unknown has had.</summary>
    public double[] Peaks { get; } = best.NewVector();

    public int Iterations { get; private set; }

    public int NewtonSteps { get; private set; }

    /// <summary>The limit that ended the call, if one has.</summary>
    public SolveStatus? Limit { get; private set; }

    /// <summary>Starts the clock and the counts of one call.</summary>
    public void BeginCall(Limits chosen, CancellationToken cancellationToken)
    {
        token = cancellationToken;
        limits = chosen;
        deadline = chosen.Time;
        Iterations = 0;
        NewtonSteps = 0;
        if (isWatched || deadline is not null)
            began = Stopwatch.GetTimestamp();
        if (options.Log is { } log)
            IterationLog.Header(log, best.System);
    }

    /// <summary>Lifts the limits, so that they do not interrupt those who use the matrix between solves.</summary>
    public void EndCall()
    {
        token = default;
        deadline = null;
        Limit = null;
    }

    /// <summary>Forgets the points of earlier solves.</summary>
    public void BeginAt(KktPoint point)
    {
        best.CopyFrom(point);
        firstResidual = point.Residual;
        for (int i = 0; i < Peaks.Length; i += Lanes.Width)
            Peaks.Store(i, Vector256.Abs(point.Z.Load(i)));
    }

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

    /// <summary>Whether every limit allows another step.</summary>
    public bool MayStep()
    {
        if (!IsInterrupted() && (Iterations >= limits.Iterations || NewtonSteps >= limits.NewtonSteps))
            Limit = SolveStatus.IterationLimit;
        return Limit is null;
    }

    public void CountNewtonStep() => NewtonSteps++;

    /// <summary>Takes note of a point of the problem itself, which may be the best so far.</summary>
    public void Consider(KktPoint point)
    {
        if (point.Residual < best.Residual)
            best.CopyFrom(point);

        double[] peaks = Peaks;
        for (int i = 0; i < peaks.Length; i += Lanes.Width)
        {
            Vector256<double> magnitude = Vector256.Abs(point.Z.Load(i));
            Vector256<double> peak = peaks.Load(i);
            peaks.Store(i, Vector256.ConditionalSelect(Vector256.GreaterThan(magnitude, peak), magnitude, peak));
        }
    }

    public void EndIteration(KktPoint point, string stage, double penalty)
    {
        Iterations++;
        Consider(point);
        if (isWatched)
            Report(point, stage, penalty);
    }

    void Report(KktPoint point, string stage, double penalty)
    {
        double digitsGained = Math.Log(firstResidual / best.Residual);
        double digitsNeeded = Math.Log(firstResidual / options.Tolerance);
        var iteration = new Iteration
        {
            Number = Iterations,
            NewtonSteps = NewtonSteps,
            Residual = point.Residual,
            Violation = point.Violation(),
            Penalty = penalty,
            Progress = best.Residual <= options.Tolerance ? 1 : digitsGained / digitsNeeded,
            Elapsed = Stopwatch.GetElapsedTime(began),
        };
        if (options.Log is { } log)
            IterationLog.Line(log, stage, iteration);
        options.OnIteration?.Invoke(iteration);
    }
}
