using System.Runtime.Intrinsics;
using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>What the convergence test says of a point.</summary>
internal enum Accuracy
{
    Unmet,

    /// <summary>The residual is small only beside multipliers that cancel each other. The point is not solved.</summary>
    HiddenByMultipliers,

    /// <summary>The point may be called solved.</summary>
    Met,

    /// <summary>The backward error is so far below the tolerance that another step would be wasted.</summary>
    WellMet,
}

/// <summary>What the steps so far say of a residual that has not reached the tolerance.</summary>
internal enum Trend
{
    /// <summary>It falls so fast that a point which only just passes is better left to the next step.</summary>
    FallingFast,

    /// <summary>It is still falling.</summary>
    Falling,

    /// <summary>It is so small that it may be all rounding.</summary>
    AtRounding,

    /// <summary>Steps have been tried, and they have stopped paying.</summary>
    Settled,
}

/// <summary>
/// Decides whether a point is <see cref="SolveStatus.Solved"/> under the automatic method. Each unknown is exactly on a
/// bound that Φᵢ presses it against, or else Φᵢ is small twice over: in the user's units, and beside its own terms.
/// The test never moves the point.
/// </summary>
internal sealed class ConvergenceTest(Workspace work)
{
    /// <summary>The share of the tolerance below which a backward error is negligible.</summary>
    const double Margin = 1e-3;

    readonly ResidualScales scales = work.Scales;
    readonly double tolerance = work.Options.Tolerance;
    readonly VanishingTerms vanishing = new(work);
    readonly SwollenTerms swollen = new(work);

    /// <summary>The backward error that counts as small.</summary>
    public double RelativeTolerance => Max(tolerance, scales.Rounding);

    /// <summary>The backward error below which another step would be wasted.</summary>
    double NegligibleError => Max(Margin * tolerance, scales.Rounding);

    /// <summary>If the last point passed only as its vanishing variables tend to 0, the point with those at 0.</summary>
    public KktPoint? Limit { get; private set; }

    /// <param name="point">The point to judge.</param>
    /// <param name="trend">Decides which allowances for rounding are looked at.</param>
    /// <param name="matrixIsNear">Whether the last Jacobian was taken so close by that it need not be taken again.</param>
    public Accuracy Judge(KktPoint point, Trend trend, bool matrixIsNear = false)
    {
        bool isWithinTolerance = IsWithinTolerance(point, roundingShare: 0);
        if (!isWithinTolerance && trend <= Trend.Falling)
            return Accuracy.Unmet;

        if (!matrixIsNear || !isWithinTolerance)
            work.Jacobian.Update(point);
        scales.Measure(point);
        swollen.LimitTermsNearBounds(point);
        double error = BackwardError(point);
        bool isOneStepShort = error > NegligibleError && error < Math.Sqrt(tolerance);
        if (trend == Trend.FallingFast && isOneStepShort)
            return Accuracy.Unmet;

        if (error > Margin * tolerance || !isWithinTolerance)
        {
            scales.IncludeVanishing(point, leastSizes: default);
            error = BackwardError(point);
        }

        if (!isWithinTolerance && !IsWithinTolerance(point, scales.Rounding))
            return Accuracy.Unmet;

        if (error > tolerance && trend == Trend.Settled)
        {
            vanishing.IncludeRoundingErrors(point);
            error = BackwardError(point);
        }

        Limit = error <= RelativeTolerance ? null : vanishing.FindLimit(point);
        bool isSmall = error <= RelativeTolerance || Limit is not null;
        if (isSmall && swollen.HideSlope(point))
            return Accuracy.HiddenByMultipliers;
        if (
            !isSmall
            || swollen.HideDualityGap(point)
            || swollen.HideConstant(point, first: 0)
            || work.FlatPlaces.IsOnTail(point)
        )
            return Accuracy.Unmet;

        // A residual that fell fast to far below the tolerance has shown that the slopes hold.
        bool isWellMet = error <= NegligibleError;
        bool hasFallenFast = isWellMet && isWithinTolerance && trend != Trend.Settled;
        bool slopesHaveHeld = work.System.IsAffine || (hasFallenFast && !work.Divergence.IsFar(point));
        if (!slopesHaveHeld && swollen.HideSingularity(point))
            return Accuracy.Unmet;

        return isWellMet ? Accuracy.WellMet : Accuracy.Met;
    }

    /// <summary>The largest violation of a row beside the row's own terms; infinite if their size could hide one.</summary>
    public double RelativeViolation(KktPoint point)
    {
        if (point.Size == point.Variables)
            return 0;

        work.Jacobian.Update(point);
        scales.Measure(point);
        scales.IncludeTypicalSizes(point);
        double largest = 0;
        for (int i = point.Variables; i < point.Size; i++)
            largest = Max(largest, point.Violation(i) / scales.Terms[i]);

        bool seemsMet = largest <= RelativeTolerance;
        return seemsMet && swollen.HideConstant(point, first: point.Variables) ? double.PositiveInfinity : largest;
    }

    /// <summary>The variable on a tail, or else the unknown with the largest backward error; −1 if there is neither.</summary>
    public int Worst(KktPoint point)
    {
        work.Jacobian.Update(point);
        if (work.FlatPlaces.IsOnTail(point))
            return work.FlatPlaces.TailVariable;

        scales.Measure(point);
        scales.IncludeVanishing(point, leastSizes: default);
        double largest = BackwardError(point);
        for (int i = 0; i < point.Size && largest > 0; i++)
        {
            if (!point.IsHeld(i) && Math.Abs(point.Phi[i]) / scales.Terms[i] == largest)
                return i;
        }

        return -1;
    }

    // The test in the user's units. With a share of 0 it needs no slopes.
    bool IsWithinTolerance(KktPoint point, double roundingShare)
    {
        if (point.Residual <= tolerance)
            return true;

        point.MakeCurrent();
        double[] field = point.System.Field;
        for (int i = 0; i < point.Size; i++)
        {
            double value = Math.Abs(point.Phi.At(i));
            if (value <= tolerance || point.IsHeld(i))
                continue;

            double besideGoal = i < field.Length ? tolerance * Math.Abs(field[i]) : 0;
            if (value > besideGoal && !(value <= roundingShare * scales.Terms.At(i)))
                return false;
        }

        return true;
    }

    double BackwardError(KktPoint point)
    {
        Vector256<double> largest = default;
        for (int i = 0; i < point.Z.Length; i += Lanes.Width)
        {
            // The quotient 0/0 is NaN, and so is not greater.
            Vector256<double> error = Vector256.Abs(point.Phi.Load(i)) / scales.Terms.Load(i);
            largest = Lanes.Max(largest, Vector256.AndNot(error, point.AreHeld(i)));
        }

        return largest.Largest();
    }
}
