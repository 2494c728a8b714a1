using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace QepGen.Numerics;

/// <summary>Work in parts that write to separate memory, so that the result does not depend on who does which.</summary>
internal interface IParallelJob
{
    /// <param name="part">Which part to do.</param>
    /// <param name="thread">The thread's number in its team. The caller's is 0.</param>
    void Run(int part, int thread);

    /// <summary>Called now and then on the caller's thread, while it waits for the last parts.</summary>
    void Poll() { }
}

/// <summary>
/// Shares the parts of a job between the calling thread and threads borrowed from the pool, without allocating. The
/// caller takes every part that nobody else has taken, so a busy pool delays nothing, and there is nothing to dispose of.
/// </summary>
internal sealed class ThreadTeam
{
    // Jobs come in quick succession, and waking a thread takes longer than many of them. So a helper lingers this long.
    static readonly long LingerTicks = Stopwatch.Frequency / 2000;

    readonly Helper[] helpers;
    IParallelJob? job;
    ExceptionDispatchInfo? failure;
    int parts;
    int untaken;
    int unfinished;

    public ThreadTeam(int threads)
    {
        helpers = new Helper[threads - 1];
        for (int k = 0; k < helpers.Length; k++)
            helpers[k] = new Helper(this, k + 1);
    }

    public int Threads => helpers.Length + 1;

    /// <summary>Starts the parts in order, and returns when all are done. An exception in any of them is thrown here.</summary>
    public void Run(IParallelJob job, int parts)
    {
        this.job = job;
        this.parts = parts;
        unfinished = parts;
        Interlocked.Exchange(ref untaken, parts);
        for (int k = 0; k < Math.Min(helpers.Length, parts - 1); k++)
            helpers[k].Wake();

        TakeParts(thread: 0);
        AwaitHelpers(job);
        this.job = null;
        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    /// <summary>Returns whether there was a part to take.</summary>
    bool TakeParts(int thread)
    {
        bool hasWorked = false;
        for (int left = Volatile.Read(ref untaken); left > 0; left = Volatile.Read(ref untaken))
        {
            if (Interlocked.CompareExchange(ref untaken, left - 1, left) != left)
                continue;

            // The job cannot change until this part is finished.
            try
            {
                job!.Run(parts - left, thread);
            }
            catch (Exception exception)
            {
                Record(exception);
            }
            Interlocked.Decrement(ref unfinished);
            hasWorked = true;
        }
        return hasWorked;
    }

    void AwaitHelpers(IParallelJob current)
    {
        var spinner = new SpinWait();
        while (Volatile.Read(ref unfinished) > 0)
        {
            spinner.SpinOnce(sleep1Threshold: -1);
            try
            {
                current.Poll();
            }
            catch (Exception exception)
            {
                Record(exception);
            }
        }
    }

    void Record(Exception exception) =>
        Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);

    sealed class Helper(ThreadTeam team, int thread) : IThreadPoolWorkItem
    {
        // This is 1 from being queued until leaving, so that no two threads ever have the same number.
        int isAwake;

        public void Wake()
        {
            if (Interlocked.Exchange(ref isAwake, 1) == 0)
                ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        public void Execute()
        {
            var spinner = new SpinWait();
            long lastWork = Stopwatch.GetTimestamp();
            while (Stopwatch.GetTimestamp() - lastWork < LingerTicks)
            {
                if (team.TakeParts(thread))
                {
                    lastWork = Stopwatch.GetTimestamp();
                    spinner.Reset();
                }
                spinner.SpinOnce(sleep1Threshold: -1);
            }
            Volatile.Write(ref isAwake, 0);
        }
    }
}
