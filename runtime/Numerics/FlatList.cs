using System.Runtime.CompilerServices;

namespace QepGen.Numerics;

/// <summary>A list of values in one array, which can be changed in place and used as a stack.</summary>
/// <remarks>It has few members, since the first solve compiles each of them anew for each T.</remarks>
internal sealed class FlatList<T>
    where T : unmanaged
{
    const int FirstCapacity = 8;

    // A short list grows fourfold, to save copies, and a long one twofold, to save memory.
    const int LongList = 1 << 10;

    /// <summary>Lowering it drops the last items.</summary>
    public int Count;

    T[] items = [];

    public Span<T> Span => new(items, 0, Count);

    public ref T this[int index] => ref items[index];

    /// <summary>Returns the item's index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(T item)
    {
        if (Count == items.Length)
            Grow();
        items[Count] = item;
        return Count++;
    }

    public T Pop() => items[--Count];

    public T[] ToArray()
    {
        T[] copy = new T[Count];
        Array.Copy(items, copy, Count);
        return copy;
    }

    void Grow()
    {
        int capacity = Count < LongList ? Math.Max(FirstCapacity, 4 * Count) : 2 * Count;
        T[] larger = new T[capacity];
        if (Count > 0)
            Array.Copy(items, larger, Count);
        items = larger;
    }
}
