using System.ComponentModel;
using QepGen.Tape;

namespace QepGen.Generated;

/// <summary>
/// How a type of the user's holds variables. Generated code puts one together for the whole type, so that nothing needs reflection.
/// A <i>twin</i> is a value of that type in which each double holds its own position.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class Shape<T>
{
    private protected Shape() { }

    /// <summary>Counts the variables of a value that the user made, and finds what would make their positions ambiguous.</summary>
    internal abstract ShapeFault? Inspect(T value, Inspection inspection);

    /// <summary>The number of variables in a value that has passed the inspection.</summary>
    internal abstract int Count(T value);

    /// <summary>A value like the pattern with the next numbers in it. It is the old one if that belongs to the writer.</summary>
    internal abstract T Write(T pattern, T old, ref NumberWriter writer);

    /// <summary>Copies each number to the position that the twin has for the same indices and keys.</summary>
    internal abstract ShapeFault? Read(T value, T twin, ref NumberReader reader);

    /// <summary>The way to a position, such as ".Output[coal][17]"; null if the twin does not hold it.</summary>
    internal abstract string? PathTo(T twin, int position);

    /// <summary>Writes the bounds of the twin's variables, which are these unless a member has its own.</summary>
    internal abstract void WriteBounds(T twin, Interval bounds, Span<double> lower, Span<double> upper);

    /// <summary>Adds each variable's indices and keys, the outermost to the first set. Returns the number of variables.</summary>
    internal abstract int ListKeys(T twin, ReadOnlySpan<IndexSet?> sets);

    /// <summary>Adds each first index or key to the set, and the number of variables under it to the sizes.</summary>
    internal abstract void Split(T twin, IndexSet keys, List<int> sizes);
}
