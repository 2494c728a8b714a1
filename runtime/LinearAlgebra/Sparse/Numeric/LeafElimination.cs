using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Eliminates leaves straight into their parent's front. Often half of the unknowns are leaves, or nearly all, and this
/// spares each a front of its own.
/// </summary>
internal sealed unsafe class LeafElimination(
    ArrowheadMatrix matrix,
    double[] reciprocals,
    int largestFront,
    PanelUpdate update,
    DelayBudget budget,
    Progress progress
)
{
    // A leaf with at least so many couplings, that also reaches a good part of its front, is worth a place in a panel.
    const int FewestForPanel = 8;

    // The work of a leaf beyond its arithmetic, in multiply-adds.
    const int LeafCost = 64;

    readonly double[] lowerPanel = new double[PanelUpdate.Width * largestFront + PanelUpdate.Overrun];
    readonly double[] upperPanel = new double[PanelUpdate.Width * (largestFront + 3)];

    /// <summary>Takes a free leaf's diagonal as its pivot; or returns false, having made room for the leaf in the front.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPivot(int leaf, int front)
    {
        double inColumn = 0,
            inRow = 0,
            pivot = matrix.Diagonal[leaf],
            size = Math.Abs(pivot);
        foreach (ref Coupling coupling in matrix[leaf])
        {
            inColumn = Kernels.Max(inColumn, Math.Abs(coupling.Lower));
            inRow = Kernels.Max(inRow, Math.Abs(coupling.Upper));
        }

        // To be large in its row bounds the growth as well as to be large in its column.
        bool isGood =
            size > Progress.Negligible
                ? size >= progress.DiagonalQuality * inColumn || size >= progress.DiagonalQuality * inRow
                : Kernels.Max(inColumn, inRow) <= Progress.Negligible;
        if (
            !isGood
            && (size > Progress.Negligible ? size / Math.Min(inColumn, inRow) : 0) < budget.Threshold(front, 1, 0)
        )
        {
            budget.Delay(front, 1, 0);
            return false;
        }
        reciprocals[leaf] = progress.Invert(pivot);
        return true;
    }

    /// <summary>Subtracts from the front the rank-one update of each leaf in a range that has its pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(in Front front, int first, int end, int* places)
    {
        int size = front.Size,
            wide = Math.Max(FewestForPanel, size / 3),
            waiting = 0;
        int* panel = stackalloc int[PanelUpdate.Width];
        double* values = front.Values;
        for (int leaf = first; leaf < end; leaf++)
        {
            double reciprocal = reciprocals[leaf];
            if (reciprocal == 0)
                continue;
            Span<Coupling> couplings = matrix[leaf];
            if (!progress.Continue(LeafCost + (long)couplings.Length * couplings.Length))
                return;
            if (couplings.Length >= wide)
            {
                panel[waiting++] = leaf;
                if (waiting < PanelUpdate.Width)
                    continue;
                ApplyPanel(front, panel, waiting, places);
                waiting = 0;
                continue;
            }
            foreach (ref Coupling across in couplings)
            {
                if (across.Upper == 0)
                    continue;
                double factor = across.Upper * reciprocal;
                double* column = values + (nint)places[across.Other] * size;
                foreach (ref Coupling down in couplings)
                    column[places[down.Other]] -= down.Lower * factor;
            }
        }
        if (waiting > 0)
            ApplyPanel(front, panel, waiting, places);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void ApplyPanel(in Front front, int* leaves, int depth, int* places)
    {
        Array.Clear(lowerPanel, 0, depth * front.Size);
        Array.Clear(upperPanel, 0, depth * (front.Size + 3));
        fixed (
            double* lower = lowerPanel,
                upper = upperPanel
        )
        {
            for (int k = 0; k < depth; k++)
            {
                double reciprocal = reciprocals[leaves[k]];
                foreach (ref Coupling coupling in matrix[leaves[k]])
                {
                    int place = places[coupling.Other];
                    lower[k * front.Size + place] = coupling.Lower * reciprocal;
                    upper[(place & ~3) * depth + 4 * k + (place & 3)] = coupling.Upper;
                }
            }
            update.Subtract(front.Values, front.Size, front.Size, lower, upper, depth);
        }
    }
}
