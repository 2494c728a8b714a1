using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using QepGen.Numerics;
using static QepGen.Numerics.Lanes;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>Operations on short vectors and on column-major blocks, like those of the first two levels of the BLAS.</summary>
internal static unsafe class Blas
{
    /// <summary>The larger of two numbers, without the care that <see cref="Math.Max(double, double)"/> takes over NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Max(double a, double b) =>
        Sse2.IsSupported ? Sse2.MaxScalar(Vector128.CreateScalarUnsafe(a), Vector128.CreateScalarUnsafe(b)).ToScalar()
        : a > b ? a
        : b;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(double* x, nint count)
    {
        double largest = 0;
        nint i = 0;
        if (Avx.IsSupported && count >= 8)
        {
            Vector256<double> lanes = default;
            for (; i + 4 <= count; i += 4)
                lanes = Avx.Max(lanes, Vector256.Abs(Vector256.Load(x + i)));
            largest = Max(Max(lanes[0], lanes[1]), Max(lanes[2], lanes[3]));
        }
        for (; i < count; i++)
            largest = Max(largest, Math.Abs(x[i]));
        return largest;
    }

    /// <summary>The largest magnitude in a range of a column that has zeros from the end of that to a whole vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double LargestPadded(double* x, int first, nint end)
    {
        nint top = first & -Width;
        if (top >= end)
            return 0;
        Vector256<double> lanes = Vector256.Abs(Vector256.Load(x + top)) & From(first - (int)top);
        for (nint i = top + Width; i < end; i += Width)
        {
            var sizes = Vector256.Abs(Vector256.Load(x + i));
            lanes = Avx.IsSupported ? Avx.Max(lanes, sizes) : Vector256.Max(lanes, sizes);
        }
        return Max(Max(lanes[0], lanes[1]), Max(lanes[2], lanes[3]));
    }

    /// <summary>The first place of the entry of largest magnitude.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int PlaceOfLargest(double* x, int count)
    {
        int place = 0;
        for (int i = 1; i < count; i++)
        {
            if (Math.Abs(x[i]) > Math.Abs(x[place]))
                place = i;
        }
        return place;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Swap<T>(T* first, T* second)
        where T : unmanaged => (*first, *second) = (*second, *first);

    /// <summary>Clears a multiple of eight entries.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void ClearPadded(double* x, nint count)
    {
        for (nint i = 0; i < count; i += 8)
        {
            Vector256<double>.Zero.Store(x + i);
            Vector256<double>.Zero.Store(x + i + 4);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Gather(double* vector, int* indices, nint count, double* packed)
    {
        for (nint i = 0; i < count; i++)
            packed[i] = vector[indices[i]];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scatter(double* packed, int* indices, nint count, double* vector)
    {
        for (nint i = 0; i < count; i++)
            vector[indices[i]] = packed[i];
    }

    /// <summary>y += x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Add(double* y, double* x, nint count)
    {
        nint i = 0;
        for (; i + 4 <= count; i += 4)
            (Vector256.Load(y + i) + Vector256.Load(x + i)).Store(y + i);
        for (; i < count; i++)
            y[i] += x[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(double* source, double* target, nint count)
    {
        nint i = 0;
        for (; i + 4 <= count; i += 4)
            Vector256.Load(source + i).Store(target + i);
        for (; i < count; i++)
            target[i] = source[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(double* x, double factor, nint count)
    {
        nint i = 0;
        for (; i + 4 <= count; i += 4)
            (Vector256.Load(x + i) * factor).Store(x + i);
        for (; i < count; i++)
            x[i] *= factor;
    }

    /// <summary>y −= factor · x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractMultiple(double* y, double* x, double factor, nint count)
    {
        Vector256<double> factors = Vector256.Create(factor);
        nint i = 0;
        for (; i + 4 <= count; i += 4)
            Less(Vector256.Load(y + i), Vector256.Load(x + i), factors).Store(y + i);
        for (; i < count; i++)
            y[i] -= factor * x[i];
    }

    /// <summary>y −= Ax.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractProduct(double* y, double* a, nint stride, nint rows, nint columns, double* x)
    {
        nint j = 0;
        for (; j + 4 <= columns; j += 4)
        {
            double* a0 = a + j * stride;
            double* a1 = a0 + stride;
            double* a2 = a1 + stride;
            double* a3 = a2 + stride;
            var x0 = Vector256.Create(x[j]);
            var x1 = Vector256.Create(x[j + 1]);
            var x2 = Vector256.Create(x[j + 2]);
            var x3 = Vector256.Create(x[j + 3]);
            nint i = 0;
            for (; i + 4 <= rows; i += 4)
            {
                var rest = Vector256.Load(y + i);
                rest = Less(rest, Vector256.Load(a0 + i), x0);
                rest = Less(rest, Vector256.Load(a1 + i), x1);
                rest = Less(rest, Vector256.Load(a2 + i), x2);
                rest = Less(rest, Vector256.Load(a3 + i), x3);
                rest.Store(y + i);
            }
            for (; i < rows; i++)
                y[i] -= a0[i] * x0.ToScalar() + a1[i] * x1.ToScalar() + (a2[i] * x2.ToScalar() + a3[i] * x3.ToScalar());
        }
        for (; j < columns; j++)
            SubtractMultiple(y, a + j * stride, x[j], rows);
    }

    /// <summary>y −= Aᵀx, where A has from one to four columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractTransposedProduct(double* y, double* a0, nint stride, nint rows, int columns, double* x)
    {
        // A column that is lacking repeats the one before.
        double* a1 = columns > 1 ? a0 + stride : a0;
        double* a2 = columns > 2 ? a1 + stride : a1;
        double* a3 = columns > 3 ? a2 + stride : a2;
        Vector256<double> sums = default;
        nint i = 0;
        if (rows >= 8)
        {
            Vector256<double> s0 = default;
            Vector256<double> s1 = default;
            Vector256<double> s2 = default;
            Vector256<double> s3 = default;
            for (; i + 4 <= rows; i += 4)
            {
                var values = Vector256.Load(x + i);
                s0 = Less(s0, Vector256.Load(a0 + i), values);
                s1 = Less(s1, Vector256.Load(a1 + i), values);
                s2 = Less(s2, Vector256.Load(a2 + i), values);
                s3 = Less(s3, Vector256.Load(a3 + i), values);
            }
            sums = Vector256.Create(s0.Total(), s1.Total(), s2.Total(), s3.Total());
        }
        for (; i < rows; i++)
            sums = Less(sums, Vector256.Create(a0[i], a1[i], a2[i], a3[i]), Vector256.Create(x[i]));

        y[0] += sums[0];
        if (columns > 1)
            y[1] += sums[1];
        if (columns > 2)
            y[2] += sums[2];
        if (columns > 3)
            y[3] += sums[3];
    }

    /// <summary>Applies to x the eliminations in the first columns of a unit lower triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SubstituteForward(double* lower, nint stride, nint rows, nint columns, double* x)
    {
        for (nint j = 0; j < columns; j += 4)
        {
            nint end = Math.Min(j + 4, columns);
            for (nint i = j + 1; i < end; i++)
            {
                double rest = x[i];
                for (nint k = j; k < i; k++)
                    rest -= lower[k * stride + i] * x[k];
                x[i] = rest;
            }
            SubtractProduct(x + end, lower + j * stride + end, stride, rows - end, end - j, x + j);
        }
    }

    /// <summary>Solves with an upper triangle whose diagonal holds the reciprocals of its pivots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SubstituteBackward(double* upper, nint stride, nint size, double* x)
    {
        for (nint end = size; end > 0; end -= 4)
        {
            nint j = Math.Max(end - 4, 0);
            for (nint i = end - 1; i >= j; i--)
            {
                double rest = x[i];
                for (nint k = end - 1; k > i; k--)
                    rest -= upper[k * stride + i] * x[k];
                x[i] = rest * upper[i * stride + i];
            }
            if (j > 0)
                SubtractProduct(x, upper + j * stride, stride, j, 4, x + j);
        }
    }
}
