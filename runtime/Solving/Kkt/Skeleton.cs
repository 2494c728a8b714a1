using QepGen.LinearAlgebra.Sparse;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// The part of a Newton matrix without the couplings between neighbours: its diagonal, G with the entries of J that mirror it, and
/// its dense borders. It keeps the saddle-point structure, and so makes a preconditioner.
/// </summary>
internal sealed class Skeleton
{
    // A row or a column with more entries than this, and than twice the root of the size, is a border.
    const int ShortestBorder = 100;

    readonly int[] kept;
    readonly double[] entries;

    public Skeleton(KktSystem system)
    {
        (int[] starts, int[] columns, int size) = (
            system.Pattern.RowStarts,
            system.Pattern.Columns,
            system.Pattern.Size
        );
        int[] heights = new int[size],
            keptStarts = new int[size + 1];
        HashSet<long> gradients = [];
        for (int i = 0; i < size; i++)
        {
            foreach (int j in columns.AsSpan(starts[i]..starts[i + 1]))
            {
                heights[j]++;
                if (i < system.Variables && IsRow(j))
                    gradients.Add((long)j * size + i);
            }
        }

        List<int> places = [];
        double border = Math.Max(ShortestBorder, 2 * Math.Sqrt(size));
        for (int i = 0; i < size; keptStarts[++i] = places.Count)
        {
            for (int e = starts[i]; e < starts[i + 1]; e++)
            {
                int j = columns[e];
                if (
                    i == j
                    || IsRow(j)
                    || starts[i + 1] - starts[i] > border
                    || heights[j] > border
                    || IsRow(i) && gradients.Contains((long)i * size + j)
                )
                    places.Add(e);
            }
        }
        (kept, entries) = ([.. places], new double[places.Count]);
        Pattern = new(keptStarts, Array.ConvertAll(kept, e => columns[e]));

        bool IsRow(int unknown) => unknown >= system.Variables && unknown < system.Variables + system.Rows;
    }

    public SparsePattern Pattern { get; }

    /// <summary>Its share of the whole matrix's entries, in an array that the next call overwrites.</summary>
    public double[] Select(double[] all)
    {
        for (int k = 0; k < kept.Length; k++)
            entries[k] = all[kept[k]];
        return entries;
    }
}
