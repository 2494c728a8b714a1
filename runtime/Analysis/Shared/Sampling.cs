using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>Random points near a given one, within the bounds.</summary>
internal static class Sampling
{
    /// <summary>Uniform between −1 and 1.</summary>
    public static double NextSigned(this Random random) => 2 * random.NextDouble() - 1;

    public static double NextBetween(this Random random, double least, double greatest) =>
        least + (greatest - least) * random.NextDouble();

    /// <summary>The value at a share of the way through those within a radius of the centre and within two bounds.</summary>
    public static double Around(double center, double radius, double lower, double upper, double share)
    {
        double low = Math.Clamp(Math.Max(center - radius, double.MinValue), lower, upper);
        double high = Math.Clamp(Math.Min(center + radius, double.MaxValue), lower, upper);
        return Math.Clamp((1 - share) * low + share * high, low, high);
    }

    /// <summary>Moves each variable by between half and all of its distance, either way.</summary>
    public static double[] Perturb(KktSystem system, double[] x, Func<int, double> distance, Random random)
    {
        double[] moved = new double[x.Length];
        for (int j = 0; j < x.Length; j++)
        {
            double draw = random.NextSigned();
            double move = distance(j) * (Math.CopySign(0.5, draw) + draw / 2);
            moved[j] = Reflect(system, j, x[j], move);
        }
        return moved;
    }

    /// <summary>A variable after a move, which goes the other way if it would cross a bound.</summary>
    public static double Reflect(KktSystem system, int variable, double from, double move)
    {
        bool crosses = from + move < system.Lower[variable] || from + move > system.Upper[variable];
        return system.WithinBounds(variable, crosses ? from - move : from + move);
    }
}
