using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Ruiz's scaling: rows and columns are divided by the square roots of their largest entries until those are all near 1.
/// It keeps a symmetric matrix symmetric, and its factors are powers of two, which round nothing.
/// </summary>
internal sealed class Equilibration(int size)
{
    const int MostPasses = 10;

    // Keeps each scale within 2^±1000 over all the passes.
    const int LargestExponent = 100;

    public double[] RowScales { get; } = new double[size];

    public double[] ColumnScales { get; } = new double[size];

    /// <summary>Scales the matrix in place, with two vectors to work in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(ArrowheadMatrix matrix, double[] rowLargest, double[] columnLargest)
    {
        double[] rows = RowScales, columns = ColumnScales, diagonal = matrix.Diagonal;
        Array.Fill(rows, 1);
        Array.Fill(columns, 1);
        for (int pass = 0; pass < MostPasses; pass++)
        {
            Measure(matrix, rowLargest, columnLargest);
            if (Math.Max(Rescale(rows, rowLargest), Rescale(columns, columnLargest)) <= 1) break;
        }
        for (int k = 0; k < diagonal.Length; k++)
        {
            double row = rows[k], column = columns[k];
            diagonal[k] = diagonal[k] * row * column;
            foreach (ref Coupling coupling in matrix[k])
            {
                coupling.Lower = coupling.Lower * rows[coupling.Other] * column;
                coupling.Upper = coupling.Upper * row * columns[coupling.Other];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Measure(ArrowheadMatrix matrix, double[] rowLargest, double[] columnLargest)
    {
        double[] rows = RowScales, columns = ColumnScales, diagonal = matrix.Diagonal;
        for (int k = diagonal.Length - 1; k >= 0; k--)
        {
            double row = rows[k], column = columns[k], inRow = Math.Abs(diagonal[k]) * row * column, inColumn = inRow;
            foreach (ref Coupling coupling in matrix[k])
            {
                int other = coupling.Other;
                double lower = Math.Abs(coupling.Lower) * rows[other] * column, upper = Math.Abs(coupling.Upper) * row * columns[other];
                inRow = Kernels.Max(inRow, upper);
                inColumn = Kernels.Max(inColumn, lower);
                if (lower > rowLargest[other]) rowLargest[other] = lower;
                if (upper > columnLargest[other]) columnLargest[other] = upper;
            }
            (rowLargest[k], columnLargest[k]) = (inRow, inColumn);
        }
    }

    /// <summary>Returns a number that is at most 1 just if no scale changed by more than a factor of two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static int Rescale(double[] scales, double[] largest)
    {
        const int Bias = 1023, MantissaBits = 52;
        int changes = 0;
        for (int k = 0; k < scales.Length; k++)
        {
            long bits = BitConverter.DoubleToInt64Bits(largest[k]);
            int exponent = bits == 0 ? 0 : Math.Clamp(((int)(bits >> MantissaBits) - Bias + 1) >> 1, -LargestExponent, LargestExponent);
            scales[k] *= BitConverter.Int64BitsToDouble((long)(Bias - exponent) << MantissaBits);
            changes |= exponent * exponent;
        }
        return changes;
    }
}
