using System.Runtime.CompilerServices;

namespace QepGen.Derivatives;

/// <summary>A list of values in one array, which can be changed in place and used as a stack.</summary>
/// <remarks>The first solve compiles every member, and every generic helper that it calls, anew for each T. So there are few.</remarks>
internal sealed class FlatList<T>
    where T : unmanaged
{
    /// <summary>Lowering it drops the last items.</summary>
    public int Count;

    T[] items = new T[4];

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

    void Grow()
    {
        T[] larger = new T[Count < 1 << 10 ? 4 * Count : 2 * Count];
        items.CopyTo(larger, 0);
        items = larger;
    }
}
