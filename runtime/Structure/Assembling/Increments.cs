namespace QepGen.Structure.Assembling;

/// <summary>The increment <paramref name="Source"/> times the values in two slots.</summary>
internal readonly record struct Term(int Source, int A, int B);

/// <summary>
/// The linearised model before any elimination: each increment is a combination of the matrix's columns and of earlier
/// increments. Both are sources, numbered in that order.
/// </summary>
internal sealed class Increments
{
    /// <summary>The source that is always 0.</summary>
    public const int None = -1;

    readonly FlatList<Term> terms;
    readonly FlatList<int> starts;

    public Increments(int columns, int expected, int expectedTerms)
    {
        (Columns, starts, terms) = (columns, new(expected + 1), new(expectedTerms));
        starts.Add(0);
    }

    public int Columns { get; }

    public int Count => starts.Count - 1;

    public int Terms => terms.Count;

    /// <summary>The terms of source <see cref="Columns"/> + index.</summary>
    public ReadOnlySpan<Term> this[int index] => terms.Span[starts[index]..starts[index + 1]];

    /// <summary>Adds a term to the increment that is open.</summary>
    public void Add(int source, int a, int b = Slots.One)
    {
        if (source != None && a != Slots.Zero && b != Slots.Zero) terms.Add(new(source, a, b));
    }

    /// <summary>Closes the increment and returns its source, which may be one that exists already.</summary>
    public int Close()
    {
        int first = starts[Count];
        if (terms.Count == first) return None;
        if (terms.Count == first + 1 && terms[first] is { A: Slots.One, B: Slots.One }) return terms.Pop().Source;
        return Columns + starts.Add(terms.Count) - 1;
    }
}
