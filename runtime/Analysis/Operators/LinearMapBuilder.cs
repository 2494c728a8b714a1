namespace QepGen.Analysis.Operators;

/// <summary>Collects the equations of a <see cref="LinearMap"/>, one after another.</summary>
internal sealed class LinearMapBuilder
{
    readonly List<int> starts = [0];
    readonly List<int> sources = [];
    readonly List<double> values = [];

    public int Equations => starts.Count - 1;

    public bool IsEquationEmpty => sources.Count == starts[^1];

    /// <summary>Adds an entry to the open equation, which must not have that source yet. Returns its position.</summary>
    public int Add(int source, double value)
    {
        sources.Add(source);
        values.Add(value);
        return values.Count - 1;
    }

    /// <summary>Adds to the entry at a position, if that belongs to the open equation.</summary>
    public bool TryAccumulate(int position, double value)
    {
        if (position < starts[^1])
            return false;
        values[position] += value;
        return true;
    }

    public void EndEquation() => starts.Add(sources.Count);

    public LinearMap Build(int inputs, int lifts) => new(inputs, lifts, [.. starts], [.. sources], [.. values]);
}
