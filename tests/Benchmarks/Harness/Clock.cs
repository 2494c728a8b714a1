using System.Diagnostics;

namespace QepGen.Benchmarks.Harness;

/// <summary>All times are in seconds.</summary>
internal static class Clock
{
    const int WarmUpPasses = 4;
    const double WarmUpSeconds = 0.1;
    const int ShortRounds = 20;
    const double ShortRoundSeconds = 1e-3;
    const int FewestLongRuns = 3;
    const double LeastLongSeconds = 1;

    static readonly TimeSpan PauseForJit = TimeSpan.FromMilliseconds(150);

    public static double Once(Action work)
    {
        long began = Stopwatch.GetTimestamp();
        work();
        return Since(began);
    }

    /// <summary>Repeats the work until the tiered JIT has optimised it. The pauses let its background thread catch up.</summary>
    public static void Warm(Action work)
    {
        for (int pass = 0; pass < WarmUpPasses; pass++)
        {
            Mean(work, WarmUpSeconds);
            Thread.Sleep(PauseForJit);
        }
    }

    /// <summary>For short work: the best mean of several rounds. Peers/siconos.c does the same.</summary>
    public static double Best(Action work) => Enumerable.Range(0, ShortRounds).Min(_ => Mean(work, ShortRoundSeconds));

    /// <summary>For long work: the best of a few runs, each after collecting the garbage of the last.</summary>
    public static double BestRun(Action work, GCCollectionMode collection = GCCollectionMode.Forced)
    {
        double best = double.PositiveInfinity;
        long began = Stopwatch.GetTimestamp();
        bool compacts = collection == GCCollectionMode.Aggressive;
        for (int run = 0; run < FewestLongRuns || Since(began) < LeastLongSeconds; run++)
        {
            GC.Collect(GC.MaxGeneration, collection, blocking: true, compacts);
            best = Math.Min(best, Once(work));
        }
        return best;
    }

    // Stopwatch.GetElapsedTime rounds to 100 ns.
    public static double Since(long began) => (double)(Stopwatch.GetTimestamp() - began) / Stopwatch.Frequency;

    // Reading the clock takes as long as a small model's derivatives, so it is read ever more rarely.
    static double Mean(Action work, double duration)
    {
        long began = Stopwatch.GetTimestamp();
        int runs = 0;
        for (int goal = 1; ; goal *= 2)
        {
            for (; runs < goal; runs++)
                work();
            double spent = Since(began);
            if (spent >= duration)
                return spent / runs;
        }
    }
}
