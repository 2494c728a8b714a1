using QepGen.LinearAlgebra.Sparse.Symbolic;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// The multifrontal method of Duff and Reid. Threads first eliminate whole subtrees, each by itself, and then share the
/// large operations within each front of the trunk.
/// </summary>
internal sealed class Multifrontal : IParallelJob
{
    readonly Schedule schedule;
    readonly Interruption interruption;
    readonly DelayBudget.Reservation[] reservations;
    readonly Segment[] segments;
    readonly FrontWorker[] workers;
    readonly ThreadTeam team;

    public Multifrontal(Schedule schedule, ArrowheadMatrix matrix, Interruption interruption)
    {
        this.schedule = schedule;
        this.interruption = interruption;
        reservations = new DelayBudget.Reservation[schedule.Fronts.Length];
        segments = new Segment[schedule.Segments.Length];
        for (int s = 0; s < segments.Length; s++)
            segments[s] = new Segment(schedule.Segments[s], new DelayBudget(schedule, s, reservations));
        Factors = new Factors(matrix, schedule);

        team = new ThreadTeam(schedule.Threads);
        workers = new FrontWorker[schedule.Threads];
        for (int thread = 0; thread < workers.Length; thread++)
        {
            var log = new PivotLog(interruption, mayAsk: thread == 0);
            workers[thread] = new FrontWorker(schedule, matrix, Factors, log, takesTrunk: thread == 0);
        }
    }

    public Factors Factors { get; }

    /// <summary>Those of the last run.</summary>
    public PivotCounts Pivots
    {
        get
        {
            PivotCounts total = default;
            foreach (FrontWorker worker in workers)
            {
                total.Negative += worker.Log.Counts.Negative;
                total.Replaced += worker.Log.Counts.Replaced;
                total.Exchanges += worker.Log.Counts.Exchanges;
            }
            return total;
        }
    }

    /// <summary>Factorises the matrix as it is now. False if it had to stop.</summary>
    public bool Run()
    {
        interruption.IsStopped = false;
        Array.Clear(reservations);
        Array.Clear(Factors.LeafReciprocals);
        foreach (Segment segment in segments)
            segment.Reset();
        foreach (FrontWorker worker in workers)
            worker.Reset();

        team.Run(this, parts: segments.Length - 1);
        if (interruption.IsStopped)
            return false;

        Segment trunk = segments[Schedule.Trunk];
        foreach (Segment subtree in segments.AsSpan(1))
        {
            int root = subtree.Fronts[^1];
            trunk.Budget.Import(schedule.Fronts[root].Parent, Factors.Fronts[root].Delayed);
        }
        workers[0].Eliminate(trunk, team.Threads > 1 ? team : null);
        return !interruption.IsStopped;
    }

    void IParallelJob.Run(int part, int thread) => workers[thread].Eliminate(segments[part + 1], team: null);

    void IParallelJob.Poll() => interruption.Ask();
}
