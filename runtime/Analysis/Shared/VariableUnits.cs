using QepGen.Analysis.Operators;
using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>
/// The natural size of each variable at a point: the least move that changes some entry of F or c by as much as its own terms.
/// It follows the user's unit of the variable, and ignores any factor on a row or on the goal.
/// </summary>
/// <param name="point">The point, with multipliers of 0.</param>
/// <param name="jacobian">Taken there.</param>
/// <param name="scales">Measured there.</param>
internal sealed class VariableUnits(KktPoint point, Jacobian jacobian, ResidualScales scales)
{
    // An entry tells a size only if its constant makes up this share of its terms. The others tell ratios.
    const double ConstantShare = 1e-2;

    // Sizes spread through at most so many entries that tell ratios.
    const int MostHops = 4;

    // An entry shows its rounding if it misses what its slopes predict for this relative move by that share of its terms.
    const double SmallMove = 1e-6;
    const double VisibleError = 1e-8;

    // Sizes stay in this range, so that their squares can be multiplied.
    const double Smallest = 1e-60;
    const double Largest = 1e60;

    readonly double[] x = point.X.ToArray();

    /// <summary>After <see cref="Find"/>, whether the model shows each variable's size. The others rest on the user's unit.</summary>
    public bool[] AreShown { get; private set; } = [];

    /// <summary>The sizes, padded as in a <see cref="KktPoint"/>.</summary>
    public double[] Find()
    {
        var vanishing = new VanishingEntries(point, jacobian);
        double[] evidence = TermsOfEntriesWithConstants();
        vanishing.Exclude(evidence);
        double[] units = Spread(evidence, vanishing);

        // The slopes of other entries in a variable that vanishes often vanish with it, and would make it seem huge.
        foreach (int j in vanishing.Variables)
            units[j] = Math.Min(units[j], 1);

        AreShown = Array.ConvertAll(units, unit => unit > 0);

        // A model such as min x² has no size of its own. Then a move of 1 counts, or less if that changes an entry by more than 1.
        double[] steepest = jacobian.RelativeSlopes(Dense.Ones(units.Length)).Greatest;
        for (int j = 0; j < x.Length; j++)
        {
            if (units[j] == 0)
                units[j] = UnitFromSlope(j, Math.Max(1, steepest[j]));
        }
        return units;
    }

    /// <summary>Gives a size to each variable that an entry with evidence reads, whose other entries then have evidence too.</summary>
    double[] Spread(double[] evidence, VanishingEntries vanishing)
    {
        double[] units = point.NewVector();
        int missing = x.Length;
        for (int hop = 0; hop <= MostHops && missing > 0; hop++)
        {
            double[] slopes = jacobian.RelativeSlopes(evidence).Greatest;
            for (int j = 0; j < x.Length; j++)
            {
                if (units[j] > 0 || !(slopes[j] > 0))
                    continue;
                units[j] = UnitFromSlope(j, slopes[j]);
                missing--;
            }
            vanishing.SumMagnitudes(units, evidence);
        }
        return units;
    }

    double UnitFromSlope(int j, double relativeSlope) =>
        Math.Clamp(Math.Max(1 / relativeSlope, Math.Abs(x[j])), Smallest, Largest);

    /// <summary>The terms of each entry whose tangent has a constant, and 0 for the others.</summary>
    double[] TermsOfEntriesWithConstants()
    {
        var nearby = new Secant(point, jacobian, j => SmallMove * Dense.Draw(0, j) * x[j]);
        var origin = new Secant(point, jacobian, j => -x[j]);
        double[] evidence = point.NewVector();
        for (int i = 0; i < point.Size; i++)
        {
            double terms = scales.Terms[i];
            bool hasConstant = Math.Abs(scales.Constants[i]) >= ConstantShare * terms;

            // Near 0, eˣ − 1 is a staircase, and the rounding error of its value passes for a constant.
            bool showsRounding = Math.Abs(nearby.Phi[i] - point.Phi[i] - nearby.Predicted[i]) > VisibleError * terms;
            bool isRoundedZero = showsRounding && origin.Phi[i] == 0;
            if (hasConstant && !isRoundedZero)
                evidence[i] = terms;
        }
        return evidence;
    }
}
