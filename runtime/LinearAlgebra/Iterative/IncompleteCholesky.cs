using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra.Sparse;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Iterative;

/// <summary>
/// The modified incomplete Cholesky factor of a symmetric matrix, without fill: (D + L)D⁻¹(D + Lᵀ), where L is the
/// matrix's own lower triangle. The fill is taken from D instead, which on a mesh reduces the condition number to about
/// its root (Gustafsson). The free unknowns are packed, and scaled so that D = I. Only the constructor allocates.
/// </summary>
internal sealed class IncompleteCholesky
{
    // The share of the fill that is taken from the diagonal. All of it would bring some pivots close to 0.
    const double Compensation = 0.985;

    // Sums over a row that differ by no more than this share of its magnitudes are equal but for rounding.
    const double Rounding = 1e-14;

    const int NotFree = -1;

    readonly SparsePattern pattern;
    readonly int[] placeOf;
    readonly int[] unknownAt;
    readonly Triangle lower;
    readonly Triangle upper;

    // By place: the diagonal, which ends up scaled; the sum of the magnitudes off it; and D^(−1/2).
    readonly double[] diagonal;
    readonly double[] magnitudes;
    readonly double[] scales;
    readonly double[] work;

    public IncompleteCholesky(SparsePattern pattern)
    {
        this.pattern = pattern;
        int size = pattern.Size;
        int below = 0;
        for (int i = 0; i < size; i++)
        {
            for (int e = pattern.RowStarts[i]; e < pattern.RowStarts[i + 1]; e++)
                below += pattern.Columns[e] < i ? 1 : 0;
        }
        placeOf = new int[size];
        unknownAt = new int[size];
        lower = new Triangle(size, below);
        upper = new Triangle(size, pattern.RowStarts[size] - below);
        diagonal = new double[size];
        magnitudes = new double[size];
        scales = new double[size];
        work = new double[size];
    }

    /// <summary>The number of free unknowns.</summary>
    public int Size { get; private set; }

    /// <summary>Whether each diagonal entry outweighs the rest of its row, so that by Gershgorin no eigenvalue is negative.</summary>
    public bool IsDiagonallyDominant { get; private set; }

    /// <summary>Factorises the free part of A + diag(shift). False if that is not symmetric, or a pivot is not positive.</summary>
    public bool Factor(double[] entries, ReadOnlySpan<double> shift, ReadOnlySpan<bool> free, bool isKnownSymmetric)
    {
        Size = 0;
        for (int i = 0; i < placeOf.Length; i++)
        {
            placeOf[i] = free[i] ? Size : NotFree;
            if (free[i])
                unknownAt[Size++] = i;
        }
        Load(entries, shift);
        if (!(isKnownSymmetric || IsSymmetric()) || !FindPivots())
            return false;

        lower.Scale(scales, Size);
        upper.Scale(scales, Size);
        return true;
    }

    /// <summary>Turns a right side of the matrix into one of <see cref="MultiplyPreconditioned"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Precondition(ReadOnlySpan<double> right, double[] packed)
    {
        for (int p = 0; p < Size; p++)
            packed[p] = lower.Subtract(right[unknownAt[p]] * scales[p], p, packed);
    }

    /// <summary>Turns a solution of the preconditioned system, which it destroys, into one of the matrix.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Recover(double[] packed, Span<double> solution)
    {
        solution.Clear();
        for (int p = Size - 1; p >= 0; p--)
        {
            packed[p] = upper.Subtract(packed[p], p, packed);
            solution[unknownAt[p]] = packed[p] * scales[p];
        }
    }

    /// <summary>
    /// Multiplies by (I + L)⁻¹A(I + Lᵀ)⁻¹ without a product with A, by Eisenstat's trick: with t = (I + Lᵀ)⁻¹v, the result
    /// is t + (I + L)⁻¹(v + (diag A − 2I)t).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MultiplyPreconditioned(ReadOnlySpan<double> vector, Span<double> product)
    {
        double[] solved = work;
        double[] scaledDiagonal = diagonal;
        Triangle triangle = upper;
        for (int p = vector.Length - 1; p >= 0; p--)
            solved.At(p) = triangle.Subtract(vector[p], p, solved);

        // The second solve overwrites t as it goes.
        triangle = lower;
        for (int p = 0; p < vector.Length; p++)
        {
            double t = solved.At(p);
            double second = triangle.Subtract(vector[p] + (scaledDiagonal.At(p) - 2) * t, p, solved);
            solved.At(p) = second;
            product[p] = t + second;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Load(double[] entries, ReadOnlySpan<double> shift)
    {
        int below = 0;
        int above = 0;
        IsDiagonallyDominant = true;
        for (int p = 0; p < Size; p++)
        {
            int i = unknownAt[p];
            diagonal[p] = shift[i];
            double magnitude = 0;
            for (int e = pattern.RowStarts[i]; e < pattern.RowStarts[i + 1]; e++)
            {
                int other = placeOf[pattern.Columns[e]];
                if (other == p)
                    diagonal[p] += entries[e];
                if (other == p || other == NotFree)
                    continue;
                magnitude += Math.Abs(entries[e]);
                if (other < p)
                    lower.Set(below++, other, entries[e]);
                else
                    upper.Set(above++, other, entries[e]);
            }
            lower.Starts[p + 1] = below;
            upper.Starts[p + 1] = above;
            magnitudes[p] = magnitude;
            IsDiagonallyDominant &= diagonal[p] >= (1 - Rounding) * magnitude;
        }
    }

    /// <summary>Compares Av with Aᵀv, for a v that looks random.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool IsSymmetric()
    {
        double[] probe = scales;
        double[] difference = work;
        for (int p = 0; p < Size; p++)
        {
            probe[p] = Vectors.Scatter(0, p);
            difference[p] = 0;
        }
        lower.AddSkewProduct(probe, difference, Size);
        upper.AddSkewProduct(probe, difference, Size);
        for (int p = 0; p < Size; p++)
        {
            if (!(Math.Abs(difference[p]) <= Rounding * magnitudes[p]))
                return false;
        }
        return true;
    }

    /// <summary>Eliminating k takes aₖᵢaₖⱼ/dₖ from each entry (i, j) of its later neighbours. Here dᵢ bears all of row i's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool FindPivots()
    {
        double[] pivots = work;
        Array.Copy(diagonal, pivots, Size);
        for (int k = 0; k < Size; k++)
        {
            if (!(pivots[k] > 0 && double.IsFinite(pivots[k])))
                return false;
            double reciprocal = 1 / pivots[k];
            scales[k] = Math.Sqrt(reciprocal);
            diagonal[k] *= reciprocal;

            double sum = 0;
            for (int e = upper.Starts[k]; e < upper.Starts[k + 1]; e++)
                sum += upper.Entries[e];
            for (int e = upper.Starts[k]; e < upper.Starts[k + 1]; e++)
            {
                double entry = upper.Entries[e];
                pivots[upper.Columns[e]] -= entry * (entry + Compensation * (sum - entry)) * reciprocal;
            }
        }
        return true;
    }

    /// <summary>The entries on one side of the diagonal, row by row.</summary>
    readonly struct Triangle(int size, int capacity)
    {
        public readonly int[] Starts = new int[size + 1];
        public readonly int[] Columns = new int[capacity];
        public readonly double[] Entries = new double[capacity];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Set(int e, int column, double entry)
        {
            Columns[e] = column;
            Entries[e] = entry;
        }

        /// <summary>A value less the product of a row and a vector.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Subtract(double value, int row, double[] vector)
        {
            int end = Starts.At(row + 1);
            for (int e = Starts.At(row); e < end; e++)
                value -= Entries.At(e) * vector.At(Columns.At(e));
            return value;
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Scale(double[] scales, int rows)
        {
            for (int row = 0; row < rows; row++)
            {
                for (int e = Starts[row]; e < Starts[row + 1]; e++)
                    Entries[e] *= scales[row] * scales[Columns[e]];
            }
        }

        /// <summary>sum += (T − Tᵀ)v.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void AddSkewProduct(double[] vector, double[] sum, int rows)
        {
            for (int row = 0; row < rows; row++)
            {
                for (int e = Starts[row]; e < Starts[row + 1]; e++)
                {
                    sum[row] += Entries[e] * vector[Columns[e]];
                    sum[Columns[e]] -= Entries[e] * vector[row];
                }
            }
        }
    }
}
