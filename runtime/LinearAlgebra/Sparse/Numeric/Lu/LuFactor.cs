using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// One front's part of L and U: the numbers of its rows and of its columns, its pivots' columns, and then the rest of
/// its pivots' rows as a block of their own.
/// </summary>
internal readonly unsafe struct LuFactor : IFrontFactor
{
    public static int Length(int size, int pivots) => size + pivots * (2 * size - pivots);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(in Front front, double* target)
    {
        int size = front.Size;
        int* numbers = (int*)target;
        for (int i = 0; i < size; i++)
        {
            numbers[i] = front.Rows[i];
            numbers[size + i] = front.Columns[i];
        }
        target += size;
        for (int j = 0; j < size; j++)
        {
            int height = j < front.Done ? size : front.Done;
            Blas.Copy(front.Column(j), target, height);
            target += height;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SolveForward(double* factor, int size, int pivots, double* b, double* work)
    {
        int* rows = (int*)factor;
        Blas.Gather(b, rows, size, work);
        Blas.SubstituteForward(factor + size, size, size, pivots, work);
        Blas.Scatter(work, rows, size, b);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SolveBackward(double* factor, int size, int pivots, double* b, double* x, double* work)
    {
        int* rows = (int*)factor;
        int* columns = rows + size;
        double* values = factor + size;
        Blas.Gather(b, rows, pivots, work);
        Blas.Gather(x, columns + pivots, size - pivots, work + pivots);
        Blas.SubtractProduct(work, values + (nint)size * pivots, pivots, pivots, size - pivots, work + pivots);
        Blas.SubstituteBackward(values, size, pivots, work);
        Blas.Scatter(work, columns, pivots, x);
    }
}
