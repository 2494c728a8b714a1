using System.Runtime.CompilerServices;
using QepGen.Numerics;
using QepGen.Tape;

namespace QepGen.Derivatives;

/// <summary>A list that may become very long. It grows a block at a time, so it leaves no garbage and little slack.</summary>
/// <remarks>It has few members, since the first solve compiles each of them anew for each T.</remarks>
internal sealed class BlockList<T>
    where T : unmanaged
{
    // The first block grows to this size.
    const int BlockBits = 16;
    const int BlockSize = 1 << BlockBits;
    const int FirstCapacity = 16;

    const int BlocksPerCheck = 64;

    // Several lists grow side by side, so each asks for this many times its own share.
    const double ListsSideBySide = 4;

    /// <summary>Lowering it drops the last items.</summary>
    public int Count;

    T[][] blocks = [];
    int capacity;

    public ref T this[int index] => ref blocks[index >> BlockBits][index & (BlockSize - 1)];

    /// <summary>Returns the item's index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(T item)
    {
        if (Count == capacity)
            Grow();
        this[Count] = item;
        return Count++;
    }

    public T[] ToArray()
    {
        T[] all = new T[Count];
        for (int first = 0; first < Count; first += BlockSize)
            Array.Copy(blocks[first >> BlockBits], 0, all, first, Math.Min(BlockSize, Count - first));
        return all;
    }

    void Grow()
    {
        if (capacity >= BlockSize)
        {
            AddBlock();
            return;
        }
        T[] larger = new T[Math.Max(FirstCapacity, 4 * capacity)];
        if (capacity > 0)
            Array.Copy(blocks[0], larger, capacity);
        blocks = [larger];
        capacity = larger.Length;
    }

    void AddBlock()
    {
        if (capacity > int.MaxValue - BlockSize)
            throw new InsufficientMemoryException(
                $"Its derivatives have more terms than a solver can index. {Advice.OnSize}"
            );

        int next = capacity >> BlockBits;
        if (next % BlocksPerCheck == 0)
        {
            double bytes = ListsSideBySide * BlocksPerCheck * BlockSize * Unsafe.SizeOf<T>();
            MemoryBudget.Require(bytes, "The next part of its derivatives", Advice.OnSize);
        }
        if (next == blocks.Length)
            Array.Resize(ref blocks, 2 * next);
        blocks[next] = GC.AllocateUninitializedArray<T>(BlockSize);
        capacity += BlockSize;
    }
}
