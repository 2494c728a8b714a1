namespace QepGen.Analysis.Operators;

/// <summary>
/// Curtis and Reid's scaling, which brings the logarithms of the entries near to 0. It undoes any choice of units in a few rounds,
/// where scaling by lengths gains only a factor of two a round; but it is misled by entries that are tiny in their own right.
/// </summary>
internal static class GeometricScaling
{
    const int Rounds = 12;

    // The squares of the factors must not overflow.
    const double LargestLogarithm = 200;

    /// <summary>A factor for each output.</summary>
    public static double[] OfOutputs(LinearMap map)
    {
        // The logarithm of the size of each input, lift and output. An entry should be its equation's size over its source's.
        double[] sizes = new double[map.Inputs + map.Equations];
        double[] logarithms = Array.ConvertAll(map.Values, value => Math.Log(Math.Abs(value)));
        int firstOutput = map.Inputs + map.Lifts;
        for (int round = 0; round < Rounds; round++)
        {
            Relax(map, logarithms, sizes, 0, map.Inputs);
            if (map.Lifts > 0)
                Relax(map, logarithms, sizes, map.Inputs, firstOutput);
            Relax(map, logarithms, sizes, firstOutput, sizes.Length);
        }
        return Array.ConvertAll(sizes[firstOutput..], size =>
            Math.Exp(-Math.Clamp(size, -LargestLogarithm, LargestLogarithm))
        );
    }

    /// <summary>A block Gauss–Seidel step: each size in the range becomes the mean of what its entries ask for.</summary>
    static void Relax(LinearMap map, double[] logarithms, double[] sizes, int first, int end)
    {
        double[] sums = new double[sizes.Length];
        int[] counts = new int[sizes.Length];
        for (int equation = 0; equation < map.Equations; equation++)
        {
            int target = map.Inputs + equation;
            for (int e = map.Starts[equation]; e < map.Starts[equation + 1]; e++)
            {
                if (!double.IsFinite(logarithms[e]))
                    continue;
                int source = map.Sources[e];
                sums[target] += sizes[source] + logarithms[e];
                sums[source] += sizes[target] - logarithms[e];
                counts[target]++;
                counts[source]++;
            }
        }
        for (int k = first; k < end; k++)
            sizes[k] = sums[k] / Math.Max(1, counts[k]);
    }
}
