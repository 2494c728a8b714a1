using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

/// <summary>
/// Nested dissection, which cuts a graph in two, and each half likewise. George and Liu cut along a level of a breadth-first search,
/// which is quick, beats minimum degree on large meshes, and is poor on much else. A <see cref="Cut"/> takes several times as long, and
/// finds the narrow places of any graph, such as the prices between the firms of a network.
/// </summary>
internal sealed class NestedDissection
{
    // A part no larger is left to minimum degree.
    const int SmallPart = 48,
        SmallPartForCuts = 1000;

    // So is one whose separator would take more than this share of it.
    const double WidestCut = 0.2;

    const int Unreached = -1,
        Removed = -2;

    readonly Graph graph;

    // Each part is a range of the members. A search lists the vertices that it reaches, level by level.
    readonly int[] members,
        levels,
        reached;
    readonly List<int> levelStarts = [],
        separators = [];
    readonly Stack<(int Start, int Count)> parts = [];

    NestedDissection(Graph graph)
    {
        this.graph = graph;
        (members, levels, reached) = (new int[graph.Size], new int[graph.Size], new int[graph.Size]);
    }

    /// <summary>The vertices in the order of their elimination.</summary>
    public static int[] Order(Graph graph) =>
        MinimumDegree.Order(graph, new NestedDissection(graph).FindSeparators(random: null));

    /// <summary>The same with multilevel cuts.</summary>
    public static int[] OrderByCuts(Graph graph) =>
        MinimumDegree.Order(graph, new NestedDissection(graph).FindSeparators(new Random(0)));

    /// <summary>The separators, each after those of its halves, and then the hubs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    List<int> FindSeparators(Random? random)
    {
        int count = 0,
            hubDegree = graph.HubDegree;
        for (int v = 0; v < graph.Size; v++)
        {
            if (graph[v].Length > hubDegree)
                Remove(v);
            else
                members[count++] = v;
        }
        parts.Push((0, count));
        while (parts.TryPop(out (int Start, int Count) part))
        {
            Span<int> vertices = members.AsSpan(part.Start, part.Count);
            if (
                vertices.Length <= (random is null ? SmallPart : SmallPartForCuts)
                || SplitComponents(part.Start, vertices) > 1
            )
                continue;
            if (random is null)
                Bisect(part.Start, vertices);
            else
                BisectByCut(part.Start, vertices, random);
        }
        separators.Reverse();
        return separators;
    }

    /// <summary>Lists the vertices by component and returns their number; if there are several, each becomes a part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int SplitComponents(int start, Span<int> vertices)
    {
        foreach (int v in vertices)
            levels[v] = Unreached;
        int end = 0,
            components = 0;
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

    /// <summary>Cuts a connected part that has just been searched, trying also the search from where that one ended, and so on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Bisect(int start, Span<int> vertices)
    {
        (int level, double cost) = BestLevel(vertices.Length);
        int root = reached[0];
        foreach (int candidate in (ReadOnlySpan<int>)[reached[vertices.Length - 1], reached[levelStarts[level]]])
        {
            Restart(candidate, vertices);
            (int otherLevel, double otherCost) = BestLevel(vertices.Length);
            if (otherCost < cost)
                (root, level, cost) = (candidate, otherLevel, otherCost);
        }
        if (double.IsInfinity(cost))
            return;
        if (reached[0] != root)
            Restart(root, vertices);

        int near = levelStarts[level],
            farStart = levelStarts[level + 1],
            far = vertices.Length - farStart;
        reached.AsSpan(0, near).CopyTo(vertices);
        foreach (int v in reached.AsSpan(near, farStart - near))
        {
            if (Touches(v, level + 1))
                Remove(v);
            else
                vertices[near++] = v;
        }
        reached.AsSpan(farStart, far).CopyTo(vertices[near..]);
        vertices[..near].Reverse();
        parts.Push((start, near));
        parts.Push((start + near, far));
    }

    void BisectByCut(int start, Span<int> vertices, Random random)
    {
        for (int k = 0; k < vertices.Length; k++)
            levels[vertices[k]] = k;
        var cut = Cut.Of(WeightedGraph.Of(graph, vertices, places: levels), random);
        (int far, int near) = (cut.Weight(Side.Far), cut.Weight(Side.Near));
        if (cut.Weight(Side.Separator) > WidestCut * vertices.Length || 10 * Math.Min(far, near) < vertices.Length)
            return;

        vertices.CopyTo(reached);
        for (int k = 0, nextFar = 0, nextNear = far; k < vertices.Length; k++)
        {
            if (cut.Sides[k] == Side.Separator)
                Remove(reached[k]);
            else
                vertices[cut.Sides[k] == Side.Far ? nextFar++ : nextNear++] = reached[k];
        }
        parts.Push((start, far));
        parts.Push((start + far, near));
    }

    /// <summary>The level that is smallest for the halves that it leaves. Neither may be tiny, which bounds the depth of the cuts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    (int Level, double Cost) BestLevel(int count)
    {
        (int Level, double Cost) best = (0, double.PositiveInfinity);
        for (int level = 1; level + 1 < levelStarts.Count; level++)
        {
            double near = levelStarts[level],
                far = count - levelStarts[level + 1],
                cost = (count - near - far) / (near * far);
            if (10 * Math.Min(near, far) >= count && cost < best.Cost)
                best = (level, cost);
        }
        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Restart(int root, Span<int> vertices)
    {
        foreach (int v in vertices)
            levels[v] = Unreached;
        Search(root, 0);
    }

    /// <summary>Lists the root's component from a place on, and returns where the list ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int Search(int root, int next)
    {
        int[] queue = reached,
            depths = levels;
        int end = next;
        (queue[end++], depths[root]) = (root, 0);
        levelStarts.Clear();
        while (next < end)
        {
            levelStarts.Add(next);
            for (int levelEnd = end, depth = levelStarts.Count; next < levelEnd; next++)
            {
                foreach (int v in graph[queue[next]])
                {
                    if (depths[v] == Unreached)
                        (queue[end++], depths[v]) = (v, depth);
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
        separators.Add(vertex);
    }
}
