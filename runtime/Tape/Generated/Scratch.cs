using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace QepGen.Generated;

/// <summary>Stands in for the user's temporary arrays. It grows while the pattern is recorded, so a kernel never allocates.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Scratch
{
    double[] values = [];
    int[] inputs = [];
    long[] stack = [];
    int used;
    int stackUsed;

    internal Scratch() { }

    /// <summary>The elements' values, for a kernel.</summary>
    public double[] Values => values;

    /// <summary>The elements as inputs, for the pattern.</summary>
    public int[] Inputs => inputs;

    /// <summary>Frees everything.</summary>
    public void Release()
    {
        used = 0;
        stackUsed = 0;
    }

    /// <summary>Reserves zeroed <see cref="Values"/>, and returns their offset.</summary>
    public int ReserveValues(int count)
    {
        int offset = Reserve(count);
        values.AsSpan(offset, count).Clear();
        return offset;
    }

    /// <summary>Reserves constant <see cref="Inputs"/>, and returns their offset.</summary>
    public int ReserveInputs(int count)
    {
        int offset = Reserve(count);
        inputs.AsSpan(offset, count).Fill(Pattern.None);
        return offset;
    }

    /// <summary>Replaces a <c>stackalloc</c> of data, which would overflow the stack once its method is inlined into a loop.</summary>
    public Span<T> Stack<T>(int count)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        long bytes = (long)count * Unsafe.SizeOf<T>();
        int words = checked((int)((bytes + sizeof(long) - 1) / sizeof(long)));
        int offset = stackUsed;
        stackUsed = checked(offset + words);

        // Spans given out earlier keep the old array alive, so nothing is copied.
        if (stackUsed > stack.Length)
            stack = new long[Math.Max(stackUsed, 2 * stack.Length)];
        Span<long> memory = stack.AsSpan(offset, words);
        memory.Clear();
        return MemoryMarshal.Cast<long, T>(memory)[..count];
    }

    /// <summary>The same, with an initializer.</summary>
    public Span<T> Stack<T>(ReadOnlySpan<T> elements)
        where T : unmanaged
    {
        Span<T> memory = Stack<T>(elements.Length);
        elements.CopyTo(memory);
        return memory;
    }

    int Reserve(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        int offset = used;
        used = checked(offset + count);
        if (used > values.Length)
        {
            int capacity = Math.Max(used, 2 * values.Length);
            Array.Resize(ref values, capacity);
            Array.Resize(ref inputs, capacity);
        }
        return offset;
    }
}
