using System.Runtime.Intrinsics;

namespace QepGen.LinearAlgebra.Dense;

/// <summary>
/// Linear equations solved for some of their unknowns: each row gives the change of one basic unknown from the changes of those
/// that own the columns. Rows are padded to whole vectors. Only the constructor allocates.
/// </summary>
internal sealed unsafe class Tableau(int rows, int columns)
{
    const int Lanes = 4;

    public readonly int Stride = DenseLu.Padded(columns);
    public readonly double[] Entries = new double[rows * DenseLu.Padded(columns)];

    /// <summary>Solves a row for the unknown of a column, and gives that column to the unknown that the row had.</summary>
    public void Exchange(int row, int column)
    {
        int stride = Stride, first = column & -Lanes;
        double reciprocal = 1 / Entries[row * stride + column];
        Vector256<double> lane = Vector256.Equals(Vector256.Create(0L, 1, 2, 3), Vector256.Create((long)(column - first))).AsDouble();
        fixed (double* entries = Entries)
        {
            double* top = entries + row * stride, end = entries + Entries.Length;
            Vector256.ConditionalSelect(lane, Vector256.Create(-1.0), Vector256.Load(top + first)).Store(top + first);
            for (int j = 0; j < stride; j += Lanes) (Vector256.Load(top + j) * -reciprocal).Store(top + j);
            for (double* other = entries; other < end; other += stride)
            {
                if (other[column] == 0 || other == top) continue;
                var factor = Vector256.Create(other[column]);
                Vector256<double> own = Vector256.AndNot(Vector256.Load(other + first), lane) + factor * Vector256.Load(top + first);
                for (int j = 0; j < stride; j += Lanes) (Vector256.Load(other + j) + factor * Vector256.Load(top + j)).Store(other + j);
                own.Store(other + first);
            }
        }
    }
}
