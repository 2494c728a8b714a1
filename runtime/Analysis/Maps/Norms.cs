using QepGen.Numerics;

namespace QepGen.Analysis.Maps;

/// <summary>The lengths of rows, to within a small factor where there are lifts: enough to scale by.</summary>
internal static class Norms
{
    /// <summary>The length of each row of the sum of the maps after scaling the inputs, as if they never cancelled each other.</summary>
    public static double[] OfRows(IReadOnlyList<LinearMap> maps, double[] inputScales)
    {
        double[] sums = new double[maps[0].Outputs];
        foreach (LinearMap map in maps)
            map.AddSquares(inputScales, sums);
        for (int k = 0; k < sums.Length; k++)
            sums[k] = Math.Sqrt(sums[k]);
        return sums;
    }

    /// <summary>The factors that bring these lengths to 1; and 1 where there is none.</summary>
    public static double[] Inverses(double[] lengths) =>
        Array.ConvertAll(lengths, length => double.IsNormal(1 / length) ? 1 / length : 1);

    /// <summary>Factors d that give D × (the square maps) × D rows of about length 1, by Ruiz's iteration; 0 where a row is empty.</summary>
    public static double[] Balance(IReadOnlyList<LinearMap> maps)
    {
        int size = maps[0].Outputs;
        double[] scales = Ones(size),
            lengths = OfRows(maps, scales);
        for (int round = 0; round < 12; round++)
        {
            double worst = 1;
            for (int k = 0; k < size; k++)
            {
                double length = lengths[k] * scales[k];
                if (!double.IsNormal(length))
                    continue;
                scales[k] /= Math.Sqrt(length);
                worst = Math.Max(worst, Math.Max(length, 1 / length));
            }
            if (worst < 4)
                break;
            lengths = OfRows(maps, scales);
        }
        return [.. scales.Select((scale, k) => lengths[k] > 0 ? scale : 0)];
    }

    /// <summary>A fixed number that looks random, of either sign and a size between 0.5 and 1.5.</summary>
    public static double Draw(int seed, int index)
    {
        double draw = Vectors.Scatter(seed, index);
        return Math.CopySign(0.5, draw) + draw;
    }

    public static double[] Ones(int count) => [.. Enumerable.Repeat(1.0, count)];

    public static double[] Times(double[] a, double[] b) => [.. a.Zip(b, (first, second) => first * second)];

    public static double Length(double[] vector) => Math.Sqrt(Vectors.Dot(vector, vector));
}
