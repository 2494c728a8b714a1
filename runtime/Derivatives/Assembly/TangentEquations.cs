namespace QepGen.Derivatives.Assembly;

/// <summary>A tangent times the values in two slots.</summary>
internal readonly struct TangentTerm(int tangent, int left, int right)
{
    public readonly int Tangent = tangent;
    public readonly int Left = left;
    public readonly int Right = right;
}

/// <summary>
/// The linearised model before any elimination. The first tangents are the matrix's columns, dx and dλ. Each later one has an
/// equation, which gives it as a linear combination of earlier ones. One equation is open at a time.
/// </summary>
internal sealed class TangentEquations
{
    /// <summary>The tangent that is always 0.</summary>
    public const int Zero = -1;

    /// <summary>Equation k defines the tangent <see cref="Columns"/> + k.</summary>
    public readonly int Columns;

    public readonly BlockList<TangentTerm> Terms = new();

    readonly BlockList<int> starts = new();

    public TangentEquations(int columns)
    {
        Columns = columns;
        starts.Add(0);
    }

    public int Count => starts.Count - 1;

    /// <summary>The range of an equation's <see cref="Terms"/>.</summary>
    public IndexRange this[int equation] => new(starts[equation], starts[equation + 1]);

    /// <summary>Adds a term to the equation that is open.</summary>
    public void Add(int tangent, int left, int right = Slots.One)
    {
        if (tangent != Zero && left != Slots.Zero && right != Slots.Zero)
            Terms.Add(new(tangent, left, right));
    }

    /// <summary>Closes the equation and returns its tangent, which may be one that exists already.</summary>
    public int Close()
    {
        int first = starts[Count];
        if (Terms.Count == first)
            return Zero;

        TangentTerm term = Terms[first];
        bool isCopy = Terms.Count == first + 1 && term.Left == Slots.One && term.Right == Slots.One;
        if (isCopy)
        {
            Terms.Count--;
            return term.Tangent;
        }
        starts.Add(Terms.Count);
        return Columns + Count - 1;
    }
}
