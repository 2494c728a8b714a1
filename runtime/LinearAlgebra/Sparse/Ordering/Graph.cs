using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Ordering;

/// <summary>The graph of A + Aᵀ, without loops.</summary>
internal sealed class Graph
{
    // A vertex is dense if it has more neighbours than this, and than this many times the mean.
    const int LeastDenseDegree = 64;
    const long DenseOverMean = 3;

    public Graph(SparsePattern pattern)
    {
        Starts = new int[pattern.Size + 1];
        Neighbours = ListBothWays(pattern, Starts);
        RemoveRepeats();
    }

    public int Size => Starts.Length - 1;

    public int Edges => Starts[Size] / 2;

    public int[] Starts { get; }

    public int[] Neighbours { get; }

    /// <summary>The degree above which a vertex is dense. The orderings postpone such vertices.</summary>
    public int DenseDegree => (int)Math.Max(LeastDenseDegree, DenseOverMean * Starts[Size] / Math.Max(1, Size));

    public ReadOnlySpan<int> this[int vertex]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Neighbours.AsSpan(Starts[vertex], Starts[vertex + 1] - Starts[vertex]);
    }

    /// <summary>Lists each entry under its row and under its column. Lists are filled from their ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static int[] ListBothWays(SparsePattern pattern, int[] starts)
    {
        int size = pattern.Size;
        int[] rowStarts = pattern.RowStarts;
        int[] columns = pattern.Columns;
        for (int row = 0; row < size; row++)
        {
            starts[row] += rowStarts[row + 1] - rowStarts[row];
            for (int e = rowStarts[row]; e < rowStarts[row + 1]; e++)
                starts[columns[e]]++;
        }
        for (int v = 0; v < size; v++)
            starts[v + 1] += starts[v];

        int[] neighbours = GC.AllocateUninitializedArray<int>(starts[size]);
        for (int row = size - 1; row >= 0; row--)
        {
            for (int e = rowStarts[row + 1] - 1; e >= rowStarts[row]; e--)
            {
                neighbours[--starts[row]] = columns[e];
                neighbours[--starts[columns[e]]] = row;
            }
        }
        return neighbours;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void RemoveRepeats()
    {
        int[] starts = Starts;
        int[] neighbours = Neighbours;
        int[] listedBy = new int[Size];
        Array.Fill(listedBy, -1);
        int kept = 0;
        for (int v = 0; v < listedBy.Length; v++)
        {
            int from = starts[v];
            starts[v] = kept;
            listedBy[v] = v;
            for (int e = from; e < starts[v + 1]; e++)
            {
                int u = neighbours[e];
                if (listedBy[u] == v)
                    continue;
                listedBy[u] = v;
                neighbours[kept++] = u;
            }
        }
        starts[Size] = kept;
    }
}
