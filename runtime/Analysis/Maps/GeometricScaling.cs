namespace QepGen.Analysis.Maps;

/// <summary>
/// Curtis and Reid's scaling, which brings the logarithms of the entries near to 0. It undoes any choice of units in a few rounds,
/// where scaling by lengths gains only a factor of two a round; but it is misled by entries that are tiny in their own right.
/// </summary>
internal static class GeometricScaling
{
    const int Rounds = 12;

    /// <summary>A factor for each output.</summary>
    public static double[] OfOutputs(LinearMap map)
    {
        // The logarithm of the size of each input, lift and output. An entry should be its equation's size over its source's.
        double[] sizes = new double[map.Inputs + map.Lifts + map.Outputs],
            logarithms = Array.ConvertAll(map.Values, value => Math.Log(Math.Abs(value)));
        for (int round = 0; round < Rounds; round++)
        {
            Relax(0, map.Inputs);
            if (map.Lifts > 0)
                Relax(map.Inputs, map.Inputs + map.Lifts);
            Relax(map.Inputs + map.Lifts, sizes.Length);
        }
        return [.. sizes.Skip(map.Inputs + map.Lifts).Select(size => Math.Exp(-Math.Clamp(size, -200, 200)))];

        void Relax(int first, int end)
        {
            (double[] sums, int[] counts) = (new double[sizes.Length], new int[sizes.Length]);
            for (int equation = 0, target = map.Inputs; target < sizes.Length; equation++, target++)
            {
                for (int e = map.Starts[equation]; e < map.Starts[equation + 1]; e++)
                {
                    if (!double.IsFinite(logarithms[e]))
                        continue;
                    int source = map.Sources[e];
                    (sums[target], sums[source]) = (
                        sums[target] + sizes[source] + logarithms[e],
                        sums[source] + sizes[target] - logarithms[e]
                    );
                    (counts[target], counts[source]) = (counts[target] + 1, counts[source] + 1);
                }
            }
            for (int k = first; k < end; k++)
                sizes[k] = sums[k] / Math.Max(1, counts[k]);
        }
    }
}
