using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra.Sparse.Ordering;

namespace QepGen.LinearAlgebra.Sparse.Symbolic;

/// <summary>
/// Which pivot waits for which, and how much fill each has, in time that follows the graph and not the fill.
/// Nodes are numbered in postorder, and the node <see cref="Size"/> stands above all the roots.
/// </summary>
internal sealed class EliminationTree
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public EliminationTree(Graph graph, int[] order)
    {
        int size = order.Length;
        int[] nodeOf = new int[size];
        for (int k = 0; k < size; k++)
            nodeOf[order[k]] = k;
        int[] parents = FindParents(graph, order, nodeOf),
            places = Postorder(parents);

        (Vertices, Parents) = (new int[size], new int[size]);
        for (int k = 0; k < size; k++)
        {
            Vertices[places[k]] = order[k];
            Parents[places[k]] = places[parents[k]];
            nodeOf[order[k]] = places[k];
        }
        Borders = CountBorders(graph, nodeOf);
        foreach (int border in Borders)
            Operations += (double)border * (border + 1);
    }

    public int Size => Parents.Length;

    /// <summary>The vertex of the graph at each node.</summary>
    public int[] Vertices { get; }

    public int[] Parents { get; }

    /// <summary>How many entries each node's column of L has below the diagonal.</summary>
    public int[] Borders { get; }

    /// <summary>The multiply-adds of an elimination with diagonal pivots.</summary>
    public double Operations { get; }

    /// <summary>Each node's place in a postorder that keeps the order of siblings. Parents must come after their children.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Postorder(ReadOnlySpan<int> parents)
    {
        int top = parents.Length;
        int[] descendants = new int[top + 1],
            places = new int[top + 1];
        for (int k = 0; k < top; k++)
            descendants[parents[k]] += descendants[k] + 1;

        // Once a node is placed, its count gives way to the lowest place that its subtree has taken so far.
        int[] taken = descendants;
        places[top] = top;
        for (int k = top - 1; k >= 0; k--)
        {
            places[k] = taken[parents[k]] - 1;
            taken[parents[k]] = places[k] - descendants[k];
            taken[k] = places[k];
        }
        return places;
    }

    /// <summary>Liu's algorithm: a node adopts the roots of the subtrees that hold its earlier neighbours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static int[] FindParents(Graph graph, int[] order, int[] nodeOf)
    {
        int top = order.Length;
        int[] parents = new int[top],
            shortcuts = new int[top];
        for (int k = 0; k < top; k++)
        {
            parents[k] = shortcuts[k] = top;
            foreach (int neighbour in graph[order[k]])
            {
                for (int node = nodeOf[neighbour]; node < k; )
                {
                    int above = shortcuts[node];
                    shortcuts[node] = k;
                    if (above == top)
                        parents[node] = k;
                    node = above;
                }
            }
        }
        return parents;
    }

    /// <summary>
    /// After Gilbert, Ng and Peyton. Row i of L is the union of the paths up to i from its earlier neighbours. With +1 at
    /// each of those, −1 where each path meets the one before, and −1 at i, a subtree sums to 1 just if its root is in the row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int[] CountBorders(Graph graph, int[] nodeOf)
    {
        int[] borders = new int[Size + 1],
            lastNeighbour = new int[Size],
            finishedInto = new int[Size + 1];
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
                int meeting = lastNeighbour[row];
                lastNeighbour[row] = k;
                if (meeting < 0)
                    meeting = row;
                while (finishedInto[meeting] != meeting)
                    meeting = finishedInto[meeting] = finishedInto[finishedInto[meeting]];
                borders[k]++;
                borders[meeting]--;
            }
            finishedInto[k] = Parents[k];
            borders[Parents[k]] += borders[k];
        }
        return borders;
    }
}
