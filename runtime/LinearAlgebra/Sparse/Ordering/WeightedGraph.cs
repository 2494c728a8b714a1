using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

/// <summary>A part of a graph, in which a vertex or an edge may stand for several.</summary>
internal sealed class WeightedGraph
{
    const int None = -1;

    // Vertices are matched in a random order within blocks of this many, which stay in the cache.
    const int ShuffledBlock = 2048;

    readonly int[] starts;
    readonly int[] neighbours;
    readonly int[] edgeWeights;

    WeightedGraph(int size, int mostNeighbours, int total)
    {
        starts = new int[size + 1];
        neighbours = GC.AllocateUninitializedArray<int>(mostNeighbours);
        edgeWeights = GC.AllocateUninitializedArray<int>(mostNeighbours);
        Weights = new int[size];
        Total = total;
    }

    public int Size => Weights.Length;

    public int[] Weights { get; }

    /// <summary>The sum of the vertices' weights.</summary>
    public int Total { get; }

    public ReadOnlySpan<int> this[int vertex]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => neighbours.AsSpan(starts[vertex], starts[vertex + 1] - starts[vertex]);
    }

    /// <param name="graph">The whole.</param>
    /// <param name="vertices">Those of the part.</param>
    /// <param name="places">For each of them its place in that list, and a negative number for their other neighbours.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static WeightedGraph Of(Graph graph, ReadOnlySpan<int> vertices, int[] places)
    {
        int most = 0;
        foreach (int v in vertices)
            most += graph[v].Length;
        var part = new WeightedGraph(vertices.Length, most, vertices.Length);
        Array.Fill(part.Weights, 1);
        Array.Fill(part.edgeWeights, 1);

        int end = 0;
        for (int k = 0; k < vertices.Length; k++)
        {
            foreach (int u in graph[vertices[k]])
            {
                if (places[u] >= 0)
                    part.neighbours[end++] = places[u];
            }
            part.starts[k + 1] = end;
        }
        return part;
    }

    /// <summary>Merges pairs of vertices along their heaviest edges, and says which coarse vertex holds each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (WeightedGraph Coarse, int[] Holders) Coarsen(int heaviest, Random random)
    {
        int[] mates = Match(heaviest, random);
        int[] holders = new int[Size];
        int count = 0;
        for (int v = 0; v < Size; v++)
            holders[v] = mates[v] >= v ? count++ : holders[mates[v]];

        var coarse = new WeightedGraph(count, starts[Size], Total);
        int[] listedAt = new int[count];
        Array.Fill(listedAt, None);
        for (int v = 0; v < Size; v++)
        {
            if (mates[v] < v)
                continue;
            coarse.starts[holders[v] + 1] = coarse.starts[holders[v]];
            MergeInto(coarse, v, holders, listedAt);
            if (mates[v] != v)
                MergeInto(coarse, mates[v], holders, listedAt);
        }
        return (coarse, holders);
    }

    /// <summary>Adds a vertex and its edges to its holder, whose list is the last so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void MergeInto(WeightedGraph coarse, int vertex, int[] holders, int[] listedAt)
    {
        int holder = holders[vertex];
        int first = coarse.starts[holder];
        int end = coarse.starts[holder + 1];
        coarse.Weights[holder] += Weights[vertex];
        for (int e = starts[vertex]; e < starts[vertex + 1]; e++)
        {
            int other = holders[neighbours[e]];
            if (other == holder)
                continue;
            if (listedAt[other] >= first)
            {
                coarse.edgeWeights[listedAt[other]] += edgeWeights[e];
                continue;
            }
            listedAt[other] = end;
            coarse.neighbours[end] = other;
            coarse.edgeWeights[end++] = edgeWeights[e];
        }
        coarse.starts[holder + 1] = end;
    }

    /// <summary>Heavy-edge matching. A vertex that finds no mate is its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int[] Match(int heaviest, Random random)
    {
        int[] mates = new int[Size];
        int[] turns = [.. Enumerable.Range(0, Size)];
        Array.Fill(mates, None);
        for (int first = 0; first < Size; first += ShuffledBlock)
            random.Shuffle(turns.AsSpan(first, Math.Min(ShuffledBlock, Size - first)));
        foreach (int v in turns)
        {
            if (mates[v] != None)
                continue;
            int mate = v;
            int heaviestEdge = 0;
            for (int e = starts[v]; e < starts[v + 1]; e++)
            {
                int u = neighbours[e];
                if (edgeWeights[e] <= heaviestEdge || mates[u] != None || Weights[u] + Weights[v] > heaviest)
                    continue;
                mate = u;
                heaviestEdge = edgeWeights[e];
            }
            mates[v] = mate;
            mates[mate] = v;
        }
        return mates;
    }
}
