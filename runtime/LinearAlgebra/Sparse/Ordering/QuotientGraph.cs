using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

internal enum VertexState : byte
{
    /// <summary>Not yet eliminated.</summary>
    Variable,

    /// <summary>Not yet eliminated, and set aside: others list it, but its own list is not kept up to date.</summary>
    Postponed,

    /// <summary>Eliminated. It stands for the clique of the vertices in its list.</summary>
    Element,

    /// <summary>Absorbed by an element, or merged into a variable.</summary>
    Absorbed,
}

/// <summary>A vertex of a <see cref="QuotientGraph"/>.</summary>
internal struct Vertex
{
    public VertexState State;

    /// <summary>Where its list is in the pool.</summary>
    public int Start;
    public int Length;

    /// <summary>How many elements a variable lists. They come before its variables.</summary>
    public int Elements;

    /// <summary>Of a variable, how many it stands for; of an element, the weight of its members that are not postponed.</summary>
    public int Weight;

    /// <summary>The last visit that reached it.</summary>
    public int Visit;

    // A variable and an element use these under different names, which keeps a vertex to half a cache line.
    int count;
    int scratch;

    public readonly bool IsUneliminated => State <= VertexState.Postponed;

    /// <summary>Of a variable, an estimate of its neighbours' weight.</summary>
    public int Degree
    {
        readonly get => count;
        set => count = value;
    }

    /// <summary>Of a variable, a hash of its list.</summary>
    public int Hash
    {
        readonly get => scratch;
        set => scratch = value;
    }

    /// <summary>Of an element, how many postponed vertices it holds.</summary>
    public int PostponedMembers
    {
        readonly get => count;
        set => count = value;
    }

    /// <summary>Of an element, its weight outside the newest element.</summary>
    public int WeightOutside
    {
        readonly get => scratch;
        set => scratch = value;
    }
}

/// <summary>The graph that is left during elimination, with each clique of fill held as one vertex.</summary>
internal sealed class QuotientGraph
{
    int used;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public QuotientGraph(Graph graph)
    {
        used = 2 * graph.Edges;
        long needed = (long)used + graph.Size;
        Pool = GC.AllocateUninitializedArray<int>((int)Math.Min(Array.MaxLength, needed + needed / 2));
        Array.Copy(graph.Neighbours, Pool, used);
        Vertices = new Vertex[graph.Size];
        for (int v = 0; v < graph.Size; v++)
        {
            ref Vertex vertex = ref Vertices[v];
            vertex.Start = graph.Starts[v];
            vertex.Length = graph[v].Length;
            vertex.Degree = vertex.Length;
            vertex.Weight = 1;
        }
    }

    public Vertex[] Vertices { get; }

    public int[] Pool { get; private set; }

    /// <summary>The number of the latest visit.</summary>
    public int Visit { get; private set; }

    /// <summary>A mark that no vertex has yet.</summary>
    public int BeginVisit() => ++Visit;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> List(in Vertex vertex) => Pool.AsSpan(vertex.Start, vertex.Length);

    /// <summary>Room for a new list of any length. It may move the other lists.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> BeginList()
    {
        if (Pool.Length - used < Vertices.Length)
            Compact();
        return Pool.AsSpan(used);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndList(ref Vertex owner, int length)
    {
        owner.Start = used;
        owner.Length = length;
        used += length;
    }

    /// <summary>The live lists never outgrow the original graph, so a pool of the same size leaves room.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Compact()
    {
        int[] pool = GC.AllocateUninitializedArray<int>(Pool.Length);
        used = 0;
        foreach (ref Vertex vertex in Vertices.AsSpan())
        {
            if (vertex.State == VertexState.Absorbed)
                continue;
            List(vertex).CopyTo(pool.AsSpan(used));
            vertex.Start = used;
            used += vertex.Length;
        }
        Pool = pool;
    }
}
