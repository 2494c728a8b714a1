using System.ComponentModel;
using QepGen.Tape;

namespace QepGen.Generated;

/// <summary>
/// The point, or a parameter, as a value of the user's own type. The point is read only once. Its members
/// are numbered in order of declaration, and a collection that is the whole point counts as its own only member.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class NamedPoint
{
    private protected NamedPoint() { }

    /// <summary>The number of doubles.</summary>
    public int Count => Values.Length;

    /// <summary>The doubles of the user's value, in order.</summary>
    public double[] Values { get; private protected set; } = [];

    /// <summary>The default start.</summary>
    internal double[] Start => Values;

    internal bool IsOpen => Offsets.Length > 0;

    /// <summary>The user's <c>[Bounds]</c> method.</summary>
    internal abstract Delegate? BoundsMethod { get; }

    /// <summary>The position of each member's first variable, and then the number of them all.</summary>
    private protected int[] Offsets { get; set; } = [];

    /// <summary>The position of a member's first variable.</summary>
    public int First(int member) => Offsets[member];

    /// <summary>Reads a parameter anew, and returns the number of its doubles.</summary>
    /// <param name="model">The user's class, for messages.</param>
    public int Recount(Type model)
    {
        Open(model);
        return Count;
    }

    /// <summary>Whether this is one of the objects that hold the numbers of the user's value, as it is now.</summary>
    public bool Holds(object? part) => part is not null && Objects().Contains(part);

    /// <summary>All those objects.</summary>
    internal abstract IReadOnlySet<object> Objects();

    /// <summary>Reads the user's value, whatever shape it has now.</summary>
    /// <param name="model">The user's class, for messages.</param>
    /// <exception cref="ArgumentException">The value holds a null, or an object twice.</exception>
    /// <exception cref="InvalidOperationException">The user's code threw.</exception>
    internal abstract void Open(Type model);

    /// <summary>Asks for the user's value again, and throws unless it has the shape that it had. Returns its numbers.</summary>
    /// <exception cref="InvalidOperationException">The shape has changed, or the user's code threw.</exception>
    internal abstract double[] RequireSameShape();

    /// <summary>Such as "Output[coal][17]".</summary>
    internal abstract string NameOf(int variable);

    /// <summary>A new value of the user's type with these numbers.</summary>
    internal abstract object MakeObject(ReadOnlySpan<double> x);

    /// <summary>Writes the bounds that the attributes give.</summary>
    internal abstract void WriteBounds(Interval bounds, Span<double> lower, Span<double> upper);

    /// <summary>The user's <c>[Bounds]</c> method on flat spans, for one thread; null if there is none.</summary>
    /// <param name="target">Another instance of the user's class to call it on.</param>
    internal abstract BoundsSetter? FlatBounds(object? target = null);

    /// <summary>Adds the indices and keys of each of a member's variables, the outermost to the first set.</summary>
    internal abstract void ListKeys(int member, ReadOnlySpan<IndexSet?> sets);

    /// <summary>Adds a member's first indices or keys to the set, and the number of variables under each to the sizes.</summary>
    internal abstract void Split(int member, IndexSet keys, List<int> sizes);
}
