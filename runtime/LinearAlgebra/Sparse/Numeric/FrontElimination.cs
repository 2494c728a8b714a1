using System.Runtime.CompilerServices;
using static QepGen.LinearAlgebra.Sparse.Numeric.DelayBudget;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>Takes the pivots of one front, by threshold pivoting that prefers the diagonal.</summary>
internal sealed unsafe class FrontElimination(int largestFront, PanelUpdate update, DelayBudget budget, Progress progress)
{
    // In a smaller front, packing a panel costs more than it saves.
    const int SmallestForPanels = 10;

    readonly double[] trialColumn = new double[largestFront];

    /// <summary>Eliminates the summed unknowns, but for those that had better wait for the parent and have room there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ref Front front, int parent)
    {
        // A pivot changes the columns that were passed over, so they get another turn.
        for (int before = -1; before < front.Done && front.Done < front.Summed && !progress.Stopped;)
        {
            before = front.Done;
            if (front.Size - front.Done >= SmallestForPanels) TakeGoodPivotsInPanels(ref front);
            else TakeGoodPivots(ref front);
        }
        while (front.Done < front.Summed && progress.Continue((long)front.Size * front.Size))
        {
            if (TakeEmptyPivot(ref front) || TakeBestPivot(ref front, parent)) continue;
            budget.Delay(parent, front.Summed - front.Done, front.Size - front.Summed);
            return;
        }
    }

    /// <summary>The row for a column's pivot, and its quality: 0 if it is negligible.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static int ChooseRow(in Front front, double* column, int diagonal, out double quality)
    {
        double largest = Kernels.Largest(column + front.Done, front.Size - front.Done), size = Math.Abs(column[diagonal]);
        int row = diagonal;
        if (size < GoodQuality * largest || size <= Progress.Negligible)
        {
            for (int i = front.Done; i < front.Summed; i++)
            {
                if (Math.Abs(column[i]) > size) (row, size) = (i, Math.Abs(column[i]));
            }
        }
        quality = size > Progress.Negligible ? size / largest : 0;
        return row;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void TakeGoodPivots(ref Front front)
    {
        for (int j = front.Done; j < front.Summed; j++)
        {
            int row = ChooseRow(front, front.Column(j), j, out double quality);
            if (quality >= GoodQuality) Eliminate(ref front, row, j);
        }
    }

    /// <summary>Within a panel only a copy of the next column is brought up to date, so a column that fails is as it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void TakeGoodPivotsInPanels(ref Front front)
    {
        fixed (double* trial = trialColumn)
        {
            for (int end = front.Summed; front.Done < end;)
            {
                int first = front.Done, height = front.Size - first;
                while (front.Done < end && front.Done - first < PanelUpdate.Width)
                {
                    int k = front.Done;
                    Kernels.Copy(front.Column(k) + first, trial + first, height);
                    Kernels.SubstituteForward(front.Column(first) + first, front.Size, height, k - first, trial + first);
                    int row = ChooseRow(front, trial, k, out double quality);
                    if (quality >= GoodQuality)
                    {
                        Kernels.Copy(trial + first, front.Column(k) + first, height);
                        Divide(ref front, row);
                    }
                    else front.SwapUnknowns(k, --end);
                }
                update.Apply(front, first);
                if (!progress.Continue((long)height * height * (front.Done - first))) return;
            }
        }
    }

    /// <summary>Pairs a negligible column with a negligible row. No later front could do better, and the others are unharmed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool TakeEmptyPivot(ref Front front)
    {
        int done = front.Done, column = done;
        while (column < front.Summed && Kernels.Largest(front.Column(column) + done, front.Size - done) > Progress.Negligible) column++;
        if (column == front.Summed) return false;
        for (int tried = 0, row = column; tried < front.Summed - done; tried++, row = row + 1 < front.Summed ? row + 1 : done)
        {
            int j = done;
            while (j < front.Size && Math.Abs(front.Column(j)[row]) <= Progress.Negligible) j++;
            if (j < front.Size) continue;
            Eliminate(ref front, row, column);
            return true;
        }
        return false;
    }

    /// <summary>Takes the best of the pivots that are left, unless they should all wait.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    bool TakeBestPivot(ref Front front, int parent)
    {
        int border = front.Size - front.Summed, bestRow = front.Done, bestColumn = front.Done;
        double best = 0;
        for (int j = front.Done; j < front.Summed && best < GoodQuality; j++)
        {
            int row = ChooseRow(front, front.Column(j), j, out double quality);
            if (quality > best) (best, bestRow, bestColumn) = (quality, row, j);
        }
        if (border > 0 && best < budget.Threshold(parent, front.Summed - front.Done, border)) return false;
        Eliminate(ref front, bestRow, bestColumn);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Eliminate(ref Front front, int row, int column)
    {
        int k = front.Done;
        if (column != k) front.SwapUnknowns(k, column);
        Divide(ref front, row == column ? k : row == k ? column : row);
        double* multipliers = front.Column(k) + k + 1;
        for (int j = k + 1; j < front.Size; j++)
        {
            double* target = front.Column(j) + k;
            if (*target != 0) Kernels.SubtractMultiple(target + 1, multipliers, *target, front.Size - k - 1);
        }
    }

    /// <summary>Makes the next column one of L, with its pivot from this row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void Divide(ref Front front, int row)
    {
        int k = front.Done++;
        if (row != k)
        {
            front.SwapRows(k, row);
            progress.Exchanges++;
        }
        double* pivot = front.Column(k) + k;
        *pivot = progress.Invert(*pivot);
        Kernels.Scale(pivot + 1, *pivot, front.Size - k - 1);
    }
}
