using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Dense;

/// <summary>
/// LU factorisation with partial pivoting, in place, of any size up to a capacity. Rows are padded to whole vectors, so
/// no loop has a remainder. Only the constructor allocates.
/// </summary>
internal sealed unsafe class DenseLu(int capacity) : DenseFactorization(capacity)
{
    // The reciprocal of a smaller pivot is close to overflowing.
    const double LeastPivot = 1e-300;

    readonly double[] inversePivots = new double[capacity];
    readonly int[] exchanges = new int[capacity];

    /// <summary>False if the matrix is singular or not finite.</summary>
    public bool Factor()
    {
        int size = Size;
        int stride = Stride;
        int width = Lanes.Padded(size);
        fixed (double* matrix = Entries)
        {
            for (int k = 0; k < size; k++)
            {
                double* top = matrix + k * stride;
                int chosen = k + LargestBelow(top + k, stride, size - k);
                exchanges.At(k) = chosen;
                if (chosen != k)
                    SwapRows(top, matrix + chosen * stride, width);

                double magnitude = Math.Abs(top[k]);
                if (!(magnitude > LeastPivot && magnitude <= double.MaxValue))
                    return false;
                inversePivots.At(k) = 1 / top[k];
                Eliminate(top, k, inversePivots.At(k), stride, width, end: matrix + size * stride);
            }
        }
        return true;
    }

    public void Solve(Span<double> vector)
    {
        int size = Size;
        int stride = Stride;
        ArgumentOutOfRangeException.ThrowIfLessThan(vector.Length, size, nameof(vector));
        fixed (double* matrix = Entries)
        fixed (double* x = vector)
        {
            for (int i = 0; i < size; i++)
            {
                double* row = matrix + i * stride;
                double value = x[exchanges.At(i)];
                x[exchanges.At(i)] = x[i];
                double known = 0;
                for (int j = 0; j < i; j++)
                    known += row[j] * x[j];
                x[i] = value - known;
            }
            for (int i = size - 1; i >= 0; i--)
            {
                double* row = matrix + i * stride;
                double rest = x[i];
                for (int j = size - 1; j > i; j--)
                    rest -= row[j] * x[j];
                x[i] = rest * inversePivots.At(i);
            }
        }
    }

    /// <summary>How many rows down a column has its entry of largest magnitude.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static int LargestBelow(double* column, int stride, int count)
    {
        int chosen = 0;
        double largest = Math.Abs(*column);
        for (int i = 1; i < count; i++)
        {
            double magnitude = Math.Abs(column[i * stride]);
            if (!(magnitude > largest))
                continue;
            largest = magnitude;
            chosen = i;
        }
        return chosen;
    }

    /// <summary>Clears column k below the top row, and leaves the multipliers in its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Eliminate(double* top, int k, double reciprocal, int stride, int width, double* end)
    {
        // The vector that holds column k + 1 may hold entries of L too, which a mask protects.
        int first = (k + 1) & -Lanes.Width;
        Vector256<double> head = Vector256.Load(top + first) & Lanes.From(k + 1 - first);
        for (double* row = top + stride; row < end; row += stride)
        {
            if (row[k] == 0)
                continue;
            double multiplier = row[k] * reciprocal;
            var multipliers = Vector256.Create(multiplier);
            (Vector256.Load(row + first) - multipliers * head).Store(row + first);
            for (int j = first + Lanes.Width; j < width; j += Lanes.Width)
                (Vector256.Load(row + j) - multipliers * Vector256.Load(top + j)).Store(row + j);
            row[k] = multiplier;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void SwapRows(double* first, double* second, int width)
    {
        for (int j = 0; j < width; j += Lanes.Width)
        {
            var saved = Vector256.Load(first + j);
            Vector256.Load(second + j).Store(first + j);
            saved.Store(second + j);
        }
    }
}
