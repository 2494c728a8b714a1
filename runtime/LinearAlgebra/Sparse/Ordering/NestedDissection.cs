using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

/// <summary>How nested dissection finds its separators.</summary>
internal enum Separators
{
    /// <summary>
    /// George and Liu's: a level of a breadth-first search. It is quick, beats minimum degree on large meshes, and is poor
    /// on much else.
    /// </summary>
    LevelSets,

    /// <summary>
    /// A <see cref="VertexSeparator"/>. It takes several times as long, and finds the narrow places of any graph, such as
    /// the prices between the firms of a network.
    /// </summary>
    Multilevel,
}

/// <summary>Cuts a graph in two, and each half likewise, a slice at a time. What is left is for minimum degree to order.</summary>
internal sealed class NestedDissection
{
    // A part no larger is not cut.
    const int SmallPartForLevels = 48;
    const int SmallPartForMultilevel = 1000;

    // Nor is one whose separator would take more than the first share of it, or would leave a half of less than the
    // second. That bounds the depth of the cuts.
    const double WidestSeparator = 0.2;
    const double SmallestHalf = 0.1;

    // The vertices of the parts that one slice cuts.
    const int SliceWork = 1 << 14;

    // In place of a vertex's level.
    const int Unreached = -1;
    const int Removed = -2;

    readonly Graph graph;
    readonly Separators method;
    readonly Random random = new(0);

    // Each part is a range of the members.
    readonly int[] members;
    readonly Stack<(int Start, int Count)> parts = [];

    // A search lists the vertices that it reaches, level by level.
    readonly int[] levels;
    readonly int[] reached;
    readonly List<int> levelStarts = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public NestedDissection(Graph graph, Separators method)
    {
        this.graph = graph;
        this.method = method;
        members = new int[graph.Size];
        levels = new int[graph.Size];
        reached = new int[graph.Size];

        int count = 0;
        int denseDegree = graph.DenseDegree;
        for (int v = 0; v < graph.Size; v++)
        {
            if (graph[v].Length > denseDegree)
                Remove(v);
            else
                members[count++] = v;
        }
        parts.Push((0, count));
    }

    /// <summary>
    /// Once <see cref="Advance"/> has returned false: the separators, each after those of its halves, and then the dense
    /// vertices.
    /// </summary>
    public List<int> Last { get; } = [];

    /// <summary>Does a slice of the work, and returns whether any is left.</summary>
    public bool Advance()
    {
        int smallPart = method == Separators.LevelSets ? SmallPartForLevels : SmallPartForMultilevel;
        for (int work = 0; work < SliceWork; )
        {
            if (!parts.TryPop(out (int Start, int Count) part))
            {
                Last.Reverse();
                return false;
            }
            work += part.Count + 1;
            Span<int> vertices = members.AsSpan(part.Start, part.Count);
            if (vertices.Length <= smallPart || SplitComponents(part.Start, vertices) > 1)
                continue;
            if (method == Separators.LevelSets)
                BisectAtLevel(part.Start, vertices);
            else
                BisectMultilevel(part.Start, vertices);
        }
        return true;
    }

    /// <summary>Lists the vertices by component and returns their number. If there are several, each becomes a part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int SplitComponents(int start, Span<int> vertices)
    {
        foreach (int v in vertices)
            levels[v] = Unreached;
        int end = 0;
        int components = 0;
        foreach (int v in vertices)
        {
            if (levels[v] != Unreached)
                continue;
            int first = end;
            end = Search(v, first);
            components++;
            if (end - first < vertices.Length)
                parts.Push((start + first, end - first));
        }
        reached.AsSpan(0, end).CopyTo(vertices);
        return components;
    }

    /// <summary>Cuts a connected part that has just been searched. It tries also the searches from that one's end and middle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void BisectAtLevel(int start, Span<int> vertices)
    {
        LevelCut best = BestLevel(vertices.Length);
        foreach (int root in (ReadOnlySpan<int>)[reached[vertices.Length - 1], reached[levelStarts[best.Level]]])
        {
            SearchAgain(root, vertices);
            LevelCut other = BestLevel(vertices.Length);
            if (other.Cost < best.Cost)
                best = other;
        }
        if (double.IsInfinity(best.Cost))
            return;
        if (reached[0] != best.Root)
            SearchAgain(best.Root, vertices);

        // A vertex of the level that has no neighbour in the next joins the near half.
        int near = levelStarts[best.Level];
        int farStart = levelStarts[best.Level + 1];
        int far = vertices.Length - farStart;
        reached.AsSpan(0, near).CopyTo(vertices);
        foreach (int v in reached.AsSpan(near, farStart - near))
        {
            if (Touches(v, best.Level + 1))
                Remove(v);
            else
                vertices[near++] = v;
        }
        reached.AsSpan(farStart, far).CopyTo(vertices[near..]);
        vertices[..near].Reverse();
        parts.Push((start, near));
        parts.Push((start + near, far));
    }

    void BisectMultilevel(int start, Span<int> vertices)
    {
        for (int k = 0; k < vertices.Length; k++)
            levels[vertices[k]] = k;
        var separator = VertexSeparator.Of(WeightedGraph.Of(graph, vertices, places: levels), random);
        int far = separator.Weight(Side.Far);
        int near = separator.Weight(Side.Near);
        bool isWide = separator.Weight(Side.Separator) > WidestSeparator * vertices.Length;
        if (isWide || Math.Min(far, near) < SmallestHalf * vertices.Length)
            return;

        vertices.CopyTo(reached);
        int nextFar = 0;
        int nextNear = far;
        for (int k = 0; k < vertices.Length; k++)
        {
            if (separator.Sides[k] == Side.Separator)
                Remove(reached[k]);
            else if (separator.Sides[k] == Side.Far)
                vertices[nextFar++] = reached[k];
            else
                vertices[nextNear++] = reached[k];
        }
        parts.Push((start, far));
        parts.Push((start + far, near));
    }

    /// <summary>The level of the last search that is smallest for the halves that it leaves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    LevelCut BestLevel(int count)
    {
        var best = new LevelCut(reached[0], Level: 0, Cost: double.PositiveInfinity);
        for (int level = 1; level + 1 < levelStarts.Count; level++)
        {
            double near = levelStarts[level];
            double far = count - levelStarts[level + 1];
            double cost = (count - near - far) / (near * far);
            if (Math.Min(near, far) >= SmallestHalf * count && cost < best.Cost)
                best = new LevelCut(reached[0], level, cost);
        }
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void SearchAgain(int root, Span<int> vertices)
    {
        foreach (int v in vertices)
            levels[v] = Unreached;
        Search(root, 0);
    }

    /// <summary>Lists the root's component from a place on, breadth first, and returns where the list ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int Search(int root, int next)
    {
        int[] queue = reached;
        int[] depths = levels;
        int end = next;
        queue[end++] = root;
        depths[root] = 0;
        levelStarts.Clear();
        while (next < end)
        {
            levelStarts.Add(next);
            int depth = levelStarts.Count;
            for (int levelEnd = end; next < levelEnd; next++)
            {
                foreach (int v in graph[queue[next]])
                {
                    if (depths.At(v) != Unreached)
                        continue;
                    depths.At(v) = depth;
                    queue[end++] = v;
                }
            }
        }
        return end;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    bool Touches(int vertex, int level)
    {
        foreach (int v in graph[vertex])
        {
            if (levels[v] == level)
                return true;
        }
        return false;
    }

    void Remove(int vertex)
    {
        levels[vertex] = Removed;
        Last.Add(vertex);
    }

    readonly record struct LevelCut(int Root, int Level, double Cost);
}
