using QepGen.Problems;

namespace QepGen.Analysis;

/// <summary>Measures rounding errors that no slope reveals, such as that of Exp(x) − 1 near 0.</summary>
internal static class Noise
{
    // Over so short a move, whatever is not a straight line is rounding.
    const double Step = 1e-10;
    const int Probes = 3;

    /// <summary>The error of F, then of c, near x. It leaves the system evaluated at x.</summary>
    public static double[] Of(KktSystem system, double[] x)
    {
        var random = new Random(0);
        double[] noise = new double[system.Variables + system.Rows],
            here = At(x);
        for (int probe = 0; probe < Probes; probe++)
        {
            double[] moved = Nearby.Point(system, x, j => Step * Math.Max(1, Math.Abs(x[j])), random);
            double share = 0.3 + 0.4 * random.NextDouble();
            double[] far = At(moved),
                between = At([.. x.Zip(moved, (from, to) => from + share * (to - from))]);
            for (int k = 0; k < noise.Length; k++)
            {
                double bend = Math.Abs(between[k] - here[k] - share * (far[k] - here[k]));
                if (double.IsFinite(bend))
                    noise[k] = Math.Max(noise[k], bend);
            }
        }
        system.Evaluate(x);
        return noise;

        double[] At(double[] point)
        {
            system.Evaluate(point);
            return [.. system.Field, .. system.RowValues];
        }
    }
}
