using System.Diagnostics;

namespace QepGen.Benchmarks.Harness;

/// <summary>All times are in seconds.</summary>
internal static class Clock
{
    public static double Once(Action work)
    {
        long began = Stopwatch.GetTimestamp();
        work();
        return Since(began);
    }

    /// <summary>Repeats the work until the tiered JIT has optimised it. The pauses let its background thread catch up.</summary>
    public static void Warm(Action work)
    {
        for (int pass = 0; pass < 4; pass++)
        {
            Mean(work, 0.1);
            Thread.Sleep(150);
        }
    }

    /// <summary>For short work: the best mean of 20 rounds of a millisecond. Peers/siconos.c does the same.</summary>
    public static double Best(Action work) => Enumerable.Range(0, 20).Min(_ => Mean(work, 1e-3));

    /// <summary>For long work: the best of three runs, or of as many as fit in a second, each after collecting the garbage of the last.</summary>
    public static double BestRun(Action work, GCCollectionMode collection = GCCollectionMode.Forced)
    {
        double best = double.PositiveInfinity;
        long began = Stopwatch.GetTimestamp();
        for (int run = 0; run < 3 || Since(began) < 1; run++)
        {
            GC.Collect(
                GC.MaxGeneration,
                collection,
                blocking: true,
                compacting: collection == GCCollectionMode.Aggressive
            );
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
        for (int runs = 0, goal = 1; ; goal *= 2)
        {
            for (; runs < goal; runs++)
                work();
            if (Since(began) is var spent && spent >= duration)
                return spent / runs;
        }
    }
}
