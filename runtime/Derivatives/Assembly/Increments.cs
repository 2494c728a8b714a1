namespace QepGen.Derivatives.Assembly;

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

    readonly BlockList<int> starts = new();

    public Increments(int columns)
    {
        Columns = columns;
        starts.Add(0);
    }

    public int Columns { get; }

    public int Count => starts.Count - 1;

    public BlockList<Term> Terms { get; } = new();

    /// <summary>The range of <see cref="Terms"/> of source <see cref="Columns"/> + index.</summary>
    public (int First, int End) this[int index] => (starts[index], starts[index + 1]);

    /// <summary>Adds a term to the increment that is open.</summary>
    public void Add(int source, int a, int b = Slots.One)
    {
        if (source != None && a != Slots.Zero && b != Slots.Zero)
            Terms.Add(new(source, a, b));
    }

    /// <summary>Closes the increment and returns its source, which may be one that exists already.</summary>
    public int Close()
    {
        int first = starts[Count];
        if (Terms.Count == first)
            return None;
        if (Terms.Count == first + 1 && Terms[first] is { A: Slots.One, B: Slots.One })
            return Terms[--Terms.Count].Source;
        return Columns + starts.Add(Terms.Count) - 1;
    }
}
