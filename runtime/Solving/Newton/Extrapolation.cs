using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// At a multiple root, as of x³, Newton's steps shrink only by a constant ratio. Aitken's rule sums that geometric series
/// for each unknown, and puts an unknown whose limit is 0 exactly there, where all of its terms vanish.
/// </summary>
internal sealed class Extrapolation(KktPoint probe, DiagonalScaling scaling)
{
    // Newton's ratio at a root of multiplicity m is 1 − 1/m.
    const double LeastRatio = 0.4;
    const double GreatestRatio = 0.96;

    /// <summary>Two ratios of successive merits count as the same within this share.</summary>
    const double Steady = 0.1;

    /// <summary>A limit below this share of the unknown is 0.</summary>
    const double Vanished = 1e-3;

    /// <summary>The limit is taken only if it cuts the merit to this share.</summary>
    const double Gain = 1e-3;

    readonly double[] lastStep = probe.NewVector();
    readonly double[] remainder = probe.NewVector();
    double lastDecrease;

    public void Begin() => lastDecrease = 0;

    /// <summary>Takes note of a full step, and moves the point to the limit if that is much better. Returns its merit.</summary>
    public double Advance(KktPoint point, double[] step, double meritBefore, double merit)
    {
        double decrease = merit / meritBefore;
        bool isSteady = Math.Abs(decrease - lastDecrease) < Steady * decrease && decrease < 1;
        bool hasLimit = isSteady && FindRemainder(point, step);
        lastDecrease = hasLimit ? 0 : decrease;
        step.CopyInto(lastStep);
        if (!hasLimit || !probe.MoveTo(point.Z, 1, remainder))
            return merit;

        double meritOfLimit = scaling.Merit(probe);
        if (!(meritOfLimit < Gain * merit))
            return merit;

        point.CopyFrom(probe);
        return meritOfLimit;
    }

    bool FindRemainder(KktPoint point, double[] step)
    {
        bool isAnyGeometric = false;
        for (int i = 0; i < point.Size; i++)
        {
            double ratio = step[i] / lastStep[i];
            bool isFading = ratio is > 0 and < GreatestRatio;
            double rest = isFading ? step[i] * ratio / (1 - ratio) : 0;
            bool vanishes = Math.Abs(point.Z[i] + rest) < Vanished * Math.Abs(point.Z[i]);
            remainder[i] = vanishes ? -point.Z[i] : rest;
            isAnyGeometric |= isFading && ratio > LeastRatio;
        }

        return isAnyGeometric;
    }
}
