using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

internal enum Side : byte
{
    Far,
    Near,
    Separator,
}

/// <summary>
/// Two halves of a connected graph and the separator between them, by the multilevel method of Karypis and Kumar: a
/// coarse copy of the graph is cut first, and the cut is improved on each finer one.
/// </summary>
internal sealed class VertexSeparator
{
    // Coarsening stops at this size, or once it keeps more than this share of the vertices.
    const int Coarsest = 100;
    const double LeastShrinking = 0.95;

    // The tries on the coarsest graph, and the passes of improvement on each.
    const int Seeds = 6;
    const int MostPasses = 10;

    // How many moves may fail to pay before a pass is taken back to its best.
    const int Patience = 300;
    const double LargestHalf = 0.65;

    readonly WeightedGraph graph;
    readonly int[] weights = new int[3];

    // Of a vertex in the separator: how much lighter that gets if the vertex leaves, and its neighbours on the other
    // side enter.
    readonly int[] gains;
    readonly PriorityQueue<int, int> candidates = new();
    readonly Stack<(int Vertex, Side Was)> moves = new();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    VertexSeparator(WeightedGraph graph, Side[] sides)
    {
        this.graph = graph;
        Sides = sides;
        gains = new int[graph.Size];
        for (int v = 0; v < sides.Length; v++)
            weights[(int)sides[v]] += graph.Weights[v];

        // The passes alternate between the sides, until one in each direction has failed.
        Side to = Weight(Side.Near) < Weight(Side.Far) ? Side.Near : Side.Far;
        int failures = 0;
        for (int pass = 0; pass < MostPasses && failures < 2; pass++)
        {
            failures = Improve(to) ? 0 : failures + 1;
            to = Opposite(to);
        }
    }

    public Side[] Sides { get; }

    public static VertexSeparator Of(WeightedGraph graph, Random random)
    {
        if (graph.Size > Coarsest)
        {
            (WeightedGraph coarse, int[] holders) = graph.Coarsen(heaviest: 2 * graph.Total / Coarsest, random);
            if (coarse.Size < LeastShrinking * graph.Size)
            {
                Side[] sides = Of(coarse, random).Sides;
                return new(graph, Array.ConvertAll(holders, holder => sides[holder]));
            }
        }
        return Enumerable
            .Range(0, Seeds)
            .Select(_ => new VertexSeparator(graph, Grow(graph, random.Next(graph.Size))))
            .MinBy(separator => separator.Weight(Side.Separator))!;
    }

    public int Weight(Side side) => weights[(int)side];

    static Side Opposite(Side side) => side == Side.Near ? Side.Far : Side.Near;

    /// <summary>A breadth-first search, stopped halfway: its queue is the separator.</summary>
    static Side[] Grow(WeightedGraph graph, int seed)
    {
        var sides = new Side[graph.Size];
        var queue = new Queue<int>([seed]);
        sides[seed] = Side.Separator;
        int near = 0;
        int far = graph.Total - graph.Weights[seed];
        while (near < far && queue.TryDequeue(out int v))
        {
            sides[v] = Side.Near;
            near += graph.Weights[v];
            foreach (int u in graph[v])
            {
                if (sides[u] != Side.Far)
                    continue;
                sides[u] = Side.Separator;
                far -= graph.Weights[u];
                queue.Enqueue(u);
            }
        }
        return sides;
    }

    /// <summary>The first vertex of the separator from this one on, or −1. Bytes are searched a vector at a time.</summary>
    int NextInSeparator(int first)
    {
        int offset = MemoryMarshal.AsBytes(Sides.AsSpan(first)).IndexOf((byte)Side.Separator);
        return offset < 0 ? -1 : first + offset;
    }

    /// <summary>A pass of Fiduccia and Mattheyses, in which the separator gives way to one side. True if it got lighter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool Improve(Side to)
    {
        Side from = Opposite(to);
        candidates.Clear();
        for (int v = NextInSeparator(0); v >= 0; v = NextInSeparator(v + 1))
            Offer(v, from);

        int before = Weight(Side.Separator);
        int best = before;
        int failures = 0;
        while (failures < Patience && candidates.TryDequeue(out int v, out int loss))
        {
            bool isOutdated = Sides[v] != Side.Separator || loss != -gains[v];
            if (isOutdated)
                continue;
            if (Weight(to) + graph.Weights[v] > LargestHalf * graph.Total)
                break;

            Release(v, to, from);
            int weight = Weight(Side.Separator);
            bool isBetter = weight < best || (weight == best && Weight(to) <= Weight(from));
            failures = isBetter ? 0 : failures + 1;
            if (!isBetter)
                continue;
            best = weight;
            moves.Clear();
        }
        while (moves.TryPop(out (int Vertex, Side Was) move))
            Put(move.Vertex, move.Was);
        return best < before;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Release(int vertex, Side to, Side from)
    {
        Move(vertex, to);
        foreach (int entering in graph[vertex])
        {
            if (Sides[entering] != from)
                continue;
            Move(entering, Side.Separator);
            Offer(entering, from);
            foreach (int u in graph[entering])
            {
                if (Sides[u] != Side.Separator)
                    continue;
                gains[u] += graph.Weights[entering];
                candidates.Enqueue(u, -gains[u]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Offer(int vertex, Side from)
    {
        int gain = graph.Weights[vertex];
        foreach (int u in graph[vertex])
            gain -= Sides[u] == from ? graph.Weights[u] : 0;
        gains[vertex] = gain;
        candidates.Enqueue(vertex, -gain);
    }

    /// <summary>Puts a vertex on a side, in a way that can be taken back.</summary>
    void Move(int vertex, Side side)
    {
        moves.Push((vertex, Sides[vertex]));
        Put(vertex, side);
    }

    void Put(int vertex, Side side)
    {
        weights[(int)Sides[vertex]] -= graph.Weights[vertex];
        weights[(int)side] += graph.Weights[vertex];
        Sides[vertex] = side;
    }
}
