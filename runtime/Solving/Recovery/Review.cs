using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>What to do after an attempt.</summary>
internal enum Decision
{
    Accept,
    GoOn,

    /// <summary>The workspace's start has been moved downhill from the attempt's answer.</summary>
    StartBelow,

    /// <summary>The workspace's start has been moved to the attempt's answer, with smaller multipliers.</summary>
    RefitMultipliers,
}

/// <summary>Why a KKT point was passed over.</summary>
internal enum Doubt
{
    None,

    /// <summary>It rests on a bound so far out that the user most likely meant no bound.</summary>
    OnFarBound,

    /// <summary>It is far out, where rounding can hide that the rows contradict each other, and no point has met them yet.</summary>
    FarOut,

    /// <summary>Its multipliers are huge and cancel each other, as they can where they are not unique.</summary>
    HugeMultipliers,

    /// <summary>It lies above the start of a minimisation, which is feasible.</summary>
    AboveStart,

    /// <summary>It is a flat place of a game, from which the slopes lead away.</summary>
    Flat,

    /// <summary>The Lagrangian falls along some direction from it.</summary>
    Saddle,

    /// <summary>The same, and that direction leads to a feasible point with a lower objective.</summary>
    NoMinimum,
}

/// <summary>
/// Newton's method is drawn to any KKT point. This decides whether one is the answer, or is passed over in the hope of a better.
/// </summary>
internal sealed class Review(Workspace work)
{
    /// <summary>How often a solve goes on downhill from a KKT point.</summary>
    const int MostDescents = 10;

    /// <summary>Values of the objective that differ by less than this share of it and of its scale count as equal.</summary>
    const double SameValue = 1e-10;

    readonly FlatDescent flatDescent = new(work);
    readonly NegativeCurvature negativeCurvature = new(work);
    readonly KktPoint downhill = work.Start.NewPoint();
    int descents;

    /// <summary>The last point that was passed over.</summary>
    public KktPoint PassedOver { get; } = work.Start.NewPoint();

    public Doubt Doubt { get; private set; }

    public void Reset()
    {
        Doubt = Doubt.None;
        descents = 0;
    }

    /// <param name="point">A point that has passed the convergence test.</param>
    /// <param name="isFirstAttempt">Whether it was reached by Newton's method alone, whose steps need not go downhill.</param>
    /// <param name="isConvex">Whether the last factorisation showed it to be a strict minimum.</param>
    /// <param name="wasFeasible">Whether a point that is not far out has met the rows.</param>
    public Decision Judge(KktPoint point, bool isFirstAttempt, bool isConvex, bool wasFeasible)
    {
        bool minimizes = work.System.IsMinimization;
        double multiplierRatio = HugeMultipliers.Ratio(work);
        if (Doubt == Doubt.HugeMultipliers)
            return multiplierRatio > HugeMultipliers.LeastRatio ? Decision.GoOn : Accept();

        if (work.Divergence.IsFar(point))
        {
            if (!minimizes && RestsOnFarBound(point))
                return PassOver(point, Doubt.OnFarBound, Decision.GoOn);
            if (!wasFeasible && point.Size > point.Variables)
                return PassOver(point, Doubt.FarOut, Decision.GoOn);
        }

        if (minimizes && Doubt is not (Doubt.None or Doubt.FarOut) && !IsBelowPassedOver(point))
            return Decision.GoOn;
        if (minimizes && Doubt == Doubt.None && isFirstAttempt && IsAboveFeasibleStart(point))
            return PassOver(point, Doubt.AboveStart, Decision.GoOn);
        if (FindWayDown(point, isConvex))
            return StartBelow(point);
        return multiplierRatio > HugeMultipliers.LeastRatio ? RefitMultipliers(point, multiplierRatio) : Accept();
    }

    bool FindWayDown(KktPoint point, bool isConvex)
    {
        KktPoint? limit = work.Convergence.Limit;
        if (limit is not null)
            work.Jacobian.Update(limit);
        return flatDescent.Find(limit ?? point, downhill)
            || (work.System.IsMinimization && !isConvex && negativeCurvature.Find(point, downhill));
    }

    Decision StartBelow(KktPoint point)
    {
        bool isRefuted = downhill.Objective < point.Objective && downhill.Violation() <= point.Violation();
        Doubt doubt = !work.System.IsMinimization ? Doubt.Flat : (isRefuted ? Doubt.NoMinimum : Doubt.Saddle);
        if (descents == MostDescents || Doubt == Doubt.Flat)
            return PassOver(point, doubt, Decision.GoOn);

        descents++;
        work.Start.CopyFrom(downhill);
        return PassOver(point, doubt, Decision.StartBelow);
    }

    Decision RefitMultipliers(KktPoint point, double ratio)
    {
        work.Start.CopyFrom(point);
        HugeMultipliers.ScaleDown(work.Start, ratio);
        return PassOver(point, Doubt.HugeMultipliers, Decision.RefitMultipliers);
    }

    Decision Accept()
    {
        Doubt = Doubt.None;
        return Decision.Accept;
    }

    Decision PassOver(KktPoint point, Doubt doubt, Decision decision)
    {
        PassedOver.CopyFrom(point);
        Doubt = doubt;
        return decision;
    }

    // An attempt that goes downhill may confirm the point that was above the start, but must not lead back to a saddle.
    bool IsBelowPassedOver(KktPoint point)
    {
        double margin = Doubt == Doubt.AboveStart ? Margin(point) : -SameValue * Math.Abs(point.Objective);
        return point.Objective < PassedOver.Objective + margin;
    }

    bool IsAboveFeasibleStart(KktPoint point) =>
        point.Objective > work.Start.Objective + Margin(point) && work.Start.Violation() == 0;

    double Margin(KktPoint point) => SameValue * (Math.Abs(point.Objective) + work.Scaling.GoalScale);

    bool RestsOnFarBound(KktPoint point)
    {
        ReadOnlySpan<double> sizes = work.Divergence.StartSizes;
        for (int j = 0; j < point.Variables; j++)
        {
            if (Math.Abs(point.Z[j]) > DivergenceTest.Far * sizes[j] && point.IsHeld(j) && point.Phi[j] != 0)
                return true;
        }

        return false;
    }
}
