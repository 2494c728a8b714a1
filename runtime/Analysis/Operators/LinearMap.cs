using QepGen.Numerics;

namespace QepGen.Analysis.Operators;

/// <summary>
/// A rectangular matrix that keeps its auxiliary unknowns (lifts), and so its sparsity. Each equation gives a lift, or after those
/// an output, as a combination of sources: the inputs, and after those the earlier lifts.
/// </summary>
internal sealed class LinearMap(int inputs, int lifts, int[] starts, int[] sources, double[] values)
{
    LinearMap? transposed;
    double[]? inputsAndLifts;

    public int Inputs => inputs;

    public int Lifts => lifts;

    public int Outputs => Equations - lifts;

    public int Equations => starts.Length - 1;

    /// <summary>Equation k has the entries from Starts[k] up to Starts[k + 1].</summary>
    public int[] Starts => starts;

    public int[] Sources => sources;

    public double[] Values => values;

    public bool IsFinite => Vectors.AreFinite(values);

    public LinearMap Transposed => transposed ??= Transpose();

    public double[] Apply(double[] input) => Apply(input, new double[Outputs]);

    /// <summary>Writes the product into <paramref name="output"/>, and returns that. The input may be longer than need be.</summary>
    public double[] Apply(double[] input, double[] output)
    {
        double[] known = input;
        if (lifts > 0)
        {
            inputsAndLifts ??= new double[inputs + lifts];
            known = inputsAndLifts;
            input.AsSpan(0, inputs).CopyTo(known);
        }

        for (int equation = 0; equation < Equations; equation++)
        {
            double sum = 0;
            for (int e = starts[equation]; e < starts[equation + 1]; e++)
                sum += values[e] * known[sources[e]];
            if (equation < lifts)
                known[inputs + equation] = sum;
            else
                output[equation - lifts] = sum;
        }
        return output;
    }

    /// <summary>The equation of the transpose that lists the readers of a source. There the lifts run backwards.</summary>
    public int TransposedEquation(int source) => source < inputs ? lifts + source : lifts - 1 - (source - inputs);

    /// <summary>The source of the transpose that stands for an equation.</summary>
    int TransposedSource(int equation) => equation < lifts ? Outputs + lifts - 1 - equation : equation - lifts;

    LinearMap Transpose()
    {
        int[] newStarts = new int[lifts + inputs + 1];
        foreach (int source in sources)
            newStarts[TransposedEquation(source) + 1]++;
        for (int equation = 1; equation < newStarts.Length; equation++)
            newStarts[equation] += newStarts[equation - 1];

        int[] next = [.. newStarts];
        int[] newSources = new int[sources.Length];
        double[] newValues = new double[sources.Length];
        for (int equation = 0; equation < Equations; equation++)
        {
            for (int e = starts[equation]; e < starts[equation + 1]; e++)
            {
                int place = next[TransposedEquation(sources[e])]++;
                newSources[place] = TransposedSource(equation);
                newValues[place] = values[e];
            }
        }
        return new LinearMap(Outputs, lifts, newStarts, newSources, newValues) { transposed = this };
    }
}
