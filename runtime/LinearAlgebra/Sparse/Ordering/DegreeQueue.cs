using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

/// <summary>Vertices in one doubly linked list for each degree. Of equals, the last in is the first out.</summary>
internal sealed class DegreeQueue
{
    const int None = -1;

    readonly int[] heads;
    readonly (int Next, int Previous)[] links;
    int lowest;

    public DegreeQueue(int size)
    {
        heads = new int[size + 1];
        links = new (int, int)[size];
        Array.Fill(heads, None);
    }

    public int Count { get; private set; }

    /// <summary>A vertex of the lowest degree. The queue must not be empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Peek()
    {
        while (heads[lowest] == None)
            lowest++;
        return heads[lowest];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int vertex, int degree)
    {
        int head = heads[degree];
        links.At(vertex) = (head, None);
        heads[degree] = vertex;
        if (head != None)
            links.At(head).Previous = vertex;
        lowest = Math.Min(lowest, degree);
        Count++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(int vertex, int degree)
    {
        (int next, int previous) = links.At(vertex);
        if (next != None)
            links.At(next).Previous = previous;
        if (previous != None)
            links.At(previous).Next = next;
        else
            heads[degree] = next;
        Count--;
    }
}
