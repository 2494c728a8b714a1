namespace QepGen.Analysis.Operators;

/// <summary>Sums, products and scalings of <see cref="LinearMap"/>s, none of which eliminates a lift.</summary>
internal static class MapAlgebra
{
    /// <summary>diag(outputs) × map × diag(inputs).</summary>
    public static LinearMap Scaled(this LinearMap map, double[] outputs, double[] inputs)
    {
        double[] values = new double[map.Values.Length];
        for (int equation = 0; equation < map.Equations; equation++)
        {
            double rowFactor = equation < map.Lifts ? 1 : outputs[equation - map.Lifts];
            for (int e = map.Starts[equation]; e < map.Starts[equation + 1]; e++)
            {
                int source = map.Sources[e];
                values[e] = map.Values[e] * rowFactor * (source < map.Inputs ? inputs[source] : 1);
            }
        }
        return new LinearMap(map.Inputs, map.Lifts, map.Starts, map.Sources, values);
    }

    /// <summary>With more columns after the present ones, each with one entry, in an output of its own.</summary>
    public static LinearMap WithUnitColumns(this LinearMap map, IReadOnlyList<(int Output, double Value)> added)
    {
        int[] columnOf = new int[map.Equations];
        Array.Fill(columnOf, -1);
        for (int k = 0; k < added.Count; k++)
            columnOf[map.Lifts + added[k].Output] = k;

        var builder = new LinearMapBuilder();
        for (int equation = 0; equation < map.Equations; equation++)
        {
            for (int e = map.Starts[equation]; e < map.Starts[equation + 1]; e++)
                builder.Add(ShiftLift(map, map.Sources[e], added.Count), map.Values[e]);
            int column = columnOf[equation];
            if (column >= 0)
                builder.Add(map.Inputs + column, added[column].Value);
            builder.EndEquation();
        }
        return builder.Build(map.Inputs + added.Count, map.Lifts);
    }

    /// <summary>The product second × first. The outputs of the first become lifts.</summary>
    public static LinearMap After(this LinearMap second, LinearMap first)
    {
        int[] starts = [.. first.Starts, .. second.Starts.Skip(1).Select(start => first.Sources.Length + start)];
        int[] sources = [.. first.Sources, .. second.Sources.Select(source => first.Inputs + first.Lifts + source)];
        return new LinearMap(
            first.Inputs,
            first.Equations + second.Lifts,
            starts,
            sources,
            [.. first.Values, .. second.Values]
        );
    }

    /// <summary>a × first + b × second.</summary>
    public static LinearMap Sum(double a, LinearMap first, double b, LinearMap second)
    {
        var builder = new LinearMapBuilder();
        int[] lastPosition = new int[first.Inputs + first.Lifts + second.Lifts];
        Array.Fill(lastPosition, -1);

        for (int lift = 0; lift < first.Lifts; lift++)
        {
            AddEquation(first, lift, factor: 1, liftShift: 0);
            builder.EndEquation();
        }
        for (int lift = 0; lift < second.Lifts; lift++)
        {
            AddEquation(second, lift, factor: 1, first.Lifts);
            builder.EndEquation();
        }
        for (int output = 0; output < first.Outputs; output++)
        {
            AddEquation(first, first.Lifts + output, a, liftShift: 0);
            AddEquation(second, second.Lifts + output, b, first.Lifts);
            builder.EndEquation();
        }
        return builder.Build(first.Inputs, first.Lifts + second.Lifts);

        void AddEquation(LinearMap map, int equation, double factor, int liftShift)
        {
            for (int e = map.Starts[equation]; e < map.Starts[equation + 1]; e++)
            {
                int source = ShiftLift(map, map.Sources[e], liftShift);
                double value = factor * map.Values[e];
                if (!builder.TryAccumulate(lastPosition[source], value))
                    lastPosition[source] = builder.Add(source, value);
            }
        }
    }

    static int ShiftLift(LinearMap map, int source, int shift) => source < map.Inputs ? source : source + shift;
}
