using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// One front's part of L and D: the numbers of its unknowns, two entries of D⁻¹ for each pivot, and then the columns of L
/// in groups of four, each group from its first diagonal entry down.
/// </summary>
internal readonly unsafe struct LdltFactor : IFrontFactor
{
    const int Group = 4;

    public static int Length(int size, int pivots)
    {
        int last = pivots & -Group;
        return (int)(GroupOffset(size, pivots, last) + (pivots - last) * (size - last));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(in Front front, PivotRow[] pivots, double* target)
    {
        int size = front.Size;
        for (int i = 0; i < size; i++)
            ((int*)target)[i] = front.Rows[i];

        double* inverse = target + InverseOffset(size);
        double* column = inverse + 2 * front.Done;
        for (int k = 0; k < front.Done; k++)
        {
            inverse[2 * k] = pivots[k].InverseDiagonal;
            inverse[2 * k + 1] = pivots[k].InverseOffDiagonal;
            int top = k & -Group;
            Blas.Copy(front.Column(k) + top, column, size - top);
            column += size - top;
        }
    }

    /// <summary>Solves with L and then with D.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SolveForward(double* factor, int size, int pivots, double* b, double* work)
    {
        int* unknowns = (int*)factor;
        double* inverse = factor + InverseOffset(size);
        double* group = inverse + 2 * pivots;
        Blas.Gather(b, unknowns, size, work);
        for (int top = 0; top < pivots; top += Group)
        {
            int height = size - top;
            Blas.SubstituteForward(group, height, height, Math.Min(Group, pivots - top), work + top);
            group += Group * height;
        }

        for (int k = 0; k < pivots; k++)
        {
            double first = work[k];
            double offDiagonal = inverse[2 * k + 1];
            work[k] = inverse[2 * k] * first;
            if (offDiagonal == 0)
                continue;
            work[k] += offDiagonal * work[k + 1];
            k++;
            work[k] = inverse[2 * k] * work[k] + offDiagonal * first;
        }
        Blas.Scatter(work, unknowns, size, b);
    }

    /// <summary>Solves with Lᵀ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SolveBackward(double* factor, int size, int pivots, double* b, double* x, double* work)
    {
        int* unknowns = (int*)factor;
        Blas.Gather(b, unknowns, pivots, work);
        Blas.Gather(x, unknowns + pivots, size - pivots, work + pivots);
        for (int top = (pivots - 1) & -Group; top >= 0; top -= Group)
        {
            double* group = factor + GroupOffset(size, pivots, top);
            double* part = work + top;
            int height = size - top;
            int width = Math.Min(Group, pivots - top);
            Blas.SubtractTransposedProduct(part, group + width, height, height - width, width, part + width);
            for (int j = width - 2; j >= 0; j--)
            {
                double rest = part[j];
                for (int i = width - 1; i > j; i--)
                    rest -= group[j * height + i] * part[i];
                part[j] = rest;
            }
        }
        Blas.Scatter(work, unknowns, pivots, x);
    }

    static int InverseOffset(int size) => (size + 1) >> 1;

    /// <summary>Where the group starts whose first column is the one given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static nint GroupOffset(int size, int pivots, nint top) =>
        InverseOffset(size) + 2 * pivots + top * size - (top * (top - Group) >> 1);
}
