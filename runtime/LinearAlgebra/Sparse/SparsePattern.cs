namespace QepGen.LinearAlgebra.Sparse;

/// <summary>Where a square matrix has entries, row by row. A row lists a column once, in any order, and need not list the diagonal.</summary>
internal sealed class SparsePattern(int[] rowStarts, int[] columns)
{
    public int Size => RowStarts.Length - 1;

    /// <summary>Row i has the entries from RowStarts[i] up to RowStarts[i + 1].</summary>
    public int[] RowStarts { get; } = rowStarts;

    public int[] Columns { get; } = columns;

    /// <summary>The columns of a row's entries.</summary>
    public ReadOnlySpan<int> Row(int row) => Columns.AsSpan(RowStarts[row], RowStarts[row + 1] - RowStarts[row]);
}
