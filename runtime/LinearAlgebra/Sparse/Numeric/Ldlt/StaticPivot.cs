using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// The changes that LDLᵀ makes to its pivots, all towards the sign that the caller expects: positive for a variable and
/// negative for a constraint. Such changes keep a quasi-definite matrix quasi-definite, and refinement undoes them.
/// </summary>
internal static class StaticPivot
{
    /// <summary>Below this quality a pivot would rather wait. Refinement makes up for the growth that a better one allows.</summary>
    public const double WantedQuality = 1e-5;

    /// <summary>A pivot that cannot wait is raised to this quality.</summary>
    public const double LeastQuality = PivotLog.Replacement;

    /// <summary>A column of the equilibrated matrix that has nothing larger is empty.</summary>
    public const double Negligible = 1e-15;

    // Sixteen roundings: more than a sum of many terms typically suffers, as a share of their magnitudes.
    const double RoundingShare = 16 * Vectors.Epsilon;

    /// <summary>
    /// What to add to a diagonal entry from which terms of this total magnitude were subtracted. It outweighs their
    /// rounding errors, so a pivot that cancels, as that of a redundant row does, cannot spoil the inertia.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Bias(int sign, double magnitude) => sign * RoundingShare * magnitude;

    /// <summary>The quality of a 1×1 pivot, given the largest other entry of its column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Quality(double pivot, double largest) =>
        Math.Abs(pivot) >= largest || largest <= Negligible ? 1 : Math.Abs(pivot) / largest;

    /// <summary>The pivot, or what stands in for it if it is too small to divide its column by.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Raise(double pivot, double largest, int sign, PivotLog log)
    {
        double size = Math.Abs(pivot);
        if (!(size < LeastQuality))
            return pivot;

        double direction = sign != 0 ? sign : Math.CopySign(1, pivot);
        if (size <= Negligible && largest <= Negligible)
        {
            log.Counts.Replaced++;
            return direction * PivotLog.Replacement;
        }
        double least = LeastQuality * Math.Min(largest, 1);
        return size < least ? direction * least : pivot;
    }
}
