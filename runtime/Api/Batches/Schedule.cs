using System.Runtime.ExceptionServices;

namespace QepGen.Api.Batches;

/// <summary>Hands out the indices below a count to threads, in chunks, so that they seldom touch the same memory.</summary>
internal sealed class Schedule(int count, BatchOptions options, CancellationToken cancellationToken)
{
    // Enough chunks keep the threads level and a progress bar smooth. The longest makes taking one cost nothing.
    const int ChunksPerThread = 128;
    const int LongestChunk = 128;

    [ThreadStatic]
    static bool isSharingCores;

    readonly int threads = Math.Min(options.Threads ?? Environment.ProcessorCount, count);
    readonly object reportLock = new();
    volatile ExceptionDispatchInfo? fault;
    long taken;
    int finished;
    int reported = -1;

    /// <summary>Whether this thread is one of several that work on a batch.</summary>
    public static bool IsSharingCores => isSharingCores;

    /// <summary>Returns when all threads have ended. The first exception on any of them stops the rest, and is thrown here.</summary>
    /// <param name="begin">Called once on each thread, for what that thread does with an index.</param>
    public void Run(Func<Action<int>> begin)
    {
        var others = new Task[Math.Max(threads - 1, 0)];
        for (int k = 0; k < others.Length; k++)
            others[k] = Task.Factory.StartNew(
                () => Work(begin),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            );
        if (threads > 0)
            Work(begin);

        Task.WaitAll(others, CancellationToken.None);
        fault?.Throw();
        ReportProgress();
    }

    void Work(Func<Action<int>> begin)
    {
        bool wasSharingCores = isSharingCores;
        isSharingCores |= threads > 1;
        try
        {
            Action<int> solve = begin();
            int length = Math.Clamp(count / threads / ChunksPerThread, 1, LongestChunk);
            while (fault is null && !cancellationToken.IsCancellationRequested)
            {
                long first = Interlocked.Add(ref taken, length) - length;
                if (first >= count)
                    return;
                RunChunk(solve, (int)first, (int)Math.Min(first + length, count));
            }
        }
        catch (Exception error)
        {
            fault ??= ExceptionDispatchInfo.Capture(error);
        }
        finally
        {
            isSharingCores = wasSharingCores;
        }
    }

    void RunChunk(Action<int> solve, int first, int end)
    {
        // A local copy keeps the loop off the cache line that other threads write.
        CancellationToken token = cancellationToken;
        int index = first;
        while (index < end && !token.IsCancellationRequested)
        {
            solve(index);
            index++;
        }
        Interlocked.Add(ref finished, index - first);
        ReportProgress();
    }

    /// <summary>A thread that finds another reporting goes on with its work.</summary>
    void ReportProgress()
    {
        if (options.OnProgress is not { } report || !Monitor.TryEnter(reportLock))
            return;
        try
        {
            int now = Volatile.Read(ref finished);
            if (now <= reported)
                return;
            reported = now;
            report(now);
        }
        finally
        {
            Monitor.Exit(reportLock);
        }
    }
}
