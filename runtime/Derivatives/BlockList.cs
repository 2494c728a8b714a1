using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.Derivatives;

/// <summary>A list that may become very long. It grows a block at a time, so it leaves no garbage and little slack.</summary>
/// <remarks>The first solve compiles every member, and every generic helper that it calls, anew for each T. So there are few.</remarks>
internal sealed class BlockList<T>
    where T : unmanaged
{
    const int Shift = 16,
        BlockSize = 1 << Shift,
        BlocksPerCheck = 64;

    /// <summary>Lowering it drops the last items.</summary>
    public int Count;

    T[][] blocks = [];
    int capacity;

    public ref T this[int index] => ref blocks[index >> Shift][index & (BlockSize - 1)];

    /// <summary>Returns the item's index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Add(T item)
    {
        if (Count == capacity)
            Grow();
        blocks[Count >> Shift][Count & (BlockSize - 1)] = item;
        return Count++;
    }

    /// <summary>The items in order, in arrays that hold nothing else.</summary>
    public T[][] ToBlocks()
    {
        int full = Count >> Shift,
            rest = Count & (BlockSize - 1);
        T[][] result = new T[rest == 0 ? full : full + 1][];
        Array.Copy(blocks, result, full);
        if (rest > 0)
            Array.Copy(blocks[full], result[full] = new T[rest], rest);
        return result;
    }

    public T[] ToArray()
    {
        T[] all = new T[Count];
        for (int first = 0; first < Count; first += BlockSize)
            Array.Copy(blocks[first >> Shift], 0, all, first, Math.Min(BlockSize, Count - first));
        return all;
    }

    void Grow()
    {
        if (capacity >= BlockSize)
        {
            AddBlock();
            return;
        }
        T[] larger = new T[Math.Max(16, 4 * capacity)];
        if (capacity > 0)
            blocks[0].CopyTo(larger, 0);
        (blocks, capacity) = ([larger], larger.Length);
    }

    void AddBlock()
    {
        int next = capacity >> Shift;
        if (capacity > int.MaxValue - BlockSize)
            throw new InsufficientMemoryException(
                $"Its derivatives have more terms than a solver can index. {Advice.OnSize}"
            );

        // Several lists grow side by side, so each asks for a few times its own share.
        if (next % BlocksPerCheck == 0)
            MemoryBudget.Require(
                4.0 * BlocksPerCheck * BlockSize * Unsafe.SizeOf<T>(),
                "The next part of its derivatives",
                Advice.OnSize
            );
        if (next == blocks.Length)
            Array.Resize(ref blocks, 2 * next);
        blocks[next] = GC.AllocateUninitializedArray<T>(BlockSize);
        capacity += BlockSize;
    }
}
