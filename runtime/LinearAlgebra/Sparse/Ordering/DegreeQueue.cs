using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

/// <summary>Vertices in one doubly linked list for each degree. Of equals, the last in is the first out.</summary>
internal sealed class DegreeQueue
{
    readonly int[] heads,
        next,
        previous;
    int lowest;

    public DegreeQueue(int size)
    {
        (heads, next, previous) = (new int[size + 1], new int[size], new int[size]);
        Array.Fill(heads, -1);
    }

    public int Count { get; private set; }

    /// <summary>A vertex of the lowest degree. The queue must not be empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Peek()
    {
        while (heads[lowest] < 0)
            lowest++;
        return heads[lowest];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int vertex, int degree)
    {
        int head = heads[degree];
        (next[vertex], previous[vertex], heads[degree]) = (head, -1, vertex);
        if (head >= 0)
            previous[head] = vertex;
        lowest = Math.Min(lowest, degree);
        Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int vertex, int degree)
    {
        int after = next[vertex],
            before = previous[vertex];
        if (after >= 0)
            previous[after] = before;
        if (before >= 0)
            next[before] = after;
        else
            heads[degree] = after;
        Count--;
    }
}
