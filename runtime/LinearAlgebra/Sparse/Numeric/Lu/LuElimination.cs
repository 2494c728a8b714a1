using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static QepGen.Numerics.Lanes;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>Gaussian elimination in a front, which prefers the diagonal. A pivot's place is left holding its reciprocal.</summary>
internal sealed unsafe class LuElimination(int largestFront, RankUpdate update, PivotLog log)
    : FrontElimination(log, GoodQuality)
{
    /// <summary>An entry of the equilibrated matrix that is no larger cannot be told from rounding errors.</summary>
    public const double Negligible = 3e-14;

    const int PanelWidth = 32;

    // In a smaller front, packing a panel costs more than it saves.
    const int SmallestForPanels = 10;

    readonly double[] trialColumn = new double[largestFront];

    /// <summary>Records a pivot, or its replacement if it is negligible, and returns the reciprocal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Invert(double pivot, PivotLog log)
    {
        if (Math.Abs(pivot) <= Negligible)
        {
            pivot = PivotLog.Replacement;
            log.Counts.Replaced++;
        }
        return log.Invert(pivot);
    }

    public override int FactorLength(in Front front) => LuFactor.Length(front.Size, front.Done);

    public override void WriteFactor(in Front front, double* target) => LuFactor.Write(front, target);

    protected override double RelaxedThreshold(double best) => best / Relaxation;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected override double Sweep(ref Front front, double threshold)
    {
        int before = front.Done;
        bool isSmall = front.Size - before < SmallestForPanels;
        double best = isSmall ? SweepByColumns(ref front, threshold) : SweepByPanels(ref front, threshold);
        if (front.Done == before)
            TakeEmptyPivots(ref front);
        return best;
    }

    /// <summary>The row for a column's pivot, and its quality: 0 if it is negligible.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static int ChooseRow(in Front front, double* column, int diagonal, out double quality)
    {
        double largest = Blas.Largest(column + front.Done, front.Size - front.Done);
        double size = Math.Abs(column[diagonal]);
        int row = diagonal;
        if (size >= GoodQuality * largest && size > Negligible)
        {
            quality = GoodQuality;
            return row;
        }
        for (int i = front.Done; i < front.Summed; i++)
        {
            if (!(Math.Abs(column[i]) > size))
                continue;
            row = i;
            size = Math.Abs(column[i]);
        }
        quality = size > Negligible ? size / largest : 0;
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool IsEmptyRow(in Front front, int row)
    {
        int j = front.Done;
        while (j < front.Size && Math.Abs(front.Column(j)[row]) <= Negligible)
            j++;
        return j == front.Size;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void SwapRows(in Front front, int first, int second)
    {
        Blas.Swap(front.Rows + first, front.Rows + second);
        for (int j = 0; j < front.Size; j++)
            Blas.Swap(front.Column(j) + first, front.Column(j) + second);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void SwapColumns(in Front front, int first, int second)
    {
        Blas.Swap(front.Columns + first, front.Columns + second);
        double* left = front.Column(first);
        double* right = front.Column(second);
        for (int i = 0; i < front.Size; i++)
            Blas.Swap(left + i, right + i);
    }

    /// <summary>Solves with a panel's unit triangle for up to 4 columns at once, in place and into a strip.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void SolveStrip(double* triangle, double* c0, nint stride, nint depth, int columns, double* strip)
    {
        // A column that is lacking repeats the one before.
        double* c1 = columns > 1 ? c0 + stride : c0;
        double* c2 = columns > 2 ? c1 + stride : c1;
        double* c3 = columns > 3 ? c2 + stride : c2;
        for (nint i = 0; i < depth; i += 2)
        {
            nint next = Math.Min(i + 1, depth - 1);
            var even = Vector256.Create(c0[i], c1[i], c2[i], c3[i]);
            var odd = Vector256.Create(c0[next], c1[next], c2[next], c3[next]);
            double* multipliers = triangle + i;
            for (nint k = 0; k < i; k++, multipliers += stride)
            {
                var solved = Vector256.Load(strip + 4 * k);
                even = Less(even, Vector256.Create(multipliers[0]), solved);
                odd = Less(odd, Vector256.Create(multipliers[1]), solved);
            }
            even.Store(strip + 4 * i);
            if (next > i)
                Less(odd, Vector256.Create(multipliers[1]), even).Store(strip + 4 * next);
        }
        for (nint i = 1; i < depth; i++)
        {
            c0[i] = strip[4 * i];
            c1[i] = strip[4 * i + 1];
            c2[i] = strip[4 * i + 2];
            c3[i] = strip[4 * i + 3];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    double SweepByColumns(ref Front front, double threshold)
    {
        double best = 0;
        for (int j = front.Done; j < front.Summed; j++)
        {
            int row = ChooseRow(front, front.Column(j), j, out double quality);
            if (quality < threshold)
            {
                best = Blas.Max(best, quality);
                continue;
            }

            int k = front.Done;
            TakePivot(ref front, row, j);
            for (int later = k + 1; later < front.Size; later++)
            {
                double* target = front.Column(later) + k;
                if (*target != 0)
                    Blas.SubtractMultiple(target + 1, front.Column(k) + k + 1, *target, front.Size - k - 1);
            }
        }
        return best;
    }

    /// <summary>Within a panel only a copy of the next column is brought up to date, so one that fails is as it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    double SweepByPanels(ref Front front, double threshold)
    {
        double best = 0;
        int j = front.Done;
        fixed (double* trial = trialColumn)
        {
            while (j < front.Summed)
            {
                int first = front.Done;
                int height = front.Size - first;
                for (; j < front.Summed && front.Done - first < PanelWidth; j++)
                {
                    Blas.Copy(front.Column(j) + first, trial + first, height);
                    double* panel = front.Column(first) + first;
                    Blas.SubstituteForward(panel, front.Stride, height, front.Done - first, trial + first);
                    int row = ChooseRow(front, trial, j, out double quality);
                    if (quality < threshold)
                    {
                        best = Blas.Max(best, quality);
                        continue;
                    }
                    Blas.Copy(trial + first, front.Column(j) + first, height);
                    TakePivot(ref front, row, j);
                }
                ApplyPanel(front, first);
                if (!Log.Continue((long)height * height * (front.Done - first)))
                    break;
            }
        }
        return best;
    }

    /// <summary>Finishes the rows of U for the pivots from the first on, and subtracts their product with L.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void ApplyPanel(in Front front, int first)
    {
        int done = front.Done;
        int depth = done - first;
        if (depth == 0 || done == front.Size)
            return;
        fixed (double* strips = update.Strips)
        {
            for (int j = done; j < front.Size; j += RankUpdate.StripWidth)
            {
                int columns = Math.Min(RankUpdate.StripWidth, front.Size - j);
                double* strip = strips + (j - done) * depth;
                SolveStrip(front.Column(first) + first, front.Column(j) + first, front.Stride, depth, columns, strip);
            }
            update.Subtract(front, front.Column(first), strips, depth, done, front.Size, isSymmetric: false);
        }
    }

    /// <summary>Pairs negligible columns with negligible rows. No later front could do better, and the others are unharmed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void TakeEmptyPivots(ref Front front)
    {
        int row = front.Done;
        for (int column = front.Done; column < front.Summed; column++)
        {
            int k = front.Done;
            if (Blas.Largest(front.Column(column) + k, front.Size - k) > Negligible)
                continue;
            row = Math.Max(row, k);
            while (row < front.Summed && !IsEmptyRow(front, row))
                row++;
            if (row == front.Summed)
                return;

            // What is left of the column is rounding error, so nothing needs updating.
            new Span<double>(front.Column(column) + k, front.Size - k).Clear();
            TakePivot(ref front, row, column);
        }
    }

    /// <summary>Moves a pivot to the next place on the diagonal, and makes its column one of L.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void TakePivot(ref Front front, int row, int column)
    {
        int k = front.Done++;

        // Swapping the rows with the columns keeps the diagonal on the diagonal.
        if (column != k)
        {
            SwapRows(front, k, column);
            SwapColumns(front, k, column);
        }
        if (row != column)
        {
            SwapRows(front, k, row == k ? column : row);
            Log.Counts.Exchanges++;
        }
        double* pivot = front.Column(k) + k;
        *pivot = Invert(*pivot, Log);
        Blas.Scale(pivot + 1, *pivot, front.Size - k - 1);
    }
}
