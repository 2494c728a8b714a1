using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Where a front's part of the factors is. It keeps its indices and its pivots' columns, and the rest of its pivots' rows
/// follows as a block of their own.
/// </summary>
internal record struct StoredFront(int Start, int Size, int Pivots, int Delayed);

/// <summary>L and U, and substitution with them. A leaf's row and column are read from the matrix.</summary>
internal sealed unsafe class Factors(ArrowheadMatrix matrix, int leaves, int fronts, int largestFront, int storage)
{
    readonly double[] gathered = new double[largestFront];

    /// <summary>Not cleared, so that the part which is never needed takes no physical memory.</summary>
    public double[] Storage { get; } = GC.AllocateUninitializedArray<double>(storage);

    public StoredFront[] Fronts { get; } = new StoredFront[fronts];

    /// <summary>The reciprocal of each leaf's pivot; 0 for a leaf that is not free or that joined its front.</summary>
    public double[] LeafReciprocals { get; } = new double[leaves];

    /// <summary>Writes A⁻¹b, and destroys b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double[] b, double[] x)
    {
        double[] reciprocals = LeafReciprocals;
        for (int k = 0; k < reciprocals.Length; k++)
        {
            double share = b[k] * reciprocals[k];
            if (share == 0)
                continue;
            foreach (ref Coupling coupling in matrix[k])
                b[coupling.Other] -= coupling.Lower * share;
        }

        Array.Clear(x);
        fixed (
            double* storage = Storage,
                work = gathered,
                right = b,
                solution = x
        )
        {
            SolveFronts(storage, right, solution, work);
        }

        for (int k = 0; k < reciprocals.Length; k++)
        {
            if (reciprocals[k] == 0)
                continue;
            double rest = b[k];
            foreach (ref Coupling coupling in matrix[k])
                rest -= coupling.Upper * x[coupling.Other];
            x[k] = rest * reciprocals[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void SolveFronts(double* storage, double* b, double* x, double* work)
    {
        foreach ((int start, int size, int pivots, _) in Fronts)
        {
            if (pivots == 0)
                continue;
            var front = new Front(storage + start, size);
            Gather(b, front.Rows, 0, size, work);
            Kernels.SubstituteForward(front.Values, size, size, pivots, work);
            Scatter(work, front.Rows, size, b);
        }
        for (int f = Fronts.Length - 1; f >= 0; f--)
        {
            (int start, int size, int pivots, _) = Fronts[f];
            if (pivots == 0)
                continue;
            var front = new Front(storage + start, size);
            Gather(b, front.Rows, 0, pivots, work);
            Gather(x, front.Columns, pivots, size, work);
            Kernels.SubtractProduct(work, front.Column(pivots), pivots, pivots, size - pivots, work + pivots);
            Kernels.SubstituteBackward(front.Values, size, pivots, work);
            Scatter(work, front.Columns, pivots, x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Gather(double* vector, int* indices, nint from, nint to, double* work)
    {
        for (nint i = from; i < to; i++)
            work[i] = vector[indices[i]];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Scatter(double* work, int* indices, nint count, double* vector)
    {
        for (nint i = 0; i < count; i++)
            vector[indices[i]] = work[i];
    }
}
