using System.Runtime.CompilerServices;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Eliminates leaves straight into their parent's front. Often half of the unknowns are leaves, or nearly all, and this
/// spares each a front of its own.
/// </summary>
internal sealed unsafe class LeafElimination(
    ArrowheadMatrix matrix,
    double[] reciprocals,
    int largestFront,
    RankUpdate update,
    PivotLog log
)
{
    const int PanelWidth = 32;

    // A leaf with at least so many neighbours, that also reaches a third of its front, is worth a place in a dense panel.
    const int FewestForPanel = 8;

    // The work of a leaf beyond its arithmetic, in multiply-adds.
    const int LeafCost = 64;

    readonly int[] panelLeaves = new int[PanelWidth];
    readonly double[] panel = GC.AllocateUninitializedArray<double>(PanelWidth * Front.StrideFor(largestFront));

    /// <summary>Takes a free leaf's diagonal as its pivot; or returns false, having made room for the leaf in the front.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPivot(int leaf, int front, DelayBudget budget)
    {
        double pivot = matrix.Diagonal.At(leaf);
        double inColumn = Largest(matrix.Lower, leaf);
        if (matrix.IsSymmetric)
        {
            if (MustWait(StaticPivot.Quality(pivot, inColumn), StaticPivot.WantedQuality, front, budget))
                return false;
            reciprocals.At(leaf) = log.Invert(StaticPivot.Raise(pivot, inColumn, matrix.Signs.At(leaf), log));
            return true;
        }

        double quality = LuQuality(Math.Abs(pivot), inColumn, inRow: Largest(matrix.Upper, leaf));
        if (MustWait(quality, FrontElimination.GoodQuality, front, budget))
            return false;
        reciprocals.At(leaf) = LuElimination.Invert(pivot, log);
        return true;
    }

    /// <summary>Subtracts from the front the rank-one update of each leaf in a range that has its pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(in Front front, int first, int end, int* places)
    {
        int wide = Math.Max(FewestForPanel, front.Size / 3);
        int waiting = 0;
        for (int leaf = first; leaf < end; leaf++)
        {
            if (reciprocals.At(leaf) == 0)
                continue;
            long neighbours = matrix.Starts.At(leaf + 1) - matrix.Starts.At(leaf);
            if (!log.Continue(LeafCost + neighbours * neighbours))
                return;
            if (neighbours < wide)
            {
                ApplyOne(front, leaf, places);
                continue;
            }

            panelLeaves[waiting++] = leaf;
            if (waiting < PanelWidth)
                continue;
            ApplyPanel(front, waiting, places);
            waiting = 0;
        }
        if (waiting > 0)
            ApplyPanel(front, waiting, places);
    }

    /// <summary>To be large in its row bounds the growth as well as to be large in its column. An empty leaf need not wait.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static double LuQuality(double size, double inColumn, double inRow)
    {
        if (size > LuElimination.Negligible)
            return size / Vectors.Min(inColumn, inRow);
        return Blas.Max(inColumn, inRow) <= LuElimination.Negligible ? 1 : 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static bool MustWait(double quality, double wanted, int front, DelayBudget budget)
    {
        if (quality >= wanted || quality >= budget.Threshold(wanted, front, count: 1, border: 0))
            return false;
        budget.Delay(front, count: 1, border: 0);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    double Largest(double[] entries, int leaf)
    {
        double largest = 0;
        int end = matrix.Starts.At(leaf + 1);
        for (int e = matrix.Starts.At(leaf); e < end; e++)
            largest = Blas.Max(largest, Math.Abs(entries.At(e)));
        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void ApplyOne(in Front front, int leaf, int* places)
    {
        int[] others = matrix.Others;
        double[] lower = matrix.Lower;
        double reciprocal = reciprocals.At(leaf);
        bool isSymmetric = matrix.IsSymmetric;
        int first = matrix.Starts.At(leaf);
        int end = matrix.Starts.At(leaf + 1);
        for (int across = first; across < end; across++)
        {
            double factor = matrix.Upper.At(across) * reciprocal;
            if (factor == 0)
                continue;
            int place = places[others.At(across)];
            double* column = front.Column(place);
            front.Magnitudes[place] += Math.Abs(lower.At(across) * factor);
            for (int down = isSymmetric ? across : first; down < end; down++)
                column[places[others.At(down)]] -= lower.At(down) * factor;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void ApplyPanel(in Front front, int depth, int* places)
    {
        const int Width = RankUpdate.StripWidth;
        Array.Clear(panel, 0, depth * front.Stride);
        Array.Clear(update.Strips, 0, depth * Lanes.Padded(front.Size));
        fixed (double* left = panel)
        fixed (double* strips = update.Strips)
        {
            for (int k = 0; k < depth; k++)
            {
                int leaf = panelLeaves[k];
                for (int e = matrix.Starts[leaf]; e < matrix.Starts[leaf + 1]; e++)
                {
                    int place = places[matrix.Others.At(e)];
                    double multiplier = matrix.Lower.At(e) * reciprocals.At(leaf);
                    double across = matrix.Upper.At(e);
                    left[k * front.Stride + place] = multiplier;
                    strips[(place & -Width) * depth + Width * k + (place & (Width - 1))] = across;
                    front.Magnitudes[place] += Math.Abs(multiplier * across);
                }
            }
            update.Subtract(front, left, strips, depth, 0, front.Size, matrix.IsSymmetric);
        }
    }
}
