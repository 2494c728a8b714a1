using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;
using static QepGen.Numerics.Lanes;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Applies a panel of pivots to the rest of a front, where most of the arithmetic is. After Goto and van de Geijn, both
/// factors are packed into strips, and a tile of 12 rows and 4 columns of their product is summed in registers.
/// </summary>
internal sealed unsafe class PanelUpdate(int largestFront)
{
    /// <summary>The most pivots in a panel.</summary>
    public const int Width = 32;

    /// <summary>How many doubles past a front may be read and written back unchanged.</summary>
    public const int Overrun = 4;

    // The rows of L that are packed at once, to stay in the cache.
    const int BlockRows = 240;

    readonly double[] lowerStrips = new double[Width * Math.Min(BlockRows, largestFront + 3)];
    readonly double[] upperStrips = new double[Width * (largestFront + 3)];

    /// <summary>Finishes the rows of U for the pivots from the first on, and subtracts their product with the columns of L.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(in Front front, int first)
    {
        int done = front.Done,
            depth = done - first,
            rest = front.Size - done;
        if (depth == 0 || rest == 0)
            return;
        fixed (double* upper = upperStrips)
        {
            for (int j = 0; j < rest; j += 4)
                SolveStrip(
                    front.Column(first) + first,
                    front.Column(done + j) + first,
                    front.Size,
                    depth,
                    Math.Min(4, rest - j),
                    upper + j * depth
                );
            Subtract(front.Column(done) + done, front.Size, rest, front.Column(first) + done, upper, depth);
        }
    }

    /// <summary>Subtracts LU from a square block. L has the block's stride; U comes in strips of 4 columns, each row by row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Subtract(double* block, nint stride, int size, double* lower, double* upper, int depth)
    {
        fixed (double* strips = lowerStrips)
        {
            for (int top = 0; top < size; top += BlockRows)
            {
                int rows = Math.Min(BlockRows, size - top),
                    tall = (rows + 3) / 12 * 12;
                Pack(lower + top, stride, rows, tall, depth, strips);
                for (int j = 0; j < size; j += 4)
                {
                    double* target = block + j * stride + top,
                        right = upper + j * depth;
                    int columns = Math.Min(4, size - j),
                        i = 0;
                    for (; i < tall; i += 12)
                        SubtractTallTile(target + i, stride, columns, strips + i * depth, right, depth);
                    for (; i < rows; i += 4)
                        SubtractShortTile(target + i, stride, columns, strips + i * depth, right, depth);
                }
            }
        }
    }

    /// <summary>Solves with the panel's unit triangle for up to 4 columns at once, in place and into a strip.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void SolveStrip(double* triangle, double* c0, nint stride, nint depth, int columns, double* strip)
    {
        // A column that is lacking repeats the one before.
        double* c1 = columns > 1 ? c0 + stride : c0,
            c2 = columns > 2 ? c1 + stride : c1,
            c3 = columns > 3 ? c2 + stride : c2;
        for (nint i = 0; i < depth; i += 2)
        {
            nint next = Math.Min(i + 1, depth - 1);
            Vector256<double> even = Vector256.Create(c0[i], c1[i], c2[i], c3[i]),
                odd = Vector256.Create(c0[next], c1[next], c2[next], c3[next]);
            double* multipliers = triangle + i;
            for (nint k = 0; k < i; k++, multipliers += stride)
            {
                Vector256<double> solved = Vector256.Load(strip + 4 * k);
                even = Less(even, Vector256.Create(multipliers[0]), solved);
                odd = Less(odd, Vector256.Create(multipliers[1]), solved);
            }
            even.Store(strip + 4 * i);
            if (next > i)
                Less(odd, Vector256.Create(multipliers[1]), even).Store(strip + 4 * next);
        }
        for (nint i = 1; i < depth; i++)
            (c0[i], c1[i], c2[i], c3[i]) = (strip[4 * i], strip[4 * i + 1], strip[4 * i + 2], strip[4 * i + 3]);
    }

    /// <summary>Packs the first rows in strips of 12 and the others in strips of 4. Zeros fill the last strip.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void Pack(double* lower, nint stride, int rows, int tall, nint depth, double* strips)
    {
        for (int i = 0; i < rows; i += 4)
        {
            (int height, int within) = i < tall ? (12, i % 12) : (4, 0);
            Vector256<double> inside = Vector256.LessThan(
                Vector256.Create(0.0, 1, 2, 3),
                Vector256.Create((double)(rows - i))
            );
            double* source = lower + i,
                target = strips + (i - within) * depth + within;
            for (nint k = 0; k < depth; k++, source += stride, target += height)
                (Vector256.Load(source) & inside).Store(target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void SubtractTallTile(double* target, nint stride, int columns, double* left, double* right, nint depth)
    {
        Vector256<double> a0 = default,
            a1 = default,
            a2 = default,
            b0 = default,
            b1 = default,
            b2 = default;
        Vector256<double> c0 = default,
            c1 = default,
            c2 = default,
            d0 = default,
            d1 = default,
            d2 = default;
        for (double* end = right + 4 * depth; right < end; left += 12, right += 4)
        {
            Vector256<double> l0 = Vector256.Load(left),
                l1 = Vector256.Load(left + 4),
                l2 = Vector256.Load(left + 8);
            Step(ref a0, ref a1, ref a2, l0, l1, l2, Vector256.Create(right[0]));
            Step(ref b0, ref b1, ref b2, l0, l1, l2, Vector256.Create(right[1]));
            Step(ref c0, ref c1, ref c2, l0, l1, l2, Vector256.Create(right[2]));
            Step(ref d0, ref d1, ref d2, l0, l1, l2, Vector256.Create(right[3]));
        }
        Add(target, a0, a1, a2);
        if (columns > 1)
            Add(target + stride, b0, b1, b2);
        if (columns > 2)
            Add(target + 2 * stride, c0, c1, c2);
        if (columns > 3)
            Add(target + 3 * stride, d0, d1, d2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void SubtractShortTile(double* target, nint stride, int columns, double* left, double* right, nint depth)
    {
        Vector256<double> a = default,
            b = default,
            c = default,
            d = default;
        for (double* end = right + 4 * depth; right < end; left += 4, right += 4)
        {
            Vector256<double> l = Vector256.Load(left);
            a = Less(a, l, Vector256.Create(right[0]));
            b = Less(b, l, Vector256.Create(right[1]));
            c = Less(c, l, Vector256.Create(right[2]));
            d = Less(d, l, Vector256.Create(right[3]));
        }
        Add(target, a);
        if (columns > 1)
            Add(target + stride, b);
        if (columns > 2)
            Add(target + 2 * stride, c);
        if (columns > 3)
            Add(target + 3 * stride, d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Step(
        ref Vector256<double> s0,
        ref Vector256<double> s1,
        ref Vector256<double> s2,
        Vector256<double> l0,
        Vector256<double> l1,
        Vector256<double> l2,
        Vector256<double> factor
    )
    {
        s0 = Less(s0, l0, factor);
        s1 = Less(s1, l1, factor);
        s2 = Less(s2, l2, factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Add(double* target, Vector256<double> terms) => (Vector256.Load(target) + terms).Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Add(double* target, Vector256<double> first, Vector256<double> second, Vector256<double> third)
    {
        Add(target, first);
        Add(target + 4, second);
        Add(target + 8, third);
    }
}
