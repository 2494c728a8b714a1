using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QepGen.LinearAlgebra.Sparse.Symbolic;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>Where a front's part of the factors is, which begins with the numbers of its unknowns, and where its update is.</summary>
internal readonly record struct StoredFront(
    double[] Storage,
    int Start,
    int UpdateStart,
    int Size,
    int Pivots,
    int Delayed
)
{
    public ReadOnlySpan<int> Rows => Numbers[..Size];

    /// <summary>Only LU has these.</summary>
    public ReadOnlySpan<int> Columns => Numbers[Size..];

    ReadOnlySpan<int> Numbers =>
        MemoryMarshal.Cast<double, int>(Storage.AsSpan(Start, Math.Min(Size, Storage.Length - Start)));
}

/// <summary>Substitution with one front's part of the factors. The work vector is as long as the front.</summary>
internal unsafe interface IFrontFactor
{
    static abstract void SolveForward(double* factor, int size, int pivots, double* b, double* work);

    static abstract void SolveBackward(double* factor, int size, int pivots, double* b, double* x, double* work);
}

/// <summary>The factors of all fronts, and substitution with them. A leaf's row and column are read from the matrix.</summary>
internal sealed unsafe class Factors(ArrowheadMatrix matrix, Schedule schedule)
{
    readonly double[] gathered = new double[schedule.LargestFront];

    public StoredFront[] Fronts { get; } = new StoredFront[schedule.Fronts.Length];

    /// <summary>The reciprocal of each leaf's pivot; 0 for a leaf that is not free or that joined its front.</summary>
    public double[] LeafReciprocals { get; } = new double[schedule.Leaves];

    /// <summary>Writes A⁻¹b, and destroys b.</summary>
    public void Solve(double[] b, double[] x)
    {
        Array.Clear(x);
        SolveLeavesForward(b);
        if (matrix.IsSymmetric)
            SolveFronts<LdltFactor>(b, x);
        else
            SolveFronts<LuFactor>(b, x);
        SolveLeavesBackward(b, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void SolveLeavesForward(double[] b)
    {
        double[] reciprocals = LeafReciprocals;
        double[] lower = matrix.Lower;
        int[] starts = matrix.Starts;
        int[] others = matrix.Others;
        for (int k = 0; k < reciprocals.Length; k++)
        {
            double share = b.At(k) * reciprocals[k];
            if (share == 0)
                continue;
            int end = starts.At(k + 1);
            for (int e = starts.At(k); e < end; e++)
                b.At(others.At(e)) -= lower.At(e) * share;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void SolveLeavesBackward(double[] b, double[] x)
    {
        double[] reciprocals = LeafReciprocals;
        double[] upper = matrix.Upper;
        int[] starts = matrix.Starts;
        int[] others = matrix.Others;
        for (int k = 0; k < reciprocals.Length; k++)
        {
            if (reciprocals[k] == 0)
                continue;
            double rest = b.At(k);
            int end = starts.At(k + 1);
            for (int e = starts.At(k); e < end; e++)
                rest -= upper.At(e) * x.At(others.At(e));
            x.At(k) = rest * reciprocals[k];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void SolveFronts<TFactor>(double[] right, double[] solution)
        where TFactor : struct, IFrontFactor
    {
        StoredFront[] fronts = Fronts;
        fixed (double* b = right)
        fixed (double* x = solution)
        fixed (double* work = gathered)
        {
            foreach (ref StoredFront front in fronts.AsSpan())
            {
                if (front.Pivots == 0)
                    continue;
                fixed (double* factor = &front.Storage.At(front.Start))
                    TFactor.SolveForward(factor, front.Size, front.Pivots, b, work);
            }
            for (int f = fronts.Length - 1; f >= 0; f--)
            {
                ref StoredFront front = ref fronts[f];
                if (front.Pivots == 0)
                    continue;
                fixed (double* factor = &front.Storage.At(front.Start))
                    TFactor.SolveBackward(factor, front.Size, front.Pivots, b, x, work);
            }
        }
    }
}
