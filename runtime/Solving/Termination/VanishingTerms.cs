using QepGen.Numerics;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// The evidence for a point at which the terms that the slopes show are too small to judge an entry by. It is gathered with
/// a point of its own.
/// </summary>
internal sealed class VanishingTerms(Workspace work)
{
    // The probe for rounding errors moves each unknown by the first share of itself, or by the second share of its peak.
    const double NoiseStep = 1e-6;
    const double LeastNoiseStep = 1e-14;

    /// <summary>The probe goes at most this share of the way to a bound, where the model may be singular.</summary>
    const double RoomShare = 0.01;

    readonly double tolerance = work.Options.Tolerance;
    readonly double[] terms = work.Scales.Terms;
    readonly KktPoint probe = work.Start.NewPoint();
    readonly double[] offsets = work.NewVector();
    readonly double[] probed = work.NewVector();

    /// <summary>
    /// Adds to the terms what the slopes do not show. In an affine model that is rounding in the data. In another it is terms
    /// that cancel inside the user's formula, as those of eˣ − 1 do near 0, whose rounding shows in a second difference.
    /// </summary>
    public void IncludeRoundingErrors(KktPoint point)
    {
        if (work.System.IsAffine)
        {
            work.Scales.IncludeTypicalSizes(point);
            return;
        }

        IncludeRoundingOfMultipliers(point);
        for (int i = 0; i < point.Size; i++)
        {
            double room = point.DistanceToBound(i);
            double size = Min(
                Math.Abs(point.Z[i]),
                i < point.Variables ? work.Divergence.StartSizes[i] : double.MaxValue
            );
            offsets[i] = Scatter(0, i) * Min(Max(NoiseStep * size, LeastNoiseStep * Peak(i)), RoomShare * room);
        }

        if (!probe.MoveTo(point.Z, 1, offsets))
            return;

        probe.Phi.CopyInto(probed);
        if (!probe.MoveTo(point.Z, -1, offsets))
            return;

        for (int i = 0; i < point.Size; i++)
        {
            // A jump moves both differences alike, and is no rounding error.
            double firstDifference = Math.Abs(probed[i] - probe.Phi[i]);
            double secondDifference = Math.Abs(probed[i] - 2 * point.Phi[i] + probe.Phi[i]);
            bool isJump = Math.Abs(secondDifference - firstDifference) < NoiseStep * firstDifference;
            if (!isJump && secondDifference <= double.MaxValue)
                terms[i] += secondDifference / tolerance;
        }
    }

    /// <summary>
    /// Where an entry's terms vanish with its variables, as those of x² ≤ 0 do, no ratio is small short of 0 itself. Such an
    /// entry passes if it is small beside its value at their peaks, and holds exactly with them at 0. Every other entry must
    /// hold there too, except one that needs a multiplier, which may grow without bound.
    /// </summary>
    /// <returns>The point with those unknowns at 0, if all that holds.</returns>
    public KktPoint? FindLimit(KktPoint point) =>
        HoldsInLimit(point, point.Variables) || (point.Size > point.Variables && HoldsInLimit(point, point.Size))
            ? probe
            : null;

    // Where the multipliers vanish at the answer, they keep the rounding errors of the values that they had on the way.
    void IncludeRoundingOfMultipliers(KktPoint point)
    {
        if (point.Size == point.Variables || work.Divergence.IsFar(point))
            return;

        for (int i = 0; i < point.Size; i++)
            offsets[i] = i < point.Variables || point.IsHeld(i) ? 0 : LeastNoiseStep * Peak(i) / tolerance;
        work.Jacobian.SumMagnitudes(offsets, probed);
        AddMultiple(terms, 1, probed.AsSpan(0, point.Variables));
    }

    // Only the first unknowns, up to that count, may vanish.
    bool HoldsInLimit(KktPoint point, int count)
    {
        if (!MoveVanishingUnknowns(point, count, peakShare: 1))
            return false;

        probe.Phi.CopyInto(probed);
        if (!MoveVanishingUnknowns(point, count, peakShare: 0))
            return false;

        point.MakeCurrent();
        bool keepsMultipliers = count == point.Variables;
        for (int i = 0; i < point.Size; i++)
        {
            bool holdsHere = point.IsHeld(i) || Math.Abs(point.Phi[i]) <= tolerance * terms[i];
            if (!(holdsHere ? SurvivesLimit(point, i, keepsMultipliers) : VanishesInLimit(point, i)))
                return false;
        }

        return true;
    }

    bool VanishesInLimit(KktPoint point, int i) =>
        (probe.Phi[i] == 0 || probe.IsHeld(i)) && Math.Abs(point.Phi[i]) <= tolerance * Math.Abs(probed[i]);

    bool SurvivesLimit(KktPoint point, int i, bool keepsMultipliers)
    {
        if (i >= point.Variables)
            return probe.Violation(i) <= tolerance * terms[i];

        bool needsMultiplier = keepsMultipliers && point.Phi[i] != work.System.Field[i];
        return needsMultiplier || probe.IsHeld(i) || Math.Abs(probe.Phi[i]) <= tolerance * terms[i];
    }

    // Puts the probe at the point, with each vanishing unknown at that share of its peak. False if none vanishes.
    bool MoveVanishingUnknowns(KktPoint point, int count, double peakShare)
    {
        bool isAnyVanishing = false;
        point.Z.CopyInto(probe.Z);
        for (int j = 0; j < count; j++)
        {
            double x = point.Z[j];
            if (x == 0 || Math.Abs(x) > Math.Sqrt(tolerance) * Peak(j))
                continue;

            probe.Z[j] = Clamp(Math.CopySign(peakShare * Peak(j), x), point.Lower[j], point.Upper[j]);
            isAnyVanishing = true;
        }

        return isAnyVanishing && probe.Evaluate();
    }

    // The largest magnitude that an unknown has had, or the user's unit if that is less.
    double Peak(int i) => Min(1, work.Progress.Peaks[i]);
}
