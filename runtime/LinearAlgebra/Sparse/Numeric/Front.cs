using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// A dense square matrix, column by column, with the numbers of the unknowns in its rows and in its columns. A symmetric
/// front uses only the lower triangle and the numbers of the rows, and kernels may write anything above the diagonal.
/// </summary>
internal unsafe struct Front
{
    /// <summary>Columns start at multiples of this many doubles, which is a cache line and the widest vector.</summary>
    public const int Alignment = 8;

    public int* Rows;
    public int* Columns;
    public double* Values;

    /// <summary>Of a symmetric front, the sum of the magnitudes of what it has subtracted from each diagonal entry.</summary>
    public double* Magnitudes;

    public int Size;
    public int Stride;

    /// <summary>How many of the first rows and columns are fully summed, and so may hold a pivot.</summary>
    public int Summed;

    /// <summary>How many pivots have been taken.</summary>
    public int Done;

    public static int Padded(int size) => (size + Alignment - 1) & -Alignment;

    /// <summary>The distance between columns. A multiple of a large power of two would crowd them into few cache sets.</summary>
    public static int StrideFor(int size) => Padded(size) % 64 == 0 ? Padded(size) + Alignment : Padded(size);

    /// <summary>The first aligned address from this one on.</summary>
    public static double* Align(double* address)
    {
        const nuint Mask = Alignment * sizeof(double) - 1;
        return (double*)(((nuint)address + Mask) & ~Mask);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly double* Column(nint column) => Values + column * Stride;
}
