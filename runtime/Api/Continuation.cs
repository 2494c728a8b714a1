using System.Diagnostics;
using QepGen.Analysis.Shared;
using QepGen.Results;
using QepGen.Solving;
using static System.FormattableString;

namespace QepGen.Api;

/// <summary>
/// Follows a solution while the data moves from share 0 to share 1. Each stride starts on the secant through the last two
/// solutions, and gets a few Newton steps. A stride that needs more, or that lands far from the secant, is shortened.
/// </summary>
internal sealed class Continuation(SolverCore core)
{
    /// <summary>The first stride. One this short is taken wherever it lands, since a path may have kinks and jumps.</summary>
    const double ShortStride = 1.0 / 64;

    /// <summary>The stride that gets all the solver's attempts. If they fail, the path ends.</summary>
    const double ShortestStride = 1.0 / 16384;

    const double Shortening = 4;

    // The least and the most Newton steps that a stride may be allowed.
    const int FewSteps = 10;
    const int ManySteps = 160;

    // The miss is the distance from the prediction to the solution, as a share of the whole move. It grows in proportion
    // to the stride on a smooth path, and is near 1 where the solve has crossed to another branch.
    const double LargestMiss = 1.0 / 3;
    const double IntendedMiss = 1.0 / 8;

    /// <summary>A move below this share of the point is the solver's own error.</summary>
    const double NoiseShare = 1e-6;

    readonly double[] predictedX = new double[core.System.Variables];
    readonly double[] predictedMultipliers = new double[core.System.Rows];
    readonly Solution previous = new(core.System);
    readonly Solution reached = new(core.System);
    readonly Solution trial = new(core.System);

    // The share of the solution reached, and the stride that led to it: 0 while there is no secant.
    double share;
    double lastStride;

    // What the whole call has spent.
    long began;
    int iterations;
    int newtonSteps;

    /// <summary>If the user's code throws, the solution is left as it was.</summary>
    public void Follow(Solution solution, Action<double> setShare, CancellationToken cancellationToken)
    {
        began = Stopwatch.GetTimestamp();
        iterations = 0;
        newtonSteps = 0;
        share = 0;
        lastStride = 0;
        reached.CopyFrom(solution);
        previous.CopyFrom(solution);

        if (solution.Status != SolveStatus.Solved && !SolveAtStart(setShare, cancellationToken))
        {
            solution.CopyFrom(trial);
            solution.OwnMessage = $"The path has no start, as share 0 was not solved. {trial.Message}";
            return;
        }

        double lastTarget = Walk(setShare, cancellationToken);
        if (share < 1)
            setShare(share);

        solution.CopyFrom(reached);
        solution.Iterations = iterations;
        solution.NewtonSteps = newtonSteps;
        if (share < 1)
        {
            solution.Status = IsCallOver() ? trial.Status : SolveStatus.Stalled;
            solution.OwnMessage = Messages.PathEnded(share, lastTarget, trial);
        }
    }

    bool SolveAtStart(Action<double> setShare, CancellationToken cancellationToken)
    {
        Predict(stride: 0);
        bool isSolved = TrySolve(setShare, target: 0, int.MaxValue, cancellationToken);
        reached.CopyFrom(trial);
        return isSolved;
    }

    /// <summary>Strides on as far as it can, and returns the last share that it tried.</summary>
    double Walk(Action<double> setShare, CancellationToken cancellationToken)
    {
        double stride = ShortStride;
        int allowedSteps = FewSteps;
        bool followsFailure = false;
        while (true)
        {
            // Strides are sums of powers of 2, so the shares are exact, and the last is 1.
            stride = Math.Min(stride, 1 - share);
            double target = share + stride;
            bool isLastResort = stride <= ShortestStride;
            Predict(isLastResort ? 0 : stride);
            bool isSolved = TrySolve(setShare, target, isLastResort ? int.MaxValue : allowedSteps, cancellationToken);
            double miss = isSolved ? Miss() : double.PositiveInfinity;

            if (isSolved && (stride <= ShortStride || miss <= LargestMiss))
            {
                Advance(stride);
                if (share == 1)
                    return target;

                if (!followsFailure)
                    stride *= Growth(stride, miss);
                allowedSteps = Math.Clamp(2 * trial.NewtonSteps, FewSteps, ManySteps);
                followsFailure = false;
            }
            else
            {
                if (isLastResort || IsCallOver())
                    return target;

                // Where even a short stride needs many steps, the model does, as a large linear program does.
                if (stride <= ShortStride)
                    allowedSteps = Math.Min(4 * allowedSteps, ManySteps);
                stride = Math.Max(1, Math.Floor(stride / Shortening / ShortestStride)) * ShortestStride;
                followsFailure = true;
            }
        }
    }

    static double Growth(double stride, double miss)
    {
        if (4 * miss <= IntendedMiss)
            return 4;
        return 2 * miss <= IntendedMiss || stride < ShortStride ? 2 : 1;
    }

    void Predict(double stride)
    {
        double ratio = lastStride == 0 ? 0 : stride / lastStride;
        Extrapolate(previous.X, reached.X, ratio, predictedX);
        Extrapolate(previous.Multipliers, reached.Multipliers, ratio, predictedMultipliers);
    }

    static void Extrapolate(double[] from, double[] through, double ratio, double[] to)
    {
        for (int i = 0; i < to.Length; i++)
            to[i] = through[i] + ratio * (through[i] - from[i]);
    }

    bool TrySolve(Action<double> setShare, double target, int allowedSteps, CancellationToken cancellationToken)
    {
        core.Options.Log?.WriteLine(Invariant($"Share {target:G6}"));
        setShare(target);
        core.Refresh();
        SolveWithin(Remaining(allowedSteps), cancellationToken);
        iterations += trial.Iterations;
        newtonSteps += trial.NewtonSteps;

        // A prediction that is exact is solved without a look at the limits.
        if (cancellationToken.IsCancellationRequested && target < 1)
            trial.Status = SolveStatus.Cancelled;
        return trial.Status == SolveStatus.Solved;
    }

    /// <summary>Solves from the prediction, with x and y together.</summary>
    void SolveWithin(Limits limits, CancellationToken cancellationToken)
    {
        Engine engine = core.Engine;
        Limits usual = engine.Limits;
        core.FactorsOwner = null;
        engine.Limits = limits;
        try
        {
            engine.Solve(predictedX, predictedMultipliers, trial, Aim.Equilibrium, cancellationToken);
        }
        finally
        {
            engine.Limits = usual;
        }
    }

    /// <summary>The user's limits are for the whole call.</summary>
    Limits Remaining(int allowedSteps)
    {
        Limits limits = core.Engine.Limits;
        return new Limits(
            core.Options.MaxIterations - iterations ?? limits.Iterations,
            Math.Min(allowedSteps, limits.NewtonSteps - newtonSteps),
            limits.Time - Stopwatch.GetElapsedTime(began)
        );
    }

    /// <summary>Whether the last solve ended at a limit of the user's, and not at that of its stride.</summary>
    bool IsCallOver()
    {
        bool isSpent = iterations >= core.Options.MaxIterations || newtonSteps >= core.Options.MaxNewtonSteps;
        return trial.Status is SolveStatus.Cancelled or SolveStatus.TimeLimit
            || (trial.Status == SolveStatus.IterationLimit && isSpent);
    }

    double Miss()
    {
        double missed = 0;
        double moved = 0;
        double size = 0;
        for (int j = 0; j < predictedX.Length; j++)
        {
            double x = trial.X[j];
            double predicted = Math.Clamp(predictedX[j], core.System.Lower[j], core.System.Upper[j]);
            missed += Math.Abs(x - predicted);
            moved += Math.Abs(x - reached.X[j]);
            size += Math.Abs(x);
        }
        return missed <= NoiseShare * size ? 0 : missed / moved;
    }

    void Advance(double stride)
    {
        previous.CopyFrom(reached);
        reached.CopyFrom(trial);
        share += stride;
        lastStride = stride;
    }
}
