
namespace QepGen.Analysis.Maps;

internal sealed partial class LinearMap
{
    /// <summary>diag(outputs) × this × diag(inputs).</summary>
    public LinearMap Scaled(double[] outputs, double[] inputs)
    {
        double[] values = new double[Values.Length];
        for (int equation = 0; equation < Starts.Length - 1; equation++)
        {
            for (int e = Starts[equation]; e < Starts[equation + 1]; e++)
                values[e] =
                    Values[e]
                    * (equation < Lifts ? 1 : outputs[equation - Lifts])
                    * (Sources[e] < Inputs ? inputs[Sources[e]] : 1);
        }
        return new(Inputs, Lifts, Starts, Sources, values);
    }

    /// <summary>With more inputs after the present ones, each of which adds to one output.</summary>
    public LinearMap Widened(IReadOnlyList<(int Output, double Value)> added)
    {
        int[] inputOf = new int[Starts.Length],
            starts = new int[Starts.Length],
            sources = new int[Sources.Length + added.Count];
        double[] values = new double[sources.Length];
        for (int k = 0; k < added.Count; k++)
            inputOf[Lifts + added[k].Output] = k + 1;
        for (int equation = 0, next = 0; equation < Starts.Length - 1; starts[++equation] = next)
        {
            for (int e = Starts[equation]; e < Starts[equation + 1]; e++)
                (sources[next], values[next++]) = (Sources[e] + (Sources[e] < Inputs ? 0 : added.Count), Values[e]);
            if (inputOf[equation] - 1 is >= 0 and int k)
                (sources[next], values[next++]) = (Inputs + k, added[k].Value);
        }
        return new(Inputs + added.Count, Lifts, starts, sources, values);
    }

    /// <summary>This map after another, whose outputs become lifts.</summary>
    public LinearMap After(LinearMap first) =>
        new(
            first.Inputs,
            first.Lifts + first.Outputs + Lifts,
            [.. first.Starts, .. Starts.Skip(1).Select(start => first.Sources.Length + start)],
            [.. first.Sources, .. Sources.Select(source => first.Inputs + first.Lifts + source)],
            [.. first.Values, .. Values]
        );

    /// <summary>a × this + b × other.</summary>
    public LinearMap Combined(double a, LinearMap other, double b)
    {
        (List<int> starts, List<int> sources, List<double> values) = ([0], [], []);

        // One more than where a source last stood, so that an equation lists it once.
        int[] places = new int[Inputs + Lifts + other.Lifts];
        for (int equation = 0; equation < Lifts + other.Lifts + Outputs; equation++)
        {
            int output = equation - Lifts - other.Lifts;
            if (equation < Lifts || output >= 0)
                Add(this, output < 0 ? equation : Lifts + output, output < 0 ? 1 : a, 0);
            if (equation >= Lifts)
                Add(other, equation - Lifts, output < 0 ? 1 : b, Lifts);
            starts.Add(sources.Count);
        }
        return new(Inputs, Lifts + other.Lifts, [.. starts], [.. sources], [.. values]);

        void Add(LinearMap map, int equation, double factor, int firstLift)
        {
            for (int e = map.Starts[equation]; e < map.Starts[equation + 1]; e++)
            {
                int source = map.Sources[e] + (map.Sources[e] < Inputs ? 0 : firstLift);
                if (places[source] <= starts[^1])
                {
                    sources.Add(source);
                    values.Add(0);
                    places[source] = values.Count;
                }
                values[places[source] - 1] += factor * map.Values[e];
            }
        }
    }

    /// <summary>Without the entries that lead straight from an input to an output.</summary>
    LinearMap ThroughLifts() =>
        new(
            Inputs,
            Lifts,
            Starts,
            Sources,
            [.. Values.Select((value, e) => e >= Starts[Lifts] && Sources[e] < Inputs ? 0 : value)]
        );

    /// <summary>Adds the squared length of each row, after scaling the inputs. What passes through lifts is only sampled, unless inputs are few.</summary>
    public void AddSquares(double[] inputScales, double[] sums)
    {
        const int Probes = 8;
        for (int output = 0; output < sums.Length; output++)
        {
            for (int e = Starts[Lifts + output]; e < Starts[Lifts + output + 1]; e++)
            {
                double entry = Sources[e] < Inputs ? Values[e] * inputScales[Sources[e]] : 0;
                sums[output] += entry * entry;
            }
        }
        if (Lifts == 0)
            return;
        lifted ??= ThroughLifts();
        double[] input = new double[Inputs],
            image = new double[Outputs];
        bool isExact = Inputs <= 4 * Probes;
        for (int probe = 0; probe < (isExact ? Inputs : Probes); probe++)
        {
            for (int k = 0; k < input.Length; k++)
                input[k] =
                    inputScales[k]
                    * (
                        !isExact ? Norms.Draw(probe, k) / Math.Sqrt(Probes)
                        : k == probe ? 1
                        : 0
                    );
            lifted.Apply(input, image);
            for (int k = 0; k < sums.Length; k++)
                sums[k] += image[k] * image[k];
        }
    }
}
