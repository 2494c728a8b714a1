using QepGen.Analysis.Operators;
using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>Measures rounding errors that no slope reveals, such as that of Exp(x) − 1 near 0.</summary>
internal static class RoundingNoise
{
    // Over so short a move, whatever is not a straight line is rounding.
    const double RelativeStep = 1e-10;
    const int Probes = 3;

    // The middle point keeps this share of the move from each end, where it could not stray from the line.
    const double EndMargin = 0.3;

    /// <summary>The error of F, then of c, near x. It leaves the system evaluated at x.</summary>
    /// <param name="system">The problem.</param>
    /// <param name="x">The point.</param>
    /// <param name="unit">The size of each variable.</param>
    public static double[] Of(KktSystem system, double[] x, Func<int, double> unit)
    {
        var random = new Random(0);
        double[] here = ValuesAt(system, x);
        double[] noise = new double[here.Length];
        for (int probe = 0; probe < Probes; probe++)
        {
            double[] moved = Sampling.Perturb(system, x, j => RelativeStep * unit(j), random);
            double share = random.NextBetween(EndMargin, 1 - EndMargin);
            double[] far = ValuesAt(system, moved);
            double[] between = ValuesAt(system, Dense.Plus(x, share, Dense.Minus(moved, x)));
            for (int k = 0; k < noise.Length; k++)
            {
                double offLine = Math.Abs(between[k] - here[k] - share * (far[k] - here[k]));
                if (double.IsFinite(offLine))
                    noise[k] = Math.Max(noise[k], offLine);
            }
        }
        system.Evaluate(x);
        return noise;
    }

    /// <summary>F, then c.</summary>
    public static double[] ValuesAt(KktSystem system, double[] x)
    {
        system.Evaluate(x);
        return [.. system.Field, .. system.RowValues];
    }
}
