using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// Puts an interior method's point exactly on its bounds, by a few regularised steps of Newton's method from a candidate.
/// The interior method's own point moves only if these succeed, so it can go on from where it was.
/// </summary>
internal sealed class NewtonFinish(Workspace work, ActiveSetNewton newton)
{
    /// <summary>The point from which Newton's method starts.</summary>
    public KktPoint Candidate { get; } = work.Start.NewPoint();

    public bool IsRunning { get; private set; }

    /// <summary>Whether Newton's method finds the active set by itself, so that it can start further away.</summary>
    public bool Pivots => newton.Pivots;

    public void Reset() => IsRunning = false;

    /// <summary>Begins at the <see cref="Candidate"/>, and says how the interior method stands.</summary>
    public Outcome Begin(KktPoint point, bool descends)
    {
        var settings = new NewtonSettings(
            descends,
            Patience: 1,
            IsRegularized: true,
            Rescales: false,
            Accuracy.WellMet
        );
        return Conclude(newton.Begin(Candidate, work.Scaling.Merit(Candidate), settings), point, hasStalled: false);
    }

    /// <summary>Takes a step, and says how the interior method stands, which may have stalled already.</summary>
    public Outcome Step(KktPoint point, bool hasStalled) => Conclude(newton.Step(), point, hasStalled);

    Outcome Conclude(Outcome outcome, KktPoint point, bool hasStalled)
    {
        IsRunning = outcome == Outcome.Running;
        if (outcome != Outcome.Solved)
            return !IsRunning && hasStalled ? Outcome.Stalled : Outcome.Running;

        point.CopyFrom(Candidate);
        return Outcome.Solved;
    }
}
