using System.Runtime.ExceptionServices;

namespace QepGen.Analysis.Batches;

/// <summary>Hands out the indices below a count to threads, in runs, so that they seldom touch the same memory.</summary>
internal sealed class Schedule(int count, BatchOptions options, CancellationToken cancellationToken)
{
    // Enough runs to keep the threads level and a progress bar smooth; the longest makes taking one cost nothing.
    const int RunsPerThread = 128,
        LongestRun = 128;

    readonly int threads = Math.Min(options.Threads ?? Environment.ProcessorCount, count);
    readonly object reporting = new();
    volatile ExceptionDispatchInfo? fault;
    long taken;
    int finished,
        reported = -1;

    /// <summary>Returns when all threads have ended. The first exception on any of them stops the rest, and is thrown here.</summary>
    /// <param name="begin">Called once on each thread, for what that thread does with an index.</param>
    public void Run(Func<Action<int>> begin)
    {
        Task[] others =
        [
            .. Enumerable
                .Range(0, Math.Max(threads - 1, 0))
                .Select(_ =>
                    Task.Factory.StartNew(
                        () => Work(begin),
                        CancellationToken.None,
                        TaskCreationOptions.LongRunning,
                        TaskScheduler.Default
                    )
                ),
        ];
        if (threads > 0)
            Work(begin);
        Task.WaitAll(others, CancellationToken.None);
        fault?.Throw();
        Report();
    }

    void Work(Func<Action<int>> begin)
    {
        try
        {
            Action<int> solve = begin();
            int length = Math.Clamp(count / threads / RunsPerThread, 1, LongestRun);
            CancellationToken token = cancellationToken;
            for (
                long first;
                fault is null
                    && !token.IsCancellationRequested
                    && (first = Interlocked.Add(ref taken, length) - length) < count;

            )
            {
                int index = (int)first,
                    end = (int)Math.Min(first + length, count);
                for (; index < end && !token.IsCancellationRequested; index++)
                    solve(index);
                Interlocked.Add(ref finished, index - (int)first);
                Report();
            }
        }
        catch (Exception error)
        {
            fault ??= ExceptionDispatchInfo.Capture(error);
        }
    }

    // A thread that finds another reporting goes on with its work.
    void Report()
    {
        if (options.OnProgress is not { } report || !Monitor.TryEnter(reporting))
            return;
        try
        {
            int now = Volatile.Read(ref finished);
            if (now > reported)
                report(reported = now);
        }
        finally
        {
            Monitor.Exit(reporting);
        }
    }
}
