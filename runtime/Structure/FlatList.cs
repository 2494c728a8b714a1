using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra;

namespace QepGen.Structure;

/// <summary>A list of values that can be changed in place, and that asks before it takes much memory.</summary>
internal sealed class FlatList<T>(int capacity = 0) where T : unmanaged
{
    T[] items = capacity == 0 ? [] : Allocate(capacity);

    /// <summary>Lowering it drops the last items.</summary>
    public int Count { get; set; }

    public Span<T> Span => items.AsSpan(0, Count);

    public ref T this[int index] => ref items[index];

    /// <summary>Returns the item's index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(T item)
    {
        if (Count == items.Length) Grow();
        items[Count] = item;
        return Count++;
    }

    public T Pop() => items[--Count];

    public T[] ToArray()
    {
        if (Count == items.Length) return items;
        T[] copy = Allocate(Count);
        Span.CopyTo(copy);
        return copy;
    }

    void Grow()
    {
        T[] larger = Allocate(Math.Max(16, 2L * Count));
        Span.CopyTo(larger);
        items = larger;
    }

    static T[] Allocate(long count)
    {
        if (count > Array.MaxLength) throw new InsufficientMemoryException("Its derivatives have more terms than an array can hold.");
        MemoryBudget.Require((double)count * Unsafe.SizeOf<T>(), "The next part of its derivatives", Advice.OnSize);
        return GC.AllocateUninitializedArray<T>((int)count);
    }
}
