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

    /// <summary>Solves a row for the unknown of a column, and gives that column to the unknown that the row had.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe void Exchange(int row, int column)
    {
        nint stride = Stride,
            own = row & -Lanes.Width;
        fixed (double* entries = &Entries.At(0))
        {
            double* pivots = entries + column * stride,
                end = entries + Entries.Length;
            var reciprocal = Vector256.Create(1 / pivots[row]);

            // The rows go four at a time. Those of the pivot go last, since the others read its row as it was.
            for (nint first = 0; first < stride && stride > Lanes.Width; first += Lanes.Width)
            {
                Vector256<double> old = Vector256.Load(pivots + first);
                if (first == own || old == Vector256<double>.Zero)
                    continue;
                Vector256<double> factors = old * reciprocal;
                for (double* at = entries; at < end; at += stride)
                    Lanes.Less(Vector256.Load(at + first), factors, Vector256.Create(at[row])).Store(at + first);
                factors.Store(pivots + first);
            }
            Vector256<double> lane = Vector256
                .Equals(Vector256.Create(0L, 1, 2, 3), Vector256.Create((long)(row - own)))
                .AsDouble();
            Vector256<double> last = Vector256.ConditionalSelect(
                lane,
                reciprocal,
                Vector256.Load(pivots + own) * reciprocal
            );
            for (double* at = entries; at < end; at += stride)
                Lanes
                    .Less(Vector256.AndNot(Vector256.Load(at + own), lane), last, Vector256.Create(at[row]))
                    .Store(at + own);
            last.Store(pivots + own);
        }
    }
}
