using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// The innermost kernel: subtracts from up to four columns the product of a few rows of a left factor and one strip of
/// a right factor. Twelve sums, three loaded vectors and one broadcast fill the sixteen registers of AVX2.
/// </summary>
internal unsafe struct Tile<TLanes, TVector>
    where TLanes : struct, ILanes<TVector>
    where TVector : struct
{
    /// <summary>The distance between the columns of the target.</summary>
    public nint Stride;

    /// <summary>The number of terms in each sum.</summary>
    public nint Depth;

    /// <summary>The distances in the left factor to the next column, and to the next vector of rows.</summary>
    public nint ColumnStep;
    public nint VectorStep;

    /// <summary>Three vectors of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public readonly void SubtractTall(double* target, int columns, double* left, double* strip)
    {
        Sums a = default;
        Sums b = default;
        Sums c = default;
        Sums d = default;
        nint next = VectorStep;
        nint step = ColumnStep;
        for (double* end = strip + RankUpdate.StripWidth * Depth; strip < end; strip += RankUpdate.StripWidth)
        {
            TVector top = TLanes.Load(left);
            TVector middle = TLanes.Load(left + next);
            TVector bottom = TLanes.Load(left + 2 * next);
            a.Subtract(top, middle, bottom, TLanes.Broadcast(strip[0]));
            b.Subtract(top, middle, bottom, TLanes.Broadcast(strip[1]));
            c.Subtract(top, middle, bottom, TLanes.Broadcast(strip[2]));
            d.Subtract(top, middle, bottom, TLanes.Broadcast(strip[3]));
            left += step;
        }
        a.AddTo(target);
        if (columns > 1)
            b.AddTo(target + Stride);
        if (columns > 2)
            c.AddTo(target + 2 * Stride);
        if (columns > 3)
            d.AddTo(target + 3 * Stride);
    }

    /// <summary>One vector of rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void SubtractShort(double* target, int columns, double* left, double* strip)
    {
        TVector a = default;
        TVector b = default;
        TVector c = default;
        TVector d = default;
        nint step = ColumnStep;
        for (double* end = strip + RankUpdate.StripWidth * Depth; strip < end; strip += RankUpdate.StripWidth)
        {
            TVector rows = TLanes.Load(left);
            a = TLanes.Less(a, rows, TLanes.Broadcast(strip[0]));
            b = TLanes.Less(b, rows, TLanes.Broadcast(strip[1]));
            c = TLanes.Less(c, rows, TLanes.Broadcast(strip[2]));
            d = TLanes.Less(d, rows, TLanes.Broadcast(strip[3]));
            left += step;
        }
        TLanes.AddTo(target, a);
        if (columns > 1)
            TLanes.AddTo(target + Stride, b);
        if (columns > 2)
            TLanes.AddTo(target + 2 * Stride, c);
        if (columns > 3)
            TLanes.AddTo(target + 3 * Stride, d);
    }

    /// <summary>The sums of one column of a tall tile.</summary>
    struct Sums
    {
        TVector top;
        TVector middle;
        TVector bottom;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Subtract(TVector topRows, TVector middleRows, TVector bottomRows, TVector factor)
        {
            top = TLanes.Less(top, topRows, factor);
            middle = TLanes.Less(middle, middleRows, factor);
            bottom = TLanes.Less(bottom, bottomRows, factor);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void AddTo(double* target)
        {
            TLanes.AddTo(target, top);
            TLanes.AddTo(target + TLanes.Count, middle);
            TLanes.AddTo(target + 2 * TLanes.Count, bottom);
        }
    }
}
