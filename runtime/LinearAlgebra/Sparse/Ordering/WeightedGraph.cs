using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

/// <summary>A part of a graph, in which a vertex or an edge may stand for several.</summary>
internal sealed class WeightedGraph
{
    readonly int[] starts,
        neighbours,
        strengths;

    WeightedGraph(int size, int mostNeighbours, int total) =>
        (starts, Weights, neighbours, strengths, Total) = (
            new int[size + 1],
            new int[size],
            new int[mostNeighbours],
            new int[mostNeighbours],
            total
        );

    public int Size => Weights.Length;

    public int[] Weights { get; }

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
        int most = 0,
            end = 0;
        foreach (int v in vertices)
            most += graph[v].Length;
        var part = new WeightedGraph(vertices.Length, most, vertices.Length);
        Array.Fill(part.Weights, 1);
        Array.Fill(part.strengths, 1);
        for (int k = 0; k < vertices.Length; part.starts[++k] = end)
        {
            foreach (int u in graph[vertices[k]])
            {
                if (places[u] >= 0)
                    part.neighbours[end++] = places[u];
            }
        }
        return part;
    }

    /// <summary>Merges pairs of vertices along their strongest edges, and says which coarse vertex holds each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (WeightedGraph Coarse, int[] Holders) Coarsen(int heaviest, Random random)
    {
        int[] mates = Match(heaviest, random),
            holders = new int[Size];
        int count = 0,
            end = 0;
        for (int v = 0; v < Size; v++)
            holders[v] = mates[v] >= v ? count++ : holders[mates[v]];

        var coarse = new WeightedGraph(count, starts[Size], Total);
        int[] listedAt = new int[count];
        Array.Fill(listedAt, -1);
        for (int v = 0; v < Size; v++)
        {
            if (mates[v] < v)
                continue;
            (int holder, int first) = (holders[v], end);
            for (int member = v; member >= 0; member = member == mates[v] ? -1 : mates[v])
            {
                coarse.Weights[holder] += Weights[member];
                for (int e = starts[member]; e < starts[member + 1]; e++)
                {
                    int other = holders[neighbours[e]];
                    if (other == holder)
                        continue;
                    if (listedAt[other] < first)
                        coarse.neighbours[listedAt[other] = end++] = other;
                    coarse.strengths[listedAt[other]] += strengths[e];
                }
            }
            coarse.starts[holder + 1] = end;
        }
        return (coarse, holders);
    }

    // A vertex that finds no mate is its own.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int[] Match(int heaviest, Random random)
    {
        int[] mates = new int[Size],
            turns = [.. Enumerable.Range(0, Size)];
        Array.Fill(mates, -1);
        random.Shuffle(turns);
        foreach (int v in turns)
        {
            if (mates[v] >= 0)
                continue;
            (int mate, int strongest) = (v, 0);
            for (int e = starts[v]; e < starts[v + 1]; e++)
            {
                int u = neighbours[e];
                if (strengths[e] > strongest && mates[u] < 0 && Weights[u] + Weights[v] <= heaviest)
                    (mate, strongest) = (u, strengths[e]);
            }
            (mates[v], mates[mate]) = (mate, v);
        }
        return mates;
    }
}
