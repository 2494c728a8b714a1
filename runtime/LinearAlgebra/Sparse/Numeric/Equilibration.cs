using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Ruiz's scaling: rows and columns are divided by the square roots of their largest entries until those are all near 1.
/// Its factors are powers of two, which round nothing, so it affects only the choice of pivots.
/// </summary>
internal sealed class Equilibration(ArrowheadMatrix matrix)
{
    const int MostPasses = 10;

    // A line that would need more is as good as empty, and its part of a solution would overflow.
    const double LargestScale = 1e100;

    // The scaling has settled when no factor of a pass is beyond these powers of two. LDLᵀ, whose thresholds are lower,
    // can do with less.
    const int SettledForLu = 1;
    const int SettledForLdlt = 3;

    readonly double[] unsymmetricScales = new double[matrix.Symmetry == Symmetry.Certain ? 0 : matrix.Size];

    public double[] RowScales { get; } = new double[matrix.Size];

    public double[] ColumnScales => matrix.IsSymmetric ? RowScales : unsymmetricScales;

    /// <summary>Scales the matrix in place, with two vectors to work in.</summary>
    public void Apply(double[] rowLargest, double[] columnLargest)
    {
        Array.Fill(RowScales, 1);
        Array.Fill(unsymmetricScales, 1);
        bool isSettled = false;
        for (int pass = 0; pass < MostPasses && !isSettled; pass++)
        {
            if (matrix.IsSymmetric)
            {
                MeasureSymmetric(rowLargest);
                isSettled = Rescale(RowScales, rowLargest, SettledForLdlt);
            }
            else
            {
                Measure(rowLargest, columnLargest);
                isSettled = Rescale(RowScales, rowLargest, SettledForLu);
                isSettled &= Rescale(ColumnScales, columnLargest, SettledForLu);
            }
        }
        Multiply();
    }

    /// <summary>True if no scale changed by more than the given power of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static bool Rescale(double[] scales, double[] largest, int settled)
    {
        Vector256<long> unsettled = default;
        int k = 0;
        for (; k + Lanes.Width <= scales.Length; k += Lanes.Width)
            scales.Store(k, Rescale(scales.Load(k), largest.Load(k), settled, ref unsettled));
        for (; k < scales.Length; k++)
            scales[k] = Rescale(Vector256.Create(scales[k]), Vector256.Create(largest[k]), settled, ref unsettled)[0];
        return unsettled == Vector256<long>.Zero;
    }

    /// <summary>Halves the exponents of the largest entries, in their bits. The scale of an empty line stays.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static Vector256<double> Rescale(
        Vector256<double> scales,
        Vector256<double> largest,
        int settled,
        ref Vector256<long> unsettled
    )
    {
        const long Bias = 1023;
        const int MantissaBits = 52;
        var isEmpty = Vector256.Equals(largest, Vector256<double>.Zero);
        largest = Vector256.ConditionalSelect(isEmpty, Vector256<double>.One, largest);
        Vector256<long> halved = ((largest.AsInt64() >>> MantissaBits) + Vector256.Create(Bias + 1)) >>> 1;
        unsettled |= Vector256.GreaterThan(halved, Vector256.Create(Bias + settled));
        unsettled |= Vector256.LessThan(halved, Vector256.Create(Bias - settled));

        Vector256<double> rescaled = scales * ((Vector256.Create(2 * Bias) - halved) << MantissaBits).AsDouble();
        var isModerate = Vector256.LessThan(rescaled, Vector256.Create(LargestScale));
        return Vector256.ConditionalSelect(isModerate, rescaled, scales);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void MeasureSymmetric(double[] largest)
    {
        double[] scales = RowScales;
        double[] diagonal = matrix.Diagonal;
        double[] entries = matrix.Lower;
        int[] starts = matrix.Starts;
        int[] others = matrix.Others;
        for (int k = diagonal.Length - 1; k >= 0; k--)
        {
            double scale = scales.At(k);
            double inLine = Math.Abs(diagonal[k]) * scale * scale;
            int end = starts.At(k + 1);
            for (int e = starts.At(k); e < end; e++)
            {
                int other = others.At(e);
                double size = Math.Abs(entries.At(e)) * scales.At(other) * scale;
                inLine = Blas.Max(inLine, size);
                largest.At(other) = Blas.Max(largest.At(other), size);
            }
            largest.At(k) = inLine;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Measure(double[] rowLargest, double[] columnLargest)
    {
        double[] rows = RowScales;
        double[] columns = ColumnScales;
        double[] diagonal = matrix.Diagonal;
        for (int k = diagonal.Length - 1; k >= 0; k--)
        {
            double row = rows.At(k);
            double column = columns.At(k);
            double inRow = Math.Abs(diagonal[k]) * row * column;
            double inColumn = inRow;
            int end = matrix.Starts.At(k + 1);
            for (int e = matrix.Starts.At(k); e < end; e++)
            {
                int other = matrix.Others.At(e);
                double lower = Math.Abs(matrix.Lower.At(e)) * rows.At(other) * column;
                double upper = Math.Abs(matrix.Upper.At(e)) * row * columns.At(other);
                inRow = Blas.Max(inRow, upper);
                inColumn = Blas.Max(inColumn, lower);
                rowLargest.At(other) = Blas.Max(rowLargest.At(other), lower);
                columnLargest.At(other) = Blas.Max(columnLargest.At(other), upper);
            }
            rowLargest.At(k) = inRow;
            columnLargest.At(k) = inColumn;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Multiply()
    {
        double[] rows = RowScales;
        double[] columns = ColumnScales;
        double[] diagonal = matrix.Diagonal;
        double[] lower = matrix.Lower;
        double[] upper = matrix.Upper;
        for (int k = 0; k < diagonal.Length; k++)
        {
            double row = rows.At(k);
            double column = columns.At(k);
            diagonal[k] = diagonal[k] * row * column;
            int end = matrix.Starts.At(k + 1);
            for (int e = matrix.Starts.At(k); e < end; e++)
            {
                int other = matrix.Others.At(e);
                lower.At(e) = lower.At(e) * rows.At(other) * column;
                if (upper != lower)
                    upper.At(e) = upper.At(e) * row * columns.At(other);
            }
        }
    }
}
