using System.Diagnostics;
using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra.Sparse.Symbolic;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// The multifrontal method of Duff and Reid. A front's unknowns are listed afresh in each factorisation, so those that are not
/// free cost nothing, nor does the fill that they would cause. The factors grow from the bottom of one array, with the
/// current front on top of them, and the updates that wait for their parents are stacked from its other end.
/// </summary>
internal sealed unsafe class Multifrontal
{
    readonly FrontPlan[] plans;
    readonly ArrowheadMatrix matrix;
    readonly Progress progress;
    readonly DelayBudget budget;
    readonly LeafElimination leaves;
    readonly FrontElimination elimination;

    // Each unknown's place in the current front, or −1; the unknowns in those places; and the places of one update's rows.
    readonly int[] placeOf,
        listed,
        targets;

    // The fronts whose updates are on the stack, and the ends of the stack and of the factors.
    readonly int[] waiting;
    int waitingCount,
        stackStart,
        factorsEnd;

    public Multifrontal(AssemblyTree tree, ArrowheadMatrix matrix, int plannedStorage, int slack, Progress progress)
    {
        (plans, this.matrix, this.progress) = (tree.Fronts, matrix, progress);
        int largest = 0;
        foreach (FrontPlan plan in plans)
            largest = Math.Max(largest, Math.Min(matrix.Size, plan.Size + DelayBudget.Capacity(plan)));
        Factors = new Factors(matrix, tree.Leaves, plans.Length, largest, plannedStorage + slack + PanelUpdate.Overrun);
        budget = new DelayBudget(plans, slack);
        var update = new PanelUpdate(largest);
        leaves = new LeafElimination(matrix, Factors.LeafReciprocals, largest, update, budget, progress);
        elimination = new FrontElimination(largest, update, budget, progress);
        (placeOf, listed, targets, waiting) = (
            new int[matrix.Size],
            new int[largest],
            new int[largest],
            new int[plans.Length]
        );
    }

    public Factors Factors { get; }

    /// <summary>Factorises the matrix as it is now. False if it had to stop.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run()
    {
        progress.Reset();
        budget.Reset();
        Array.Fill(placeOf, -1);
        Array.Clear(Factors.LeafReciprocals);
        (waitingCount, stackStart, factorsEnd) = (0, Factors.Storage.Length, 0);
        fixed (double* storage = Factors.Storage)
        fixed (int* places = placeOf)
        {
            for (int f = 0; f < plans.Length; f++)
            {
                ref FrontPlan plan = ref plans[f];
                int firstChild = waitingCount;
                while (firstChild > 0 && plans[waiting[firstChild - 1]].Parent == f)
                    firstChild--;

                Front front = Open(f, firstChild, storage, places, out int own, out int delayed);
                AddEntries(front, own, places);
                AddUpdates(front, firstChild, own, storage, places);
                leaves.Apply(front, plan.FirstLeaf, plan.FirstLeaf + plan.Leaves, places);
                for (int i = 0; i < own; i++)
                    places[front.Rows[i]] = -1;
                for (int i = own + delayed; i < front.Size; i++)
                    places[front.Rows[i]] = -1;

                elimination.Run(ref front, plan.Parent);
                if (!progress.Continue(8L * front.Size * (front.Size + 16)))
                    return false;
                Close(f, front, storage);
            }
        }
        return true;
    }

    /// <summary>Lays out a front of zeros: first its own unknowns, then places for those that its children delayed, then its border.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    Front Open(int f, int firstChild, double* storage, int* places, out int own, out int delayed)
    {
        ref FrontPlan plan = ref plans[f];
        bool[] isFree = matrix.IsFree;
        int[] unknowns = listed;
        int size = 0,
            leavesEnd = plan.FirstLeaf + plan.Leaves,
            pivotsEnd = plan.FirstPivot + plan.Pivots;
        for (int k = plan.FirstLeaf; k < leavesEnd; k++)
        {
            if (isFree[k] && !leaves.TryPivot(k, f))
                unknowns[places[k] = size++] = k;
        }
        for (int k = plan.FirstPivot; k < pivotsEnd; k++)
        {
            if (isFree[k])
                unknowns[places[k] = size++] = k;
        }
        own = size;
        for (int c = firstChild; c < waitingCount; c++)
            size += Factors.Fronts[waiting[c]].Delayed;
        delayed = size - own;

        for (int c = waitingCount - 1; c >= firstChild; c--)
        {
            StoredFront child = Factors.Fronts[waiting[c]];
            int* rows = (int*)(storage + child.Start);
            for (int i = child.Pivots + child.Delayed; i < child.Size; i++)
            {
                if (places[rows[i]] < 0)
                    unknowns[places[rows[i]] = size++] = rows[i];
            }
        }
        size = ListNeighbours(plan.FirstLeaf, leavesEnd, size, places);
        size = ListNeighbours(plan.FirstPivot, pivotsEnd, size, places);

        if (factorsEnd + FrontPlan.Storage(size, 0) + PanelUpdate.Overrun > stackStart)
            throw new UnreachableException();
        var front = new Front(storage + factorsEnd, size) { Summed = own + delayed };
        for (int i = 0; i < size; i++)
            front.Rows[i] = front.Columns[i] = unknowns[i];
        new Span<double>(front.Values, size * size + PanelUpdate.Overrun).Clear();
        return front;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    int ListNeighbours(int first, int end, int size, int* places)
    {
        foreach (
            ref Coupling coupling in matrix.Couplings.AsSpan(
                matrix.Starts[first],
                matrix.Starts[end] - matrix.Starts[first]
            )
        )
        {
            if (places[coupling.Other] < 0)
                listed[places[coupling.Other] = size++] = coupling.Other;
        }
        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void AddEntries(in Front front, int own, int* places)
    {
        for (int i = 0; i < own; i++)
        {
            double* column = front.Column(i);
            column[i] = matrix.Diagonal[front.Rows[i]];
            foreach (ref Coupling coupling in matrix[front.Rows[i]])
            {
                int place = places[coupling.Other];
                column[place] = coupling.Lower;
                front.Column(place)[i] = coupling.Upper;
            }
        }
    }

    /// <summary>Pops the children's updates into the front. Their delayed rows and columns take the places from the one given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void AddUpdates(in Front front, int firstChild, int place, double* storage, int* places)
    {
        fixed (int* to = targets)
        {
            while (waitingCount > firstChild)
            {
                StoredFront stored = Factors.Fronts[waiting[--waitingCount]];
                var child = new Front(storage + stored.Start, stored.Size);
                nint size = stored.Size - stored.Pivots;
                for (int i = 0; i < stored.Delayed; i++, place++)
                    (to[i], front.Rows[place], front.Columns[place]) = (
                        place,
                        child.Rows[stored.Pivots + i],
                        child.Columns[stored.Pivots + i]
                    );
                for (int i = stored.Delayed; i < size; i++)
                    to[i] = places[child.Rows[stored.Pivots + i]];
                ExtendAdd(front, storage + stackStart, to, size);
                stackStart += (int)(size * size);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void ExtendAdd(in Front front, double* source, int* to, nint size)
    {
        nint j = 0;
        for (; j + 2 <= size; j += 2, source += 2 * size)
        {
            double* left = front.Column(to[j]),
                right = front.Column(to[j + 1]),
                beside = source + size;
            for (nint i = 0; i < size; i++)
            {
                nint row = to[i];
                left[row] += source[i];
                right[row] += beside[i];
            }
        }
        if (j == size)
            return;
        double* last = front.Column(to[j]);
        for (nint i = 0; i < size; i++)
            last[to[i]] += source[i];
    }

    /// <summary>Pushes what is left of the front for its parent, and closes up the rows of U.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Close(int f, in Front front, double* storage)
    {
        int pivots = front.Done,
            rest = front.Size - pivots;
        if (rest > 0)
            waiting[waitingCount++] = f;
        stackStart -= rest * rest;
        if (front.Column(front.Size) > storage + stackStart)
            throw new UnreachableException();
        for (nint j = 0; j < rest; j++)
        {
            double* column = front.Column(pivots + j);
            Kernels.Copy(column + pivots, storage + stackStart + j * rest, rest);
            Kernels.Copy(column, front.Column(pivots) + j * pivots, pivots);
        }

        int stored = (int)FrontPlan.Storage(pivots, rest);
        Factors.Fronts[f] = new StoredFront(factorsEnd, front.Size, pivots, front.Summed - pivots);
        factorsEnd += stored;
        budget.Settle(f, stored);
    }
}
