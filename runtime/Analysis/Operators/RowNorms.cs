namespace QepGen.Analysis.Operators;

/// <summary>The Euclidean lengths of rows, to within a small factor where there are lifts: enough to scale by.</summary>
internal static class RowNorms
{
    const int Probes = 8;

    // Up to this many inputs, each column is computed in place of random probes.
    const int MostExactInputs = 32;

    /// <summary>The length of each row of the sum of the maps after scaling the inputs, as if they never cancelled each other.</summary>
    public static double[] Of(IReadOnlyList<LinearMap> maps, double[] inputScales)
    {
        double[] squares = new double[maps[0].Outputs];
        foreach (LinearMap map in maps)
        {
            AddDirectSquares(map, inputScales, squares);
            if (map.Lifts > 0)
                AddSquaresThroughLifts(map, inputScales, squares);
        }
        return Array.ConvertAll(squares, Math.Sqrt);
    }

    /// <summary>The factors that bring those lengths to 1; and 1 for an empty row.</summary>
    public static double[] Inverses(IReadOnlyList<LinearMap> maps, double[] inputScales) =>
        Array.ConvertAll(Of(maps, inputScales), length => double.IsNormal(1 / length) ? 1 / length : 1);

    static void AddDirectSquares(LinearMap map, double[] inputScales, double[] squares)
    {
        for (int output = 0; output < squares.Length; output++)
        {
            for (int e = map.Starts[map.Lifts + output]; e < map.Starts[map.Lifts + output + 1]; e++)
            {
                int source = map.Sources[e];
                double entry = source < map.Inputs ? map.Values[e] * inputScales[source] : 0;
                squares[output] += entry * entry;
            }
        }
    }

    /// <summary>The mean square of Av, over vectors v of independent entries with mean 0, is each row's sum of squares.</summary>
    static void AddSquaresThroughLifts(LinearMap map, double[] inputScales, double[] squares)
    {
        LinearMap lifted = WithoutDirectEntries(map);
        double[] input = new double[map.Inputs];
        double[] image = new double[map.Outputs];
        bool isExact = map.Inputs <= MostExactInputs;
        int probes = isExact ? map.Inputs : Probes;
        for (int probe = 0; probe < probes; probe++)
        {
            for (int k = 0; k < input.Length; k++)
            {
                double unitVector = k == probe ? 1 : 0;
                input[k] = inputScales[k] * (isExact ? unitVector : Dense.Draw(probe, k) / Math.Sqrt(Probes));
            }
            lifted.Apply(input, image);
            for (int k = 0; k < squares.Length; k++)
                squares[k] += image[k] * image[k];
        }
    }

    static LinearMap WithoutDirectEntries(LinearMap map)
    {
        double[] values = [.. map.Values];
        for (int e = map.Starts[map.Lifts]; e < values.Length; e++)
        {
            if (map.Sources[e] < map.Inputs)
                values[e] = 0;
        }
        return new LinearMap(map.Inputs, map.Lifts, map.Starts, map.Sources, values);
    }
}
