using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using QepGen.LinearAlgebra.Sparse.Numeric;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Dense;

/// <summary>
/// The LDLᵀ factorisation of Bunch and Kaufman, in place, for a saddle-point matrix of any size up to a capacity. It reads
/// the upper triangle, row by row, and leaves DLᵀ there. Only the constructor allocates.
/// </summary>
internal sealed unsafe class DenseLdlt(int capacity) : DenseFactorization(capacity)
{
    // Bunch and Kaufman's 0.64 minimises the bound on the growth. This takes far fewer exchanges, and is stable enough.
    const double Threshold = 0.1;

    readonly Pivot[] pivots = new Pivot[capacity];
    readonly double[] permuted = new double[capacity];
    int constraints;

    /// <summary>False if the matrix is singular or not finite, or has more negative eigenvalues than constraints.</summary>
    /// <param name="constraints">How many of the first unknowns should have negative pivots.</param>
    public bool Factor(int constraints)
    {
        this.constraints = constraints;
        for (int k = 0; k < Size; k++)
            pivots.At(k) = new Pivot { Unknown = k };

        int negative = 0;
        fixed (double* matrix = Entries)
        {
            for (int k = 0; k < Size; )
            {
                int order = BringPivotForward(matrix, k);
                double determinant = order == 1 ? EliminateSingle(matrix, k) : EliminateBlock(matrix, k);
                negative += determinant < 0 ? 1 : 0;
                if (negative > constraints || !double.IsNormal(determinant))
                    return false;
                k += order;
            }
        }
        return true;
    }

    public void Solve(Span<double> vector)
    {
        int size = Size;
        for (int k = 0; k < size; k++)
            permuted.At(k) = vector[pivots.At(k).Unknown];
        fixed (double* matrix = Entries)
        fixed (double* x = permuted)
        {
            SolveForward(matrix, x);
            SolveBackward(matrix, x);
        }
        for (int k = 0; k < size; k++)
            vector[pivots.At(k).Unknown] = permuted.At(k);
    }

    /// <summary>Subtracts a multiple of the pivot's row from a row, from the vector that holds its diagonal on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void SubtractRow(double* row, int i, double* pivotRow, double multiplier)
    {
        if (multiplier == 0)
            return;
        var multipliers = Vector256.Create(multiplier);
        int size = Size;
        for (int j = i & -Lanes.Width; j < size; j += Lanes.Width)
            Lanes.Less(Vector256.Load(row + j), multipliers, Vector256.Load(pivotRow + j)).Store(row + j);
        pivots.At(i).Magnitude += Math.Abs(multiplier * pivotRow[i]);
    }

    /// <summary>Returns the order of the next pivot, 1 or 2, having moved it to place k.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    int BringPivotForward(double* matrix, int k)
    {
        double* row = matrix + k * Stride;
        double diagonal = Math.Abs(row[k]);
        double largest = Blas.Largest(row + k + 1, Size - k - 1);
        if (!(diagonal < Threshold * largest))
            return 1;

        int partner = k + 1 + Blas.PlaceOfLargest(row + k + 1, Size - k - 1);
        double* partnerRow = matrix + partner * Stride;
        double largestOfPartner = Blas.Largest(partnerRow + partner + 1, Size - partner - 1);
        for (int i = k; i < partner; i++)
            largestOfPartner = Blas.Max(largestOfPartner, Math.Abs(matrix[i * Stride + partner]));
        if (diagonal * largestOfPartner >= Threshold * largest * largest)
            return 1;

        int order = Math.Abs(partnerRow[partner]) >= Threshold * largestOfPartner ? 1 : 2;
        if (partner != k + order - 1)
            SwapUnknowns(matrix, k + order - 1, partner);
        return order;
    }

    void SwapUnknowns(double* matrix, int first, int second)
    {
        nint stride = Stride;
        double* top = matrix + first * stride;
        double* bottom = matrix + second * stride;
        (pivots[first], pivots[second]) = (pivots[second], pivots[first]);
        Blas.Swap(top + first, bottom + second);
        for (int i = 0; i < first; i++)
            Blas.Swap(matrix + i * stride + first, matrix + i * stride + second);
        for (int j = first + 1; j < second; j++)
            Blas.Swap(top + j, matrix + j * stride + second);
        for (int j = second + 1; j < Size; j++)
            Blas.Swap(top + j, bottom + j);
    }

    /// <summary>Returns the pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double EliminateSingle(double* matrix, int k)
    {
        double* row = matrix + k * Stride;
        double pivot = row[k] + Bias(k);
        double reciprocal = 1 / pivot;
        pivots.At(k).Inverse = reciprocal;
        for (int i = k + 1; i < Size; i++)
            SubtractRow(matrix + i * Stride, i, row, row[i] * reciprocal);
        return pivot;
    }

    /// <summary>Returns the block's determinant, which is negative: it has one eigenvalue of each sign.</summary>
    double EliminateBlock(double* matrix, int k)
    {
        double* top = matrix + k * Stride;
        double* bottom = top + Stride;
        double a = top[k] + Bias(k);
        double b = top[k + 1];
        double c = bottom[k + 1] + Bias(k + 1);
        double determinant = a * c - b * b;
        ref Pivot first = ref pivots[k];
        ref Pivot second = ref pivots[k + 1];
        first.Inverse = c / determinant;
        first.InverseOffDiagonal = -b / determinant;
        second.Inverse = a / determinant;
        for (int i = k + 2; i < Size; i++)
        {
            double* row = matrix + i * Stride;
            SubtractRow(row, i, top, top[i] * first.Inverse + bottom[i] * first.InverseOffDiagonal);
            SubtractRow(row, i, bottom, top[i] * first.InverseOffDiagonal + bottom[i] * second.Inverse);
        }
        return determinant;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double Bias(int k) => StaticPivot.Bias(pivots.At(k).Unknown < constraints ? -1 : 1, pivots.At(k).Magnitude);

    /// <summary>Solves with L.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void SolveForward(double* matrix, double* x)
    {
        int size = Size;
        for (int k = 0; k < size; k++)
        {
            double* row = matrix + k * Stride;
            double offDiagonal = pivots.At(k).InverseOffDiagonal;
            double first = pivots.At(k).Inverse * x[k];
            if (offDiagonal == 0)
            {
                for (int j = k + 1; j < size; j++)
                    x[j] -= row[j] * first;
                continue;
            }
            first += offDiagonal * x[k + 1];
            double second = offDiagonal * x[k] + pivots.At(k + 1).Inverse * x[k + 1];
            k++;
            for (int j = k + 1; j < size; j++)
                x[j] -= row[j] * first + row[Stride + j] * second;
        }
    }

    /// <summary>Solves with DLᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void SolveBackward(double* matrix, double* x)
    {
        for (int k = Size - 1; k >= 0; k--)
        {
            double last = Rest(matrix, x, k, k + 1);
            double offDiagonal = k > 0 ? pivots.At(k - 1).InverseOffDiagonal : 0;
            x[k] = pivots.At(k).Inverse * last;
            if (offDiagonal == 0)
                continue;
            double first = Rest(matrix, x, k - 1, k + 1);
            x[k] += offDiagonal * first;
            k--;
            x[k] = pivots.At(k).Inverse * first + offDiagonal * last;
        }
    }

    /// <summary>The right side of a row, less its terms from a column on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double Rest(double* matrix, double* x, int i, int firstColumn)
    {
        double* row = matrix + i * Stride;
        double rest = x[i];
        for (int j = Size - 1; j >= firstColumn; j--)
            rest -= row[j] * x[j];
        return rest;
    }

    struct Pivot
    {
        /// <summary>The caller's number for the unknown in this place.</summary>
        public int Unknown;

        /// <summary>The sum of the magnitudes of what has been subtracted from its diagonal.</summary>
        public double Magnitude;

        /// <summary>Its entries of D⁻¹. Only the first of a block has the second of these.</summary>
        public double Inverse;
        public double InverseOffDiagonal;
    }
}
