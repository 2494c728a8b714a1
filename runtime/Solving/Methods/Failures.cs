namespace QepGen.Solving;

/// <summary>Gathers what the failed runs of a solve have shown, and names its ending.</summary>
internal sealed class Failures(Workspace work, Feasibility feasibility)
{
    const int MostDivergences = 3;

    readonly Iterate iterate = work.Iterate;
    readonly double[] evidence = work.NewVector();
    SolveStatus ending;
    double leastViolation;
    int divergences;
    bool wasFeasible;

    /// <summary>Whether more runs would be wasted. With linear rows on a fixed set, Ψ is convex, so one finding holds everywhere.</summary>
    public bool IsFinal =>
        divergences >= MostDivergences
        || (ending == SolveStatus.Infeasible && iterate.System.IsAffine && iterate.System.HasFixedSet);

    public bool HasDiverged => divergences > 0;

    public void Begin() =>
        (ending, leastViolation, divergences, wasFeasible) = (SolveStatus.Stalled, double.PositiveInfinity, 0, false);

    /// <summary>Takes note of a run that stalled or diverged at the iterate, and moves the iterate anywhere.</summary>
    public void Weigh(SolveStatus status, double[] start)
    {
        if (status == SolveStatus.Diverged)
        {
            if (work.Descends && iterate.System.IsMinimization)
                divergences += iterate.System.IsAffine ? MostDivergences : 1;
            if (ending == SolveStatus.Stalled)
                Record(status);
            iterate.MoveTo(start);
        }
        if (wasFeasible)
            return;
        bool? isFeasible = feasibility.Seek();
        wasFeasible = isFeasible == true;
        if (wasFeasible && ending == SolveStatus.Infeasible)
            ending = SolveStatus.Stalled;
        if (isFeasible != false || !(iterate.Violation() < 0.999 * leastViolation))
            return;
        leastViolation = iterate.Violation();
        Record(SolveStatus.Infeasible);
    }

    /// <summary>Leaves the iterate at the evidence for Solved, Infeasible or Diverged.</summary>
    public SolveStatus Conclude()
    {
        if (work.Progress.Limit is { } limit)
            return limit;

        // A KKT point that was passed over in the hope of a lower one is an answer after all.
        if (
            ending != SolveStatus.Diverged
            && iterate.MoveTo(work.Progress.Best)
            && work.Accuracy.IsMet(isSettled: false)
        )
            return SolveStatus.Solved;
        if (ending != SolveStatus.Stalled)
            iterate.MoveTo(evidence);
        return ending;
    }

    void Record(SolveStatus status)
    {
        ending = status;
        iterate.Z.CopyTo(evidence, 0);
    }
}
