using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra;

namespace QepGen.Structure;

/// <summary>A list that may become very long. It grows a block at a time, so it leaves no garbage and little slack.</summary>
internal sealed class BlockList<T> where T : unmanaged
{
    const int Shift = 16, BlockSize = 1 << Shift, BlocksPerCheck = 64;

    T[][] blocks = [[]];
    int capacity;

    /// <summary>Lowering it drops the last items.</summary>
    public int Count { get; set; }

    public ref T this[int index] => ref blocks[index >> Shift][index & (BlockSize - 1)];

    /// <summary>Returns the item's index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(T item)
    {
        if (Count == capacity) Grow();
        this[Count] = item;
        return Count++;
    }

    /// <summary>The items in order, in arrays that hold nothing else.</summary>
    public T[][] ToBlocks()
    {
        (int full, int rest) = Math.DivRem(Count, BlockSize);
        T[][] result = blocks[..(rest == 0 ? full : full + 1)];
        if (rest > 0) result[full] = result[full][..rest];
        return result;
    }

    public T[] ToArray()
    {
        T[] all = GC.AllocateUninitializedArray<T>(Count);
        for (int first = 0; first < Count; first += BlockSize) blocks[first >> Shift].AsSpan(0, Math.Min(BlockSize, Count - first)).CopyTo(all.AsSpan(first));
        return all;
    }

    void Grow()
    {
        if (capacity < BlockSize)
        {
            Array.Resize(ref blocks[0], capacity = Math.Max(16, 4 * capacity));
            return;
        }
        int next = capacity >> Shift;
        if (capacity > int.MaxValue - BlockSize) throw new InsufficientMemoryException($"Its derivatives have more terms than a solver can index. {Advice.OnSize}");

        // Several lists grow side by side, so each asks for a few times its own share.
        if (next % BlocksPerCheck == 0) MemoryBudget.Require(4.0 * BlocksPerCheck * BlockSize * Unsafe.SizeOf<T>(), "The next part of its derivatives", Advice.OnSize);
        if (next == blocks.Length) Array.Resize(ref blocks, 2 * next);
        blocks[next] = GC.AllocateUninitializedArray<T>(BlockSize);
        capacity += BlockSize;
    }
}
