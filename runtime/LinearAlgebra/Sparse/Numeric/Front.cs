using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>A dense square matrix, column by column, after the numbers of the unknowns in its rows and in its columns.</summary>
internal unsafe struct Front(double* storage, int size)
{
    public readonly int* Rows = (int*)storage;
    public readonly double* Values = storage + size;
    public readonly int Size = size;

    /// <summary>How many of the first rows and columns have all their terms, and so may hold a pivot.</summary>
    public int Summed;

    /// <summary>How many pivots have been taken. Their places on the diagonal hold their reciprocals.</summary>
    public int Done;

    public readonly int* Columns => Rows + Size;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double* Column(nint column) => Values + column * Size;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void SwapRows(int first, int second)
    {
        (Rows[first], Rows[second]) = (Rows[second], Rows[first]);
        for (double* column = Values, end = Column(Size); column < end; column += Size)
            (column[first], column[second]) = (column[second], column[first]);
    }

    /// <summary>Swaps two rows and the same two columns, which keeps the diagonal on the diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void SwapUnknowns(int first, int second)
    {
        SwapRows(first, second);
        (Columns[first], Columns[second]) = (Columns[second], Columns[first]);
        double* left = Column(first),
            right = Column(second);
        for (int i = 0; i < Size; i++)
            (left[i], right[i]) = (right[i], left[i]);
    }
}
