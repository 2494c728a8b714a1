using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Ruiz's scaling: rows and columns are divided by the square roots of their largest entries until those are all near 1.
/// It keeps a symmetric matrix symmetric, and its factors are powers of two, which round nothing.
/// </summary>
internal sealed unsafe class Equilibration(int size)
{
    const int MostPasses = 10;

    // A line that would need more is as good as empty, and its part of a solution would overflow.
    const double LargestScale = 1e100;

    public double[] RowScales { get; } = new double[size];

    public double[] ColumnScales { get; } = new double[size];

    /// <summary>Scales the matrix in place, with two vectors to work in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ArrowheadMatrix matrix, double[] rowWork, double[] columnWork)
    {
        Array.Fill(RowScales, 1);
        Array.Fill(ColumnScales, 1);
        fixed (
            double* rows = RowScales,
                columns = ColumnScales,
                rowLargest = rowWork,
                columnLargest = columnWork
        )
        {
            for (int pass = 0; pass < MostPasses; pass++)
            {
                Measure(matrix, rows, columns, rowLargest, columnLargest);
                if (Rescale(rows, rowLargest, size) & Rescale(columns, columnLargest, size))
                    break;
            }
            Multiply(matrix, rows, columns);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void Measure(
        ArrowheadMatrix matrix,
        double* rows,
        double* columns,
        double* rowLargest,
        double* columnLargest
    )
    {
        double[] diagonal = matrix.Diagonal;
        for (int k = diagonal.Length - 1; k >= 0; k--)
        {
            double row = rows[k],
                column = columns[k],
                inRow = Math.Abs(diagonal[k]) * row * column,
                inColumn = inRow;
            foreach (ref Coupling coupling in matrix[k])
            {
                nint other = coupling.Other;
                double lower = Math.Abs(coupling.Lower) * rows[other] * column,
                    upper = Math.Abs(coupling.Upper) * row * columns[other];
                inRow = Kernels.Max(inRow, upper);
                inColumn = Kernels.Max(inColumn, lower);
                rowLargest[other] = Kernels.Max(rowLargest[other], lower);
                columnLargest[other] = Kernels.Max(columnLargest[other], upper);
            }
            (rowLargest[k], columnLargest[k]) = (inRow, inColumn);
        }
    }

    /// <summary>True if no scale changed by more than a factor of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static bool Rescale(double* scales, double* largest, nint count)
    {
        Vector256<long> unsettled = default;
        nint k = 0;
        for (; k + 4 <= count; k += 4)
            Rescale(Vector256.Load(scales + k), Vector256.Load(largest + k), ref unsettled).Store(scales + k);
        for (; k < count; k++)
            scales[k] = Rescale(Vector256.Create(scales[k]), Vector256.Create(largest[k]), ref unsettled)[0];
        return unsettled == Vector256<long>.Zero;
    }

    /// <summary>Halves the exponents of the largest entries, in their bits. The scale of an empty line stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Vector256<double> Rescale(Vector256<double> scales, Vector256<double> largest, ref Vector256<long> unsettled)
    {
        const long Bias = 1023;
        const int MantissaBits = 52;
        largest = Vector256.ConditionalSelect(
            Vector256.Equals(largest, Vector256<double>.Zero),
            Vector256<double>.One,
            largest
        );
        Vector256<long> halved = ((largest.AsInt64() >>> MantissaBits) + Vector256.Create(Bias + 1)) >>> 1;
        unsettled |=
            Vector256.GreaterThan(halved, Vector256.Create(Bias + 1))
            | Vector256.LessThan(halved, Vector256.Create(Bias - 1));
        Vector256<double> rescaled = scales * ((Vector256.Create(2 * Bias) - halved) << MantissaBits).AsDouble();
        return Vector256.ConditionalSelect(
            Vector256.LessThan(rescaled, Vector256.Create(LargestScale)),
            rescaled,
            scales
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void Multiply(ArrowheadMatrix matrix, double* rows, double* columns)
    {
        double[] diagonal = matrix.Diagonal;
        for (int k = 0; k < diagonal.Length; k++)
        {
            double row = rows[k],
                column = columns[k];
            diagonal[k] = diagonal[k] * row * column;
            foreach (ref Coupling coupling in matrix[k])
            {
                coupling.Lower = coupling.Lower * rows[coupling.Other] * column;
                coupling.Upper = coupling.Upper * row * columns[coupling.Other];
            }
        }
    }
}
