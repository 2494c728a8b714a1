using System.Runtime.CompilerServices;

namespace QepGen.Structure;

/// <summary>A list of values in one array, which can be changed in place and used as a stack.</summary>
internal sealed class FlatList<T> where T : unmanaged
{
    T[] items = [];

    /// <summary>Lowering it drops the last items.</summary>
    public int Count { get; set; }

    public Span<T> Span => items.AsSpan(0, Count);

    public ref T this[int index] => ref items[index];

    /// <summary>Returns the item's index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(T item)
    {
        if (Count == items.Length) Array.Resize(ref items, Math.Max(8, 2 * Count));
        items[Count] = item;
        return Count++;
    }

    public T Pop() => items[--Count];
}
