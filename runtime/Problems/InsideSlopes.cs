using QepGen.Numerics;

namespace QepGen.Problems;

/// <summary>
/// Evaluates a model with branches so that a tie on a bound belongs to the side that lies inside. At x = 0 with the
/// lower bound 0, the slope of <c>x > 0 ? f(x) : 0</c> is then the limit of f′, which may be infinite.
/// </summary>
internal sealed class InsideSlopes(KktSystem system)
{
    // Two distances from a bound, as absolute values and as shares of the bound. A limit is the same at both.
    const double NearDistance = 1e-100;
    const double NearerDistance = 1e-200;
    const double NearShare = 1e-14;
    const double NearerShare = 5e-16;

    // Smooth slopes differ by less than this share, plus this amount, over such a distance.
    const double SmoothShare = 1e-6;
    const double SmoothAmount = 1e-50;

    readonly double[] moved = new double[system.Variables];
    readonly double[] near = new double[system.Variables];
    readonly double[] nearer = new double[system.Variables];
    readonly bool[] isTied = new bool[system.Variables];

    /// <summary>Evaluates just inside the bounds that x is on. False if there are none, or if that is not finite.</summary>
    public bool LookInside(ReadOnlySpan<double> x, ReadOnlySpan<double> multipliers, double goalWeight)
    {
        bool isOnAnyBound = false;
        for (int j = 0; j < isTied.Length; j++)
        {
            isTied[j] = (x[j] == system.Lower[j]) != (x[j] == system.Upper[j]);
            isOnAnyBound |= isTied[j];
        }

        return isOnAnyBound && EvaluateAt(x, NearDistance, NearShare, multipliers, goalWeight, near);
    }

    /// <summary>
    /// Compares the reduced gradient r at x itself with what <see cref="LookInside"/> saw. If a tie matters, it
    /// replaces r by its limit from inside, and leaves the system evaluated there.
    /// </summary>
    public void Correct(ReadOnlySpan<double> x, ReadOnlySpan<double> multipliers, double goalWeight, Span<double> r)
    {
        bool anyTieMatters = false;
        for (int j = 0; j < isTied.Length; j++)
        {
            bool agrees = Math.Abs(near[j] - r[j]) <= SmoothShare * Math.Abs(near[j]) + SmoothAmount;
            isTied[j] &= !agrees && !double.IsInfinity(r[j]);
            anyTieMatters |= isTied[j];
        }

        if (!anyTieMatters)
            return;

        EvaluateAt(x, NearerDistance, NearerShare, multipliers, goalWeight, nearer);
        EvaluateAt(x, NearDistance, NearShare, multipliers, goalWeight, near);
        for (int j = 0; j < isTied.Length; j++)
        {
            bool growsWithoutEnd = isTied[j] && Math.Abs(nearer[j]) > (1 + SmoothShare) * Math.Abs(near[j]);
            r[j] = growsWithoutEnd ? Math.CopySign(double.PositiveInfinity, nearer[j]) : near[j];
        }
    }

    bool EvaluateAt(
        ReadOnlySpan<double> x,
        double distance,
        double share,
        ReadOnlySpan<double> multipliers,
        double goalWeight,
        double[] r
    )
    {
        for (int j = 0; j < moved.Length; j++)
        {
            double inward = x[j] == system.Lower[j] ? 1 : -1;
            double inside = x[j] + inward * (distance + share * Math.Abs(x[j]));
            moved[j] = isTied[j] ? Vectors.Clamp(inside, system.Lower[j], system.Upper[j]) : x[j];
        }

        bool isFinite = system.Evaluate(moved);
        KktPoint.StoreReducedGradient(system, multipliers, goalWeight, r);
        return isFinite;
    }
}
