using System.Runtime.CompilerServices;
using static QepGen.LinearAlgebra.Sparse.Numeric.DelayBudget;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>Takes the pivots of one front, by threshold pivoting that prefers the diagonal.</summary>
internal sealed unsafe class FrontElimination(
    int largestFront,
    PanelUpdate update,
    DelayBudget budget,
    Progress progress
)
{
    // In a smaller front, packing a panel costs more than it saves.
    const int SmallestForPanels = 10;

    // When poor pivots must be taken, all within this factor of the best are taken in one sweep.
    const double Relaxation = 8;

    readonly double[] trialColumn = new double[largestFront];

    /// <summary>Eliminates the summed unknowns, but for those that had better wait for the parent and have room there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ref Front front, int parent)
    {
        int border = front.Size - front.Summed;
        for (double threshold = GoodQuality; front.Done < front.Summed && !progress.Stopped; )
        {
            int before = front.Done;
            double best =
                front.Size - before >= SmallestForPanels
                    ? SweepInPanels(ref front, threshold)
                    : Sweep(ref front, threshold);

            // A pivot changes the columns that were passed over, so they get another turn.
            if (front.Done > before)
                continue;
            TakeEmptyPivots(ref front);
            if (front.Done == front.Summed)
                return;
            if (border > 0 && best < budget.Threshold(parent, front.Summed - front.Done, border))
            {
                budget.Delay(parent, front.Summed - front.Done, border);
                return;
            }
            threshold = best / Relaxation;
        }
    }

    /// <summary>The row for a column's pivot, and its quality: 0 if it is negligible.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    int ChooseRow(in Front front, double* column, int diagonal, out double quality)
    {
        double largest = Kernels.Largest(column + front.Done, front.Size - front.Done),
            size = Math.Abs(column[diagonal]);
        int row = diagonal;
        if (size >= progress.DiagonalQuality * largest && size > Progress.Negligible)
        {
            quality = Kernels.Max(size / largest, GoodQuality);
            return row;
        }
        for (int i = front.Done; i < front.Summed; i++)
        {
            if (Math.Abs(column[i]) > size)
                (row, size) = (i, Math.Abs(column[i]));
        }
        quality = size > Progress.Negligible ? size / largest : 0;
        return row;
    }

    /// <summary>Takes each pivot whose quality reaches the threshold, and returns the best quality among the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    double Sweep(ref Front front, double threshold)
    {
        double best = 0;
        for (int j = front.Done; j < front.Summed; j++)
        {
            int row = ChooseRow(front, front.Column(j), j, out double quality);
            if (quality < threshold)
                best = Kernels.Max(best, quality);
            else
                Eliminate(ref front, row, j);
        }
        return best;
    }

    /// <summary>As <see cref="Sweep"/>. Only a copy of the next column is brought up to date, so one that fails is as it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    double SweepInPanels(ref Front front, double threshold)
    {
        double best = 0;
        fixed (double* trial = trialColumn)
        {
            for (int j = front.Done; j < front.Summed; )
            {
                int first = front.Done,
                    height = front.Size - first;
                for (; j < front.Summed && front.Done - first < PanelUpdate.Width; j++)
                {
                    int k = front.Done;
                    Kernels.Copy(front.Column(j) + first, trial + first, height);
                    Kernels.SubstituteForward(
                        front.Column(first) + first,
                        front.Size,
                        height,
                        k - first,
                        trial + first
                    );
                    int row = ChooseRow(front, trial, j, out double quality);
                    if (quality < threshold)
                    {
                        best = Kernels.Max(best, quality);
                        continue;
                    }
                    Kernels.Copy(trial + first, front.Column(j) + first, height);
                    Divide(ref front, row, j);
                }
                update.Apply(front, first);
                if (!progress.Continue((long)height * height * (front.Done - first)))
                    break;
            }
        }
        return best;
    }

    /// <summary>Pairs negligible columns with negligible rows. No later front could do better, and the others are unharmed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void TakeEmptyPivots(ref Front front)
    {
        for (int column = front.Done, row = front.Done; column < front.Summed; column++)
        {
            int k = front.Done;
            if (Kernels.Largest(front.Column(column) + k, front.Size - k) > Progress.Negligible)
                continue;
            row = Math.Max(row, k);
            while (row < front.Summed && !IsEmptyRow(front, row))
                row++;
            if (row == front.Summed)
                return;

            // What is left of the column is rounding error, so nothing needs updating.
            new Span<double>(front.Column(column) + k, front.Size - k).Clear();
            Divide(ref front, row, column);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool IsEmptyRow(in Front front, int row)
    {
        int j = front.Done;
        while (j < front.Size && Math.Abs(front.Column(j)[row]) <= Progress.Negligible)
            j++;
        return j == front.Size;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Eliminate(ref Front front, int row, int column)
    {
        int k = front.Done;
        Divide(ref front, row, column);
        double* multipliers = front.Column(k) + k + 1;
        for (int j = k + 1; j < front.Size; j++)
        {
            double* target = front.Column(j) + k;
            if (*target != 0)
                Kernels.SubtractMultiple(target + 1, multipliers, *target, front.Size - k - 1);
        }
    }

    /// <summary>Moves a pivot to the next place on the diagonal, and makes its column one of L.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Divide(ref Front front, int row, int column)
    {
        int k = front.Done++;
        if (column != k)
            front.SwapUnknowns(k, column);
        if (row != column)
        {
            front.SwapRows(k, row == k ? column : row);
            progress.Exchanges++;
        }
        double* pivot = front.Column(k) + k;
        *pivot = progress.Invert(*pivot);
        Kernels.Scale(pivot + 1, *pivot, front.Size - k - 1);
    }
}
