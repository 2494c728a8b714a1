using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Dense;

/// <summary>
/// LU factorisation in place, of any size up to a capacity. Rows are padded to whole vectors, so no loop has a remainder.
/// Only the constructor allocates.
/// </summary>
internal sealed unsafe class DenseLu(int capacity)
{
    readonly double[] entries = new double[capacity * Lanes.Padded(capacity + 1)];
    readonly double[] inversePivots = new double[capacity];
    readonly int[] exchanges = new int[capacity];

    public int Size { get; private set; }

    /// <summary>The distance between rows. It exceeds <see cref="Size"/>, and what is written beyond that column is ignored.</summary>
    public int Stride { get; private set; }

    /// <summary>Gives a matrix of zeros to fill, row by row.</summary>
    public Span<double> Reset(int size)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)size, (uint)inversePivots.Length, nameof(size));
        (Size, Stride) = (size, Lanes.Padded(size + 1));
        Span<double> matrix = entries.AsSpan(0, size * Stride);
        matrix.Clear();
        return matrix;
    }

    /// <summary>Factorises with row exchanges. False if the matrix is singular or not finite.</summary>
    public bool Factor() => Eliminate(exchange: true);

    /// <summary>Factorises in the given order. False at the first pivot that is not positive.</summary>
    public bool FactorPositive() => Eliminate(exchange: false);

    public void Solve(Span<double> vector)
    {
        int size = Size,
            stride = Stride;
        ArgumentOutOfRangeException.ThrowIfLessThan(vector.Length, size, nameof(vector));
        fixed (
            double* a = entries,
                x = vector,
                inverse = inversePivots
        )
        fixed (int* exchanged = exchanges)
        {
            for (int i = 0; i < size; i++)
            {
                double value = x[exchanged[i]];
                x[exchanged[i]] = x[i];
                x[i] = value - Dot(a + i * stride, x, i);
            }
            for (int i = size - 1; i >= 0; i--)
            {
                double* row = a + i * stride;
                double sum = x[i];
                for (int j = size - 1; j > i; j--)
                    sum -= row[j] * x[j];
                x[i] = sum * inverse[i];
            }
        }
    }

    bool Eliminate(bool exchange)
    {
        int size = Size,
            stride = Stride,
            width = Lanes.Padded(size);
        fixed (
            double* a = entries,
                inverse = inversePivots
        )
        fixed (int* exchanged = exchanges)
        {
            double* end = a + size * stride;
            for (int k = 0; k < size; k++)
            {
                double* top = a + k * stride;
                int chosen = k;
                if (exchange)
                {
                    double largest = Math.Abs(top[k]);
                    for (int i = k + 1; i < size; i++)
                    {
                        double magnitude = Math.Abs(a[i * stride + k]);
                        if (magnitude > largest)
                            (largest, chosen) = (magnitude, i);
                    }
                    if (chosen != k)
                        Swap(top, a + chosen * stride, width);
                }
                exchanged[k] = chosen;
                double pivot = exchange ? Math.Abs(top[k]) : top[k];
                if (!(pivot > 1e-300 && pivot <= double.MaxValue))
                    return false;
                double reciprocal = inverse[k] = 1 / top[k];

                // The vector that holds column k + 1 may hold entries of L too, which a mask protects.
                int first = (k + 1) & -Lanes.Width;
                Vector256<double> head = Vector256.Load(top + first) & Lanes.From(k + 1 - first);
                for (double* row = top + stride; row < end; row += stride)
                {
                    if (row[k] == 0)
                        continue;
                    double factor = row[k] * reciprocal;
                    var factors = Vector256.Create(factor);
                    (Vector256.Load(row + first) - factors * head).Store(row + first);
                    for (int j = first + Lanes.Width; j < width; j += Lanes.Width)
                        (Vector256.Load(row + j) - factors * Vector256.Load(top + j)).Store(row + j);
                    row[k] = factor;
                }
            }
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static double Dot(double* a, double* b, int count)
    {
        double sum = 0;
        for (int j = 0; j < count; j++)
            sum += a[j] * b[j];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Swap(double* a, double* b, int width)
    {
        for (int j = 0; j < width; j += Lanes.Width)
        {
            Vector256<double> first = Vector256.Load(a + j);
            Vector256.Load(b + j).Store(a + j);
            first.Store(b + j);
        }
    }
}
