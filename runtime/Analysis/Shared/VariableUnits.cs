using QepGen.Analysis.Operators;
using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>
/// The natural size of each variable at a point: the least move that changes some entry of F or c by as much as its own terms.
/// It follows the user's unit of the variable, and ignores any factor on a row or on the goal.
/// </summary>
internal static class VariableUnits
{
    // An entry tells a size only if its constant makes up this share of its terms. The others tell ratios.
    const double ConstantShare = 1e-2;

    // Sizes spread through at most so many entries that tell ratios.
    const int MostHops = 4;

    // Within this relative error an entry follows a power law.
    const double PowerLawError = 1e-3;

    // Sizes stay in this range, so that their squares can be multiplied.
    const double Smallest = 1e-60;
    const double Largest = 1e60;

    /// <param name="point">The point, with multipliers of 0.</param>
    /// <param name="jacobian">Taken there.</param>
    /// <param name="scales">Measured there.</param>
    public static double[] Of(KktPoint point, Jacobian jacobian, ResidualScales scales)
    {
        double[] x = point.X.ToArray();
        double[] units = point.NewVector();
        double[] evidence = TermsThatTellSizes(point, scales);
        int missing = x.Length;
        for (int hop = 0; hop <= MostHops && missing > 0; hop++)
        {
            double[] slopes = jacobian.RelativeSlopes(evidence).Greatest;
            for (int j = 0; j < x.Length; j++)
            {
                if (units[j] > 0 || !(slopes[j] > 0))
                    continue;
                units[j] = Math.Clamp(Math.Max(1 / slopes[j], Math.Abs(x[j])), Smallest, Largest);
                missing--;
            }
            jacobian.SumMagnitudes(units, evidence);
        }

        // A model such as min x² has no size of its own. Then a move of 1 counts, or less if that changes an entry by more than 1.
        double[] steepest = missing == 0 ? [] : jacobian.RelativeSlopes(Dense.Ones(units.Length)).Greatest;
        for (int j = 0; j < x.Length; j++)
        {
            if (units[j] == 0)
                units[j] = Math.Clamp(Math.Max(1 / Math.Max(1, steepest[j]), Math.Abs(x[j])), Smallest, Largest);
        }
        return units;
    }

    /// <summary>The terms of each entry that has a constant, and 0 for the others.</summary>
    static double[] TermsThatTellSizes(KktPoint point, ResidualScales scales)
    {
        KktSystem system = point.System;
        double[] atHalf = RoundingNoise.ValuesAt(
            system,
            Dense.Create(point.Variables, j => system.WithinBounds(j, point.Z[j] / 2))
        );
        double[] evidence = point.NewVector();
        for (int i = 0; i < point.Size; i++)
        {
            // The tangent of x² has a constant too. Euler's theorem gives the degree that such a homogeneous entry must have.
            double degree = (point.Phi[i] - scales.Constants[i]) / point.Phi[i];
            double ratio = Math.Abs(atHalf[i] / point.Phi[i]) * Math.Pow(2, degree);
            bool vanishesWithX = degree >= 1 && Math.Abs(ratio - 1) <= PowerLawError;
            bool hasConstant = Math.Abs(scales.Constants[i]) >= ConstantShare * scales.Terms[i];
            if (hasConstant && !vanishesWithX)
                evidence[i] = scales.Terms[i];
        }
        return evidence;
    }
}
