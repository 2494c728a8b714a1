using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Analysis.Maps;

/// <summary>
/// A block of a system's matrix, which keeps its lifts and so its sparsity. Each equation gives a lift, or after those an output,
/// as a combination of sources: the inputs, and after those the earlier lifts.
/// </summary>
internal sealed partial class LinearMap
{
    LinearMap? transposed,
        lifted;
    double[]? work;

    LinearMap(int inputs, int lifts, int[] starts, int[] sources, double[] values) =>
        (Inputs, Lifts, Starts, Sources, Values) = (inputs, lifts, starts, sources, values);

    public int Inputs { get; }

    public int Lifts { get; }

    public int Outputs => Starts.Length - 1 - Lifts;

    public int[] Starts { get; }

    public int[] Sources { get; }

    public double[] Values { get; }

    public bool IsFinite => Vectors.AreFinite(Values);

    public LinearMap Transposed => transposed ??= Transpose();

    /// <summary>Copies some rows and columns, as of the system's last differentiation, with the lifts that lead from these to those.</summary>
    public static LinearMap Of(KktSystem system, int[] rows, int[] columns)
    {
        (int[] starts, int[] at, double[] entries, int firstLift) = (
            system.Pattern.RowStarts,
            system.Pattern.Columns,
            system.Entries,
            system.Variables + system.Rows
        );
        bool[] isRead = new bool[system.Pattern.Size];
        foreach (int row in rows)
            MarkSources(row);
        for (int lift = isRead.Length - 1; lift >= firstLift; lift--)
        {
            if (isRead[lift])
                MarkSources(lift);
        }

        int[] sourceOf = new int[isRead.Length];
        Array.Fill(sourceOf, -1);
        for (int k = 0; k < columns.Length; k++)
            sourceOf[columns[k]] = k;
        (List<int> ends, List<int> sources, List<double> values) = ([0], [], []);
        for (int lift = firstLift; lift < isRead.Length; lift++)
        {
            if (!isRead[lift] || !Copy(lift))
                continue;
            sourceOf[lift] = columns.Length + ends.Count - 1;
            ends.Add(sources.Count);
        }
        int lifts = ends.Count - 1;
        foreach (int row in rows)
        {
            Copy(row);
            ends.Add(sources.Count);
        }
        return new(columns.Length, lifts, [.. ends], [.. sources], [.. values]);

        void MarkSources(int row)
        {
            for (int e = starts[row]; e < starts[row + 1]; e++)
                isRead[at[e]] |= entries[e] != 0;
        }

        // A lift has no number yet while its own row is copied, so its −1 drops out.
        bool Copy(int row)
        {
            for (int e = starts[row]; e < starts[row + 1]; e++)
            {
                if (sourceOf[at[e]] < 0 || entries[e] == 0)
                    continue;
                sources.Add(sourceOf[at[e]]);
                values.Add(entries[e]);
            }
            return sources.Count > ends[^1];
        }
    }

    public double[] Apply(double[] input) => Apply(input, new double[Outputs]);

    /// <summary>Writes the product into <paramref name="output"/>, and returns that. The input may be longer than need be.</summary>
    public double[] Apply(double[] input, double[] output)
    {
        double[] known = Lifts == 0 ? input : work ??= new double[Inputs + Lifts];
        if (Lifts > 0)
            input.AsSpan(0, Inputs).CopyTo(known);
        (int[] starts, int[] sources, double[] values) = (Starts, Sources, Values);
        for (int equation = 0; equation < starts.Length - 1; equation++)
        {
            double sum = 0;
            for (int e = starts[equation]; e < starts[equation + 1]; e++)
                sum += values[e] * known[sources[e]];
            if (equation < Lifts)
                known[Inputs + equation] = sum;
            else
                output[equation - Lifts] = sum;
        }
        return output;
    }

    // The lifts run backwards: lift k becomes lift Lifts − 1 − k.
    LinearMap Transpose()
    {
        int[] starts = new int[Lifts + Inputs + 1],
            sources = new int[Sources.Length];
        double[] values = new double[Sources.Length];
        foreach (int source in Sources)
            starts[EquationOf(source) + 1]++;
        for (int equation = 1; equation < starts.Length; equation++)
            starts[equation] += starts[equation - 1];
        int[] next = [.. starts];
        for (int equation = 0; equation < Starts.Length - 1; equation++)
        {
            for (int e = Starts[equation]; e < Starts[equation + 1]; e++)
            {
                int place = next[EquationOf(Sources[e])]++;
                (sources[place], values[place]) = (
                    equation < Lifts ? Outputs + Lifts - 1 - equation : equation - Lifts,
                    Values[e]
                );
            }
        }
        return new(Outputs, Lifts, starts, sources, values) { transposed = this };

        int EquationOf(int source) => source < Inputs ? Lifts + source : Lifts - 1 - (source - Inputs);
    }
}
