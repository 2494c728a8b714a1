using System.Runtime.CompilerServices;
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
    const int MostHops = 8;

    /// <summary>A small size gives way to the evidence of its neighbours if that is this many times larger.</summary>
    const double Overruled = 1e5;

    /// <summary>A range wider than this stands for no bound, and says nothing of a size.</summary>
    const double WidestRange = 1e10;

    // Sizes stay in this range, so that their squares can be multiplied.
    const double SmallestSize = 1e-60;
    const double LargestSize = 1e60;

    /// <summary>For each entry, the sum of the magnitudes of its terms: |Fᵢ| + Σ |Mᵢⱼ zⱼ|, or |cᵢ| + the same sum.</summary>
    public readonly double[] Terms = new double[Lanes.Padded(jacobian.Size)];

    /// <summary>For each entry, the constant bᵢ = Φᵢ − (Mz)ᵢ.</summary>
    public readonly double[] Constants = new double[Lanes.Padded(jacobian.Size)];

    /// <summary>The share of its terms that rounding explains in an entry. A sum of n terms carries about √n roundings.</summary>
    public readonly double Rounding = Epsilon * (8 + Math.Sqrt(jacobian.Size));

    readonly double[] evidence = new double[Lanes.Padded(jacobian.Size)];
    readonly double[] floors = new double[Lanes.Padded(jacobian.Size)];

    /// <summary>|Fᵢ| or |cᵢ| at the point, at which the system must stand; 0 if that is infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double OwnValue(KktPoint point, int i)
    {
        double value = Math.Abs(i < point.Variables ? point.GoalWeight * point.System.Field.At(i) : point.Phi.At(i));
        return value <= double.MaxValue ? value : 0;
    }

    /// <summary>
    /// Measures the <see cref="Terms"/> and the <see cref="Constants"/>. The Jacobian must have been taken at the point,
    /// or close by.
    /// </summary>
    public void Measure(KktPoint point)
    {
        point.MakeCurrent();
        jacobian.MultiplyWithTerms(point.Z, Constants, Terms);
        for (int i = 0; i < point.Size; i++)
        {
            Terms.At(i) += OwnValue(point, i);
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
        BeginAtAnchors(point, floors);
        for (int hop = 0; hop <= MostHops && TakeSmallestEstimates(point); hop++)
            jacobian.SumMagnitudes(floors, evidence);

        double largestVariable = Min(1, LargestMagnitude(point.X));
        double largestMultiplier = Min(1, LargestMagnitude(point.Multipliers));
        for (int j = 0; j < point.Size; j++)
        {
            double largestOfItsKind = j < point.Variables ? largestVariable : largestMultiplier;
            double size = floors[j] > 0 ? floors[j] : largestOfItsKind;
            double lacking = Max(VanishingShare * size - Math.Abs(point.Z[j]), 0);
            floors[j] = Max(lacking, leastSizes.IsEmpty ? 0 : leastSizes[j]);
        }

        jacobian.SumMagnitudes(floors, evidence);
        AddMultiple(Terms, 1, evidence.AsSpan(0, point.Size));
    }

    /// <summary>
    /// After <see cref="Measure"/>, has each unknown count as a thousandth of its typical size. Data often holds rounding
    /// errors in place of zeros, which as anchors would ask for digits that no solve can give.
    /// </summary>
    public void IncludeTypicalSizes(KktPoint point)
    {
        FindTypicalSizes(point, floors);
        double largestMultiplier = LargestMagnitude(point.Multipliers);
        for (int j = 0; j < point.Size; j++)
        {
            double size = j < point.Variables ? floors[j] : largestMultiplier;
            floors[j] = VanishingShare * (j < point.Variables && size == 0 ? 1 : Min(1, size));
        }

        // A row that reads no variable has no scale but the user's.
        jacobian.SumMagnitudes(floors, evidence);
        for (int i = 0; i < point.Size; i++)
            Terms[i] += i >= point.Variables && !jacobian.HasEntries(i) ? 1 : evidence[i];
    }

    /// <summary>
    /// After <see cref="Measure"/>, writes a typical size for each variable, and 0 for each row. Every entry that reads a
    /// variable gives an estimate. The size is the user's unit, 1, moved into the range of those estimates, so that a
    /// negligible coefficient or constant, which only widens that range, does no harm.
    /// </summary>
    public void FindTypicalSizes(KktPoint point, double[] sizes)
    {
        BeginAtAnchors(point, sizes);
        for (int hop = 0; hop <= MostHops && TakeTypicalEstimates(point, sizes); hop++)
            jacobian.SumMagnitudes(sizes, evidence);

        double effect = double.NaN;
        for (int j = 0; j < point.Variables; j++)
        {
            double size = sizes.At(j);
            if (size == 0)
            {
                // A variable that only has a price is as large as it takes to move the goal like the others.
                bool hasOnlyPrice = Terms[j] > 0 && !jacobian.HasEntries(j);
                if (hasOnlyPrice && double.IsNaN(effect))
                    effect = MeanEffect(point, sizes);
                size = InRange(hasOnlyPrice && effect > 0 ? Min(effect / Terms[j], WidestRange) : 1, point.Z[j]);
            }

            sizes.At(j) = Min(size, point.Upper.At(j) - point.Lower.At(j));
        }
    }

    // The mean of size × terms, over the variables that have a size.
    double MeanEffect(KktPoint point, double[] sizes)
    {
        double sum = 0;
        int count = 0;
        for (int j = 0; j < point.Variables; j++)
        {
            sum += sizes[j] * Terms[j];
            count += sizes[j] > 0 ? 1 : 0;
        }

        return sum / Math.Max(1, count);
    }

    void BeginAtAnchors(KktPoint point, double[] sizes)
    {
        for (int i = 0; i < point.Size; i++)
        {
            bool isAnchor = Math.Abs(Constants.At(i)) >= AnchorShare * Terms.At(i);
            evidence.At(i) = isAnchor ? Terms.At(i) : 0;
            sizes.At(i) = 0;
        }
    }

    // Gives a size to each unknown that has none and that an entry with evidence reads. True if another hop may find more.
    bool TakeSmallestEstimates(KktPoint point)
    {
        (_, double[] greatestSlopes) = jacobian.RelativeSlopes(evidence);
        bool isAnyNew = false;
        bool isAnyMissing = false;
        for (int j = 0; j < point.Size; j++)
        {
            if (floors[j] == 0 && greatestSlopes[j] > 0)
            {
                floors[j] = Max(Min(1 / greatestSlopes[j], 1), Math.Abs(point.Z[j]));
                isAnyNew = true;
            }

            isAnyMissing |= floors[j] == 0;
        }

        return isAnyNew && isAnyMissing;
    }

    // The same for the variables' typical sizes, of which the small ones stay open to doubt.
    bool TakeTypicalEstimates(KktPoint point, double[] sizes)
    {
        (double[] leastSlopes, double[] greatestSlopes) = jacobian.RelativeSlopes(evidence);
        bool isAnyNew = false;
        bool isAnyInDoubt = false;
        for (int j = 0; j < point.Variables; j++)
        {
            double size = sizes.At(j);
            if (greatestSlopes.At(j) > 0)
            {
                double estimate = 1 / Clamp(1, leastSlopes.At(j), greatestSlopes.At(j));
                double range = point.Upper.At(j) - point.Lower.At(j);
                if (range < WidestRange)
                    estimate = Max(estimate, Min(1, range));

                if (size == 0 || Min(1, estimate) > Overruled * size)
                {
                    size = InRange(size == 0 ? estimate : Min(1, estimate), point.Z.At(j));
                    sizes.At(j) = size;
                    isAnyNew = true;
                }
            }

            isAnyInDoubt |= Overruled * size < 1;
        }

        return isAnyNew && isAnyInDoubt;
    }

    static double InRange(double estimate, double value) =>
        Clamp(Max(estimate, Math.Abs(value)), SmallestSize, LargestSize);
}
