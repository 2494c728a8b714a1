using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra.Sparse.Ordering;

namespace QepGen.LinearAlgebra.Sparse.Symbolic;

/// <summary>
/// Which pivot waits for which, and how much fill each has, in time that follows the graph and not the fill.
/// Nodes are numbered in postorder, and the node <see cref="Size"/> stands above all the roots.
/// </summary>
internal sealed class EliminationTree
{
    /// <param name="graph">The graph.</param>
    /// <param name="order">Its vertices in the order of their elimination.</param>
    /// <param name="pairs">How many of the graph's last vertices stand for two unknowns each.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EliminationTree(Graph graph, int[] order, int pairs = 0)
    {
        int size = order.Length;
        int[] nodeOf = new int[size];
        for (int k = 0; k < size; k++)
            nodeOf[order[k]] = k;
        int[] parents = FindParents(graph, order, nodeOf);
        int[] places = Postorder(parents);

        Pairs = pairs;
        Vertices = new int[size];
        Parents = new int[size];
        for (int k = 0; k < size; k++)
        {
            Vertices[places[k]] = order[k];
            Parents[places[k]] = places[parents[k]];
            nodeOf[order[k]] = places[k];
        }
        Borders = CountBorders(graph, nodeOf);
        for (int k = 0; k < size; k++)
            Operations += (double)Width(k) * Borders[k] * (Borders[k] + 1);
    }

    public int Size => Parents.Length;

    public int Pairs { get; }

    /// <summary>The vertex of the graph at each node.</summary>
    public int[] Vertices { get; }

    public int[] Parents { get; }

    /// <summary>How many entries each node's column of L has below the diagonal.</summary>
    public int[] Borders { get; }

    /// <summary>The multiply-adds of an LU factorisation with diagonal pivots.</summary>
    public double Operations { get; }

    /// <summary>Each node's place in a postorder that keeps the order of siblings. Parents must follow their children.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Postorder(ReadOnlySpan<int> parents)
    {
        int top = parents.Length;
        int[] descendants = new int[top + 1];
        for (int k = 0; k < top; k++)
            descendants[parents[k]] += descendants[k] + 1;

        // Once a node is placed, its count gives way to the lowest place that its subtree has taken so far.
        int[] lowestTaken = descendants;
        int[] places = new int[top + 1];
        places[top] = top;
        for (int k = top - 1; k >= 0; k--)
        {
            places[k] = lowestTaken[parents[k]] - 1;
            lowestTaken[parents[k]] = places[k] - descendants[k];
            lowestTaken[k] = places[k];
        }
        return places;
    }

    /// <summary>How many unknowns a node stands for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Width(int node) => Pairs > 0 && Vertices[node] >= Size - Pairs ? 2 : 1;

    /// <summary>Liu's algorithm: a node adopts the roots of the subtrees that hold its earlier neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static int[] FindParents(Graph graph, int[] order, int[] nodeOf)
    {
        int top = order.Length;
        int[] parents = new int[top];
        int[] ancestors = new int[top];
        for (int k = 0; k < top; k++)
        {
            parents[k] = top;
            ancestors[k] = top;
            foreach (int neighbour in graph[order[k]])
            {
                int node = nodeOf[neighbour];
                while (node < k)
                {
                    int above = ancestors[node];
                    ancestors[node] = k;
                    if (above == top)
                        parents[node] = k;
                    node = above;
                }
            }
        }
        return parents;
    }

    /// <summary>The representative of a node's set in a union-find forest, with path halving.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static int Find(int[] links, int node)
    {
        while (links[node] != node)
        {
            links[node] = links[links[node]];
            node = links[node];
        }
        return node;
    }

    /// <summary>
    /// The column counts of Gilbert, Ng and Peyton. Row i of L is the union of the paths up to i from its earlier
    /// neighbours. With +1 at each of those, −1 where each path meets the one before, and −1 at i, a subtree sums to 1
    /// just if its root is in the row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int[] CountBorders(Graph graph, int[] nodeOf)
    {
        int[] borders = new int[Size + 1];
        int[] lastNeighbour = new int[Size];
        int[] finishedInto = new int[Size + 1];
        Array.Fill(lastNeighbour, -1);
        for (int k = 0; k <= Size; k++)
            finishedInto[k] = k;

        for (int k = 0; k < Size; k++)
        {
            foreach (int neighbour in graph[Vertices[k]])
            {
                int row = nodeOf[neighbour];
                if (row < k)
                    continue;
                int meeting = lastNeighbour[row] < 0 ? row : Find(finishedInto, lastNeighbour[row]);
                int width = Width(row);
                lastNeighbour[row] = k;
                borders[k] += width;
                borders[meeting] -= width;
            }
            finishedInto[k] = Parents[k];
            borders[Parents[k]] += borders[k];
        }
        return borders;
    }
}
