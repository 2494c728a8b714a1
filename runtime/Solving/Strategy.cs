using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// Goes through the <see cref="Attempts"/> until one succeeds or the evidence is final. It stops wherever a limit says, and
/// can go on from there.
/// </summary>
internal sealed class Strategy(Workspace work)
{
    readonly Stages stages = new(work);
    readonly Review review = new(work);
    readonly KktPoint candidate = work.Start.NewPoint();

    Attempt[] attempts = [];
    int index;
    Outcome outcome;

    public Evidence Evidence { get; } = new(work);

    /// <summary>The point at which the attempts stand, which is the answer after <see cref="SolveStatus.Solved"/>.</summary>
    public KktPoint Point => stages.Point;

    /// <summary>Whether the solve ended on a saddle or a maximum from which no minimum was reached.</summary>
    public bool EndedOnSaddle => review.Doubt is Doubt.Saddle or Doubt.NoMinimum;

    /// <summary>Begins at the workspace's start.</summary>
    public void Begin(Aim aim)
    {
        if (work.Options.Method == SolverMethod.Paper)
            attempts = Attempts.Paper;
        else
            attempts = aim == Aim.Equilibrium ? Attempts.Automatic : Attempts.Nearest;

        stages.Reset();
        ForgetEarlierPoints();
        BeginFirstAttempt();
    }

    /// <summary>Prepares to go on with data that has changed, of which the earlier points say nothing.</summary>
    public void ForgetEarlierPoints()
    {
        review.Reset();
        Evidence.Reset();
    }

    public SolveStatus Run()
    {
        while (true)
        {
            while (outcome == Outcome.Running)
            {
                if (!work.Progress.MayStep())
                    return work.Progress.Limit!.Value;
                outcome = stages.Step();
            }

            Decision decision = Decide();
            if (decision == Decision.Accept)
                return SolveStatus.Solved;

            if (decision == Decision.RefitMultipliers)
                attempts = Attempts.Refit;
            if (decision != Decision.GoOn)
                BeginFirstAttempt();
            else if (!BeginNextAttempt())
                return Conclude();
        }
    }

    Decision Decide()
    {
        if (outcome != Outcome.Solved && !(outcome == Outcome.Stalled && TakeBestIfSolved()))
            return Decision.GoOn;
        if (attempts == Attempts.Paper || attempts == Attempts.Nearest)
            return Decision.Accept;
        return review.Judge(
            Point,
            isFirstAttempt: index == 0,
            outcome == Outcome.Solved && stages.EndedConvex,
            Evidence.WasFeasible
        );
    }

    // The best point on the way may pass, as it is or put on its bounds, now that no step gains anything.
    bool TakeBestIfSolved()
    {
        if (attempts == Attempts.Paper || review.Doubt != Doubt.None)
            return false;

        KktPoint best = work.Progress.Best;
        bool passes = Passes(best);
        if (!passes && !(work.Scaling.PutOnBounds(best, candidate) && Passes(candidate)))
            return false;

        Point.CopyFrom(passes ? best : candidate);
        return true;
    }

    bool Passes(KktPoint point) => work.Convergence.Judge(point, Trend.Settled) >= Accuracy.Met;

    void BeginFirstAttempt()
    {
        index = 0;
        outcome = stages.BeginFirst(attempts[0]);
    }

    bool BeginNextAttempt()
    {
        bool wasFeasibility = attempts[index].Stage == Stage.Feasibility;
        Evidence.Add(outcome, wasFeasibility ? stages.FeasibilityPoint : Point);

        // A KKT point in hand is not worth restarts elsewhere, unless it lies beyond all measure.
        bool restarts = review.Doubt is Doubt.None or Doubt.OnFarBound;
        int end = restarts ? attempts.Length : Math.Min(attempts.Length, Attempts.Local.Length);
        index++;
        while (index < end && !IsWorthwhile(attempts[index]))
            index++;
        if (index >= end || Evidence.IsFinal)
            return false;

        outcome = stages.Begin(attempts[index]);
        return true;
    }

    bool IsWorthwhile(Attempt attempt) =>
        stages.Suits(attempt.For) && !(attempt.Stage == Stage.Feasibility && Evidence.WasFeasible);

    SolveStatus Conclude()
    {
        SolveStatus ending = Evidence.Ending;

        // A root of an operator is a solution however flat it is, since no goal can fall from there.
        bool isRoot = review.Doubt == Doubt.Flat && work.System.Goals == 0;
        bool hasContradiction = ending == SolveStatus.Infeasible && review.Doubt == Doubt.FarOut;
        bool isRefuted = hasContradiction || (ending == SolveStatus.Diverged && !isRoot);
        if (review.Doubt == Doubt.None || isRefuted)
            return ending;

        Point.CopyFrom(review.PassedOver);
        return review.Doubt == Doubt.NoMinimum ? SolveStatus.Stalled : SolveStatus.Solved;
    }
}
