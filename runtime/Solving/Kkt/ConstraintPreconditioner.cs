using QepGen.LinearAlgebra.Sparse;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// The part of a Newton matrix without the couplings between neighbours: its diagonal, G with the entries of J that
/// mirror it, and its dense rows and columns. It keeps the saddle-point structure, and so makes a preconditioner.
/// </summary>
internal sealed class ConstraintPreconditioner
{
    // A row or a column is dense if it has more entries than this, and than twice the root of the size.
    const int ShortestDense = 100;

    readonly int[] kept;
    readonly double[] entries;

    public ConstraintPreconditioner(KktSystem system)
    {
        int size = system.Pattern.Size;
        int[] starts = system.Pattern.RowStarts;
        int[] columns = system.Pattern.Columns;
        int[] heights = new int[size];
        HashSet<(int Constraint, int Variable)> gradients = [];
        for (int i = 0; i < size; i++)
        {
            foreach (int j in columns.AsSpan(starts[i]..starts[i + 1]))
            {
                heights[j]++;
                if (i < system.Variables && IsConstraint(j))
                    gradients.Add((j, i));
            }
        }

        List<int> places = [];
        int[] keptStarts = new int[size + 1];
        double longest = Math.Max(ShortestDense, 2 * Math.Sqrt(size));
        for (int i = 0; i < size; i++)
        {
            for (int e = starts[i]; e < starts[i + 1]; e++)
            {
                int j = columns[e];
                bool isDense = starts[i + 1] - starts[i] > longest || heights[j] > longest;
                bool isGradient = IsConstraint(j) || (IsConstraint(i) && gradients.Contains((i, j)));
                if (i == j || isDense || isGradient)
                    places.Add(e);
            }
            keptStarts[i + 1] = places.Count;
        }
        kept = [.. places];
        entries = new double[kept.Length];
        Pattern = new(keptStarts, Array.ConvertAll(kept, e => columns[e]));

        bool IsConstraint(int unknown) => unknown >= system.Variables && unknown < system.Variables + system.Rows;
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
