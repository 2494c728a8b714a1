using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

/// <summary>The graph of A + Aᵀ, without loops.</summary>
internal sealed class Graph
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Graph(SparsePattern pattern)
    {
        int size = pattern.Size;
        int[] rowStarts = pattern.RowStarts,
            columns = pattern.Columns,
            starts = new int[size + 1];
        for (int row = 0; row < size; row++)
        {
            starts[row] += rowStarts[row + 1] - rowStarts[row];
            for (int p = rowStarts[row]; p < rowStarts[row + 1]; p++)
                starts[columns[p]]++;
        }
        for (int v = 0; v < size; v++)
            starts[v + 1] += starts[v];

        int[] neighbours = new int[starts[size]];
        for (int row = size - 1; row >= 0; row--)
        {
            for (int p = rowStarts[row + 1] - 1; p >= rowStarts[row]; p--)
            {
                neighbours[--starts[row]] = columns[p];
                neighbours[--starts[columns[p]]] = row;
            }
        }

        int[] listedBy = new int[size];
        int kept = 0;
        for (int v = 0; v < size; v++)
        {
            int from = starts[v];
            starts[v] = kept;
            listedBy[v] = v + 1;
            for (int p = from; p < starts[v + 1]; p++)
            {
                int u = neighbours[p];
                if (listedBy[u] == v + 1)
                    continue;
                listedBy[u] = v + 1;
                neighbours[kept++] = u;
            }
        }
        starts[size] = kept;
        (Starts, Neighbours) = (starts, neighbours);
    }

    public int Size => Starts.Length - 1;

    public int Edges => Starts[Size] / 2;

    public int[] Starts { get; }

    public int[] Neighbours { get; }

    /// <summary>The degree above which a vertex is a hub, which the orderings set aside.</summary>
    public int HubDegree => (int)Math.Max(64, 6L * Edges / Math.Max(1, Size));

    public ReadOnlySpan<int> this[int vertex]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Neighbours.AsSpan(Starts[vertex], Starts[vertex + 1] - Starts[vertex]);
    }
}
