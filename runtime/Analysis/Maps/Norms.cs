using QepGen.LinearAlgebra;

namespace QepGen.Analysis.Maps;

/// <summary>The lengths of rows that lifts keep from being listed, to within a small factor: enough to scale by.</summary>
internal static class Norms
{
    const int Probes = 3;

    /// <summary>The length of each row of the sum of the maps after scaling the inputs, as if they never cancelled each other.</summary>
    public static double[] OfRows(IReadOnlyList<Func<double[], double[]>> maps, double[] inputScales)
    {
        double[] sums = [], input = new double[inputScales.Length];
        for (int probe = 0; probe < Probes; probe++)
        {
            for (int k = 0; k < input.Length; k++)
            {
                double draw = Vectors.Scatter(probe, k);
                input[k] = inputScales[k] * (Math.CopySign(0.6, draw) + 0.8 * draw);
            }
            foreach (double[] output in maps.Select(map => map(input)))
            {
                if (sums.Length == 0) sums = new double[output.Length];
                for (int k = 0; k < output.Length; k++) sums[k] += output[k] * output[k] / Probes;
            }
        }
        return Array.ConvertAll(sums, Math.Sqrt);
    }

    /// <summary>The factors that bring these lengths to 1; and 1 where there is none.</summary>
    public static double[] Inverses(double[] lengths) => Array.ConvertAll(lengths, length => double.IsNormal(1 / length) ? 1 / length : 1);

    /// <summary>Factors d that give D × (the square maps) × D rows of about length 1, by Ruiz's iteration; 0 where a row is empty.</summary>
    public static double[] Balance(IReadOnlyList<Func<double[], double[]>> maps, int size)
    {
        double[] scales = Ones(size), lengths = OfRows(maps, scales);
        for (int round = 0; round < 12; round++)
        {
            double worst = 1;
            for (int k = 0; k < size; k++)
            {
                double length = lengths[k] * scales[k];
                if (!double.IsNormal(length)) continue;
                scales[k] /= Math.Sqrt(length);
                worst = Math.Max(worst, Math.Max(length, 1 / length));
            }
            if (worst < 4) break;
            lengths = OfRows(maps, scales);
        }
        return [.. scales.Select((scale, k) => lengths[k] > 0 ? scale : 0)];
    }

    public static double[] Ones(int count) => [.. Enumerable.Repeat(1.0, count)];

    public static double[] Times(double[] a, double[] b) => [.. a.Zip(b, (first, second) => first * second)];

    public static double Length(double[] vector) => Math.Sqrt(Vectors.Dot(vector, vector));
}
