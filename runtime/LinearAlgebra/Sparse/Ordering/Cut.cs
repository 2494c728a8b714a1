using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

internal enum Side : byte
{
    Far,
    Near,
    Separator,
}

/// <summary>
/// Two halves of a connected graph and the separator between them, by the multilevel method of Karypis and Kumar: a coarse copy of
/// the graph is cut first, and the cut is improved on each finer one.
/// </summary>
internal sealed class Cut
{
    const int Coarsest = 100,
        Seeds = 6,
        MostPasses = 10;

    // How many moves may fail to pay before a pass is taken back to its best.
    const int Patience = 300;
    const double LargestHalf = 0.65;

    readonly WeightedGraph graph;
    readonly int[] weights = new int[3];

    // Of a vertex in the separator: how much lighter that gets if the vertex leaves, and its neighbours on the other side enter.
    readonly int[] gains;
    readonly PriorityQueue<int, int> candidates = new();
    readonly Stack<(int Vertex, Side Was)> moves = new();

    Cut(WeightedGraph graph, Side[] sides)
    {
        (this.graph, Sides, gains) = (graph, sides, new int[graph.Size]);
        for (int v = 0; v < sides.Length; v++)
            weights[(int)sides[v]] += graph.Weights[v];
        Side to = Weight(Side.Near) < Weight(Side.Far) ? Side.Near : Side.Far;
        for (int pass = 0, idle = 0; pass < MostPasses && idle < 2; pass++, to = Opposite(to))
            idle = Improve(to) ? 0 : idle + 1;
    }

    public Side[] Sides { get; }

    public static Cut Of(WeightedGraph graph, Random random)
    {
        if (
            graph.Size > Coarsest
            && graph.Coarsen(2 * graph.Total / Coarsest, random) is var (coarse, holders)
            && coarse.Size < 0.95 * graph.Size
        )
        {
            Side[] sides = Of(coarse, random).Sides;
            return new(graph, Array.ConvertAll(holders, holder => sides[holder]));
        }
        return Enumerable
            .Range(0, Seeds)
            .Select(_ => new Cut(graph, Grow(graph, random.Next(graph.Size))))
            .MinBy(cut => cut.Weight(Side.Separator))!;
    }

    public int Weight(Side side) => weights[(int)side];

    static Side Opposite(Side side) => side == Side.Near ? Side.Far : Side.Near;

    /// <summary>A breadth-first search, stopped halfway: its queue is the separator.</summary>
    static Side[] Grow(WeightedGraph graph, int seed)
    {
        var sides = new Side[graph.Size];
        var queue = new Queue<int>([seed]);
        sides[seed] = Side.Separator;
        for (
            int near = 0, far = graph.Total - graph.Weights[seed];
            near < far && queue.TryDequeue(out int v);
            near += graph.Weights[v]
        )
        {
            sides[v] = Side.Near;
            foreach (int u in graph[v])
            {
                if (sides[u] != Side.Far)
                    continue;
                (sides[u], far) = (Side.Separator, far - graph.Weights[u]);
                queue.Enqueue(u);
            }
        }
        return sides;
    }

    /// <summary>A pass of Fiduccia and Mattheyses, in which the separator gives way to one side. True if it got lighter.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool Improve(Side to)
    {
        Side from = Opposite(to);
        candidates.Clear();
        for (int v = 0; v < Sides.Length; v++)
        {
            if (Sides[v] == Side.Separator)
                Offer(v, from);
        }

        int before = Weight(Side.Separator),
            best = before;
        for (int idle = 0; idle++ < Patience && candidates.TryDequeue(out int v, out int loss); )
        {
            // An entry is out of date once the vertex's gain has changed.
            if (Sides[v] != Side.Separator || loss != -gains[v])
            {
                idle--;
                continue;
            }
            if (Weight(to) + graph.Weights[v] > LargestHalf * graph.Total)
                break;
            Release(v, to, from);
            if (Weight(Side.Separator) > best || (Weight(Side.Separator) == best && Weight(to) > Weight(from)))
                continue;
            (best, idle) = (Weight(Side.Separator), 0);
            moves.Clear();
        }
        while (moves.TryPop(out (int Vertex, Side Was) move))
            Put(move.Vertex, move.Was);
        return best < before;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Release(int vertex, Side to, Side from)
    {
        moves.Push((vertex, Put(vertex, to)));
        foreach (int entering in graph[vertex])
        {
            if (Sides[entering] != from)
                continue;
            moves.Push((entering, Put(entering, Side.Separator)));
            Offer(entering, from);
            foreach (int u in graph[entering])
            {
                if (Sides[u] == Side.Separator)
                    candidates.Enqueue(u, -(gains[u] += graph.Weights[entering]));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Offer(int vertex, Side from)
    {
        int gain = graph.Weights[vertex];
        foreach (int u in graph[vertex])
            gain -= Sides[u] == from ? graph.Weights[u] : 0;
        candidates.Enqueue(vertex, -(gains[vertex] = gain));
    }

    /// <summary>Returns the side that the vertex was on.</summary>
    Side Put(int vertex, Side side)
    {
        (Side was, Sides[vertex]) = (Sides[vertex], side);
        weights[(int)was] -= graph.Weights[vertex];
        weights[(int)side] += graph.Weights[vertex];
        return was;
    }
}
