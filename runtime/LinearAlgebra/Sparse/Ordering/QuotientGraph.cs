using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

internal enum Role : byte
{
    /// <summary>Not yet eliminated.</summary>
    Variable,

    /// <summary>Not yet eliminated, and set aside: others list it, but its own list is not kept up to date.</summary>
    Sleeper,

    /// <summary>Eliminated; it stands for the clique of the vertices in its list.</summary>
    Element,

    /// <summary>Absorbed by an element, or merged into a variable.</summary>
    Gone,
}

/// <summary>The graph that is left during elimination, with each clique of fill held as one vertex.</summary>
internal sealed class QuotientGraph
{
    int used;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public QuotientGraph(Graph graph)
    {
        used = 2 * graph.Edges;
        Pool = new int[Capacity(used + (long)graph.Size)];
        Array.Copy(graph.Neighbours, Pool, used);
        Vertices = new Vertex[graph.Size];
        for (int v = 0; v < graph.Size; v++)
            Vertices[v] = new Vertex
            {
                Start = graph.Starts[v],
                Length = graph[v].Length,
                Degree = graph[v].Length,
                Weight = 1,
            };
    }

    public Vertex[] Vertices { get; }

    public int[] Pool { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> List(in Vertex vertex) => Pool.AsSpan(vertex.Start, vertex.Length);

    /// <summary>Room for a new list of any length. It may move the other lists.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<int> BeginList()
    {
        if (Pool.Length - used < Vertices.Length)
            Collect();
        return Pool.AsSpan(used);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void EndList(ref Vertex owner, int length)
    {
        (owner.Start, owner.Length) = (used, length);
        used += length;
    }

    static int Capacity(long needed) => (int)Math.Min(Array.MaxLength, needed + needed / 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Collect()
    {
        // The live lists never outgrow the original graph, so a pool of the same size leaves room.
        int[] pool = new int[Pool.Length];
        used = 0;
        foreach (ref Vertex vertex in Vertices.AsSpan())
        {
            if (vertex.Role == Role.Gone)
                continue;
            List(vertex).CopyTo(pool.AsSpan(used));
            vertex.Start = used;
            used += vertex.Length;
        }
        Pool = pool;
    }

    internal struct Vertex
    {
        public Role Role;

        /// <summary>Where its list is in the pool. A variable lists its elements first.</summary>
        public int Start,
            Length,
            Elements;

        /// <summary>Of a variable, how many it stands for; of an element, the weight of its members that are awake.</summary>
        public int Weight;

        /// <summary>Of a variable, an estimate of its neighbours' weight; of an element, how many sleepers it holds.</summary>
        public int Degree;

        /// <summary>The last visit that reached it.</summary>
        public int Visit;

        /// <summary>Of an element, its weight outside the newest element; of a variable, a hash of its list.</summary>
        public int Scratch;
    }
}
