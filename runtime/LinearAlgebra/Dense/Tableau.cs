using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Dense;

/// <summary>
/// A square system w = Ad + q, solved for some of its unknowns: each row gives one unknown from those that own the columns.
/// It is stored by columns, with q last, and padded so that no loop has a remainder. Only the constructor allocates.
/// </summary>
internal sealed class Tableau(int size)
{
    public readonly int Stride = Lanes.Padded(size);
    public readonly double[] Entries = new double[(size + 1) * Lanes.Padded(size)];

    /// <summary>The unknown that each row gives: i for dᵢ, and size + i for wᵢ.</summary>
    public readonly int[] OwnerOf = new int[size];

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Entries.At(column * Stride + row);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear()
    {
        double[] entries = Entries;
        for (int i = 0; i < entries.Length; i += Lanes.Width)
            entries.Store(i, default);
    }

    /// <summary>Transposes A, after it was written by rows.</summary>
    public void Transpose()
    {
        for (int i = 1; i < OwnerOf.Length; i++)
        {
            for (int j = 0; j < i; j++)
                (this[i, j], this[j, i]) = (this[j, i], this[i, j]);
        }
    }

    /// <summary>Solves a row for the unknown of a column, and gives that column to the unknown that the row had.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Exchange(int row, int column)
    {
        nint stride = Stride;
        nint pivotBlock = row & -Lanes.Width;
        fixed (double* entries = &Entries.At(0))
        {
            double* pivotColumn = entries + column * stride;
            double* end = entries + Entries.Length;
            var reciprocal = Vector256.Create(1 / pivotColumn[row]);

            // The rows go in blocks of four. The pivot's block goes last, since the others read its row as it was.
            for (nint block = 0; block < stride && stride > Lanes.Width; block += Lanes.Width)
            {
                var old = Vector256.Load(pivotColumn + block);
                if (block == pivotBlock || old == Vector256<double>.Zero)
                    continue;
                Vector256<double> factors = old * reciprocal;
                for (double* each = entries; each < end; each += stride)
                    Lanes.Less(Vector256.Load(each + block), factors, Vector256.Create(each[row])).Store(each + block);
                factors.Store(pivotColumn + block);
            }

            // The pivot's own row becomes 0 − (1/pivot) × what it was, so one formula serves its whole block.
            var lane = Vector256.Create((long)(row - pivotBlock));
            Vector256<double> isPivotRow = Vector256.Equals(Vector256.Create(0L, 1, 2, 3), lane).AsDouble();
            Vector256<double> quotients = Vector256.Load(pivotColumn + pivotBlock) * reciprocal;
            var lastFactors = Vector256.ConditionalSelect(isPivotRow, reciprocal, quotients);
            for (double* each = entries; each < end; each += stride)
            {
                var otherRows = Vector256.AndNot(Vector256.Load(each + pivotBlock), isPivotRow);
                Lanes.Less(otherRows, lastFactors, Vector256.Create(each[row])).Store(each + pivotBlock);
            }
            lastFactors.Store(pivotColumn + pivotBlock);
        }
    }
}
