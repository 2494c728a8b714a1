using QepGen.Numerics;
using static QepGen.Numerics.Vectors;

namespace QepGen.Problems;

/// <summary>
/// The sizes that a model shows at a point. Each entry Φᵢ is a sum of terms, and is small if it is small beside the sum
/// of their magnitudes: the backward error of Oettli and Prager. No factor on a variable, a row or the goal changes it.
/// </summary>
/// <remarks>
/// To first order Φ = b + Mz. An entry whose constant bᵢ is a fair share of its terms is an <i>anchor</i>: it tells how
/// large its unknowns must be to matter. An entry without a constant, such as a balance of flows, tells only ratios.
/// </remarks>
internal sealed class ResidualScales(Jacobian jacobian)
{
    /// <summary>An unknown that vanishes at the answer counts as this share of its size.</summary>
    const double VanishingShare = 1e-3;

    /// <summary>The least share of an anchor's terms that its constant makes up.</summary>
    const double AnchorShare = 1e-2;

    /// <summary>Sizes spread from the anchors through at most so many entries that give only ratios.</summary>
    const int MostHops = 4;

    // Sizes stay in this range, so that their squares can be multiplied.
    const double SmallestSize = 1e-60;
    const double LargestSize = 1e60;

    /// <summary>For each entry, the sum of the magnitudes of its terms: |Fᵢ| + Σ |Mᵢⱼ zⱼ|, or |cᵢ| + the same sum.</summary>
    public readonly double[] Terms = new double[Lanes.Padded(jacobian.Size)];

    /// <summary>For each entry, the constant bᵢ = Φᵢ − (Mz)ᵢ.</summary>
    public readonly double[] Constants = new double[Lanes.Padded(jacobian.Size)];

    readonly double[] evidence = new double[Lanes.Padded(jacobian.Size)];
    readonly double[] floors = new double[Lanes.Padded(jacobian.Size)];

    /// <summary>
    /// Measures the <see cref="Terms"/> and the <see cref="Constants"/>. The Jacobian must have been taken at the point,
    /// or close by.
    /// </summary>
    public void Measure(KktPoint point)
    {
        point.MakeCurrent();
        jacobian.MultiplyWithTerms(point.Z, Constants, Terms);
        double[] field = point.System.Field;
        for (int i = 0; i < point.Size; i++)
        {
            double own = Math.Abs(i < field.Length ? point.GoalWeight * field[i] : point.Phi.At(i));
            Terms.At(i) += own <= double.MaxValue ? own : 0;
            Constants.At(i) = point.Phi.At(i) - Constants.At(i);
        }
    }

    /// <summary>
    /// After <see cref="Measure"/>, makes room for entries all of whose terms vanish at the answer, where no ratio can be
    /// small. Each unknown counts as a thousandth of the size at which it would first matter to an anchor.
    /// </summary>
    /// <param name="point">The point that was measured.</param>
    /// <param name="leastSizes">What each unknown counts as at least; empty for 0.</param>
    public void IncludeVanishing(KktPoint point, ReadOnlySpan<double> leastSizes)
    {
        FindSizes(point, floors, point.Size, takesSmallest: true);
        double largestVariable = Min(1, LargestMagnitude(point.X));
        double largestMultiplier = Min(1, LargestMagnitude(point.Multipliers));
        for (int j = 0; j < point.Size; j++)
        {
            double largestOfItsKind = j < point.Variables ? largestVariable : largestMultiplier;
            double size = floors[j] > 0 ? floors[j] : largestOfItsKind;
            floors[j] = Max(VanishingShare * size, leastSizes.IsEmpty ? 0 : leastSizes[j]);
        }

        jacobian.SumMagnitudes(floors, evidence);
        AddMultiple(Terms, 1, evidence.AsSpan(0, point.Size));
    }

    /// <summary>
    /// After <see cref="Measure"/>, writes a typical size for each variable, and 0 where the model shows none. Each anchor
    /// gives an estimate. The size is the user's unit, 1, moved into the range of the estimates, so that a negligible
    /// coefficient or constant, which only widens that range, does no harm.
    /// </summary>
    /// <returns>Whether every variable has a size.</returns>
    public bool FindTypicalSizes(KktPoint point, double[] sizes) =>
        FindSizes(point, sizes, point.Variables, takesSmallest: false);

    bool FindSizes(KktPoint point, double[] sizes, int count, bool takesSmallest)
    {
        for (int i = 0; i < point.Size; i++)
        {
            bool isAnchor = Math.Abs(Constants.At(i)) >= AnchorShare * Terms.At(i);
            evidence.At(i) = isAnchor ? Terms.At(i) : 0;
            sizes.At(i) = 0;
        }

        int missing = count;
        for (int hop = 0; hop <= MostHops; hop++)
        {
            int found = TakeEstimates(point, sizes, count, takesSmallest);
            missing -= found;
            if (missing == 0 || found == 0)
                break;

            jacobian.SumMagnitudes(sizes, evidence);
        }

        return missing == 0;
    }

    // Gives a size to each unknown that has none and that an entry with evidence reads. Returns how many these are.
    int TakeEstimates(KktPoint point, double[] sizes, int count, bool takesSmallest)
    {
        (double[] leastSlopes, double[] greatestSlopes) = jacobian.RelativeSlopes(evidence);
        int found = 0;
        for (int j = 0; j < count; j++)
        {
            if (sizes.At(j) > 0 || !(greatestSlopes.At(j) > 0))
                continue;

            double magnitude = Math.Abs(point.Z.At(j));
            double size = takesSmallest
                ? Min(1 / greatestSlopes.At(j), Max(1, magnitude))
                : 1 / Clamp(1, leastSlopes.At(j), greatestSlopes.At(j));
            sizes.At(j) = Clamp(Max(size, magnitude), SmallestSize, LargestSize);
            found++;
        }

        return found;
    }
}
