using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra.Sparse.Symbolic;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// One thread's means to assemble, eliminate and store fronts. A front's unknowns are listed afresh in each
/// factorisation, so those that are not free cost nothing, nor does the fill that they would cause.
/// </summary>
internal sealed unsafe class FrontWorker
{
    const int Unlisted = -1;

    readonly FrontPlan[] plans;
    readonly ArrowheadMatrix matrix;
    readonly Factors factors;
    readonly RankUpdate update;
    readonly FrontTransfer transfer;
    readonly LeafElimination leaves;
    readonly FrontElimination? lu;
    readonly FrontElimination? ldlt;

    // Each unknown's place in the current front, and the places of one update's rows.
    readonly int[] placeOf;
    readonly int[] updatePlaces;

    // What the current front points into.
    readonly int[] rows;
    readonly int[] columns;
    readonly double[] values;
    readonly double[] magnitudes;

    public FrontWorker(Schedule schedule, ArrowheadMatrix matrix, Factors factors, PivotLog log, bool takesTrunk)
    {
        plans = schedule.Fronts;
        this.matrix = matrix;
        this.factors = factors;
        Log = log;

        int largest = takesTrunk ? schedule.LargestFront : schedule.LargestSubtreeFront;
        update = new RankUpdate(largest, takesTrunk ? schedule.Threads : 1);
        transfer = new FrontTransfer(largest);
        leaves = new LeafElimination(matrix, factors.LeafReciprocals, largest, update, log);
        lu = matrix.Symmetry == Symmetry.Certain ? null : new LuElimination(largest, update, log);
        ldlt = matrix.Symmetry == Symmetry.None ? null : new LdltElimination(largest, matrix.Signs, update, log);

        placeOf = new int[matrix.Size];
        updatePlaces = new int[largest];
        rows = new int[largest];
        columns = new int[largest];
        values = GC.AllocateUninitializedArray<double>((int)Schedule.FrontStorage(largest));
        magnitudes = new double[Front.StrideFor(largest)];
    }

    public PivotLog Log { get; }

    public void Reset()
    {
        Log.Reset();
        Array.Fill(placeOf, Unlisted);
    }

    /// <summary>Eliminates the fronts of a segment, unless the factorisation must stop.</summary>
    /// <param name="segment">The fronts and their storage.</param>
    /// <param name="team">The threads that share large operations, if there are any to spare.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Eliminate(Segment segment, ThreadTeam? team)
    {
        FrontElimination elimination = matrix.IsSymmetric ? ldlt! : lu!;
        update.Team = team;
        transfer.Team = team;
        transfer.IsSymmetric = matrix.IsSymmetric;
        fixed (int* places = placeOf)
        fixed (int* rowNumbers = rows)
        fixed (int* columnNumbers = columns)
        fixed (double* buffer = values)
        fixed (double* sums = magnitudes)
        {
            var front = new Front
            {
                Rows = rowNumbers,
                Columns = columnNumbers,
                Values = Front.Align(buffer),
                Magnitudes = sums,
            };
            foreach (int f in segment.Fronts)
            {
                Assemble(ref front, f, segment, places);
                elimination.Run(ref front, plans[f].Parent, segment.Budget);
                if (!Log.Continue(8L * front.Size * (front.Size + 16)))
                    return;
                Store(front, f, segment, elimination);
            }
        }
    }

    /// <summary>Sorts by insertion where the list is short, as it mostly is, and nearly in order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void Sort(int* list, int count)
    {
        const int Short = 48;
        if (count > Short)
        {
            new Span<int>(list, count).Sort();
            return;
        }
        for (int i = 1; i < count; i++)
        {
            int item = list[i];
            int place = i;
            for (; place > 0 && list[place - 1] > item; place--)
                list[place] = list[place - 1];
            list[place] = item;
        }
    }

    /// <summary>
    /// A front has first the unknowns that its children delayed, then its own, then its border. Its own and its border are
    /// in the order of elimination, so the lower triangle of an update falls into the lower triangle of its parent.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Assemble(ref Front front, int f, Segment segment, int* places)
    {
        ref FrontPlan plan = ref plans[f];
        int delayed = 0;
        for (int child = plan.LastChild; child != FrontPlan.None; child = plans[child].PreviousSibling)
            delayed += factors.Fronts[child].Delayed;

        front.Done = 0;
        front.Summed = ListOwn(f, segment.Budget, front.Rows, delayed, places);
        front.Size = ListBorder(plan, front.Rows, front.Summed, places);
        front.Stride = Front.StrideFor(front.Size);
        if (!matrix.IsSymmetric)
            new Span<int>(front.Rows, front.Size).CopyTo(columns);

        transfer.Clear(front);
        AddEntries(front, delayed, places);
        AddUpdates(front, plan, segment, places);
        if (plan.Leaves > 0)
            leaves.Apply(front, plan.FirstLeaf, plan.FirstLeaf + plan.Leaves, places);
        for (int i = delayed; i < front.Size; i++)
            places[front.Rows[i]] = Unlisted;
    }

    /// <summary>Lists the free pivots, after the leaves whose diagonals are too poor. Returns the new size of the list.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int ListOwn(int f, DelayBudget budget, int* list, int size, int* places)
    {
        ref FrontPlan plan = ref plans[f];
        bool[] isFree = matrix.IsFree;
        for (int k = plan.FirstLeaf; k < plan.FirstLeaf + plan.Leaves; k++)
        {
            if (!isFree[k] || leaves.TryPivot(k, f, budget))
                continue;
            places[k] = size;
            list[size++] = k;
        }
        for (int k = plan.FirstPivot; k < plan.FirstPivot + plan.Pivots; k++)
        {
            if (!isFree[k])
                continue;
            places[k] = size;
            list[size++] = k;
        }
        return size;
    }

    /// <summary>Lists the later unknowns that the children, the leaves and the pivots reach. Returns the size of the front.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int ListBorder(in FrontPlan plan, int* list, int summed, int* places)
    {
        int size = summed;
        for (int child = plan.LastChild; child != FrontPlan.None; child = plans[child].PreviousSibling)
        {
            ref StoredFront stored = ref factors.Fronts[child];
            size = ListNew(stored.Rows[(stored.Pivots + stored.Delayed)..], list, size, places);
        }
        size = ListNew(matrix.Neighbours(plan.FirstLeaf, plan.Leaves), list, size, places);
        size = ListNew(matrix.Neighbours(plan.FirstPivot, plan.Pivots), list, size, places);

        Sort(list + summed, size - summed);
        for (int i = summed; i < size; i++)
            places[list[i]] = i;
        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static int ListNew(ReadOnlySpan<int> unknowns, int* list, int size, int* places)
    {
        foreach (int unknown in unknowns)
        {
            if (places[unknown] != Unlisted)
                continue;
            places[unknown] = size;
            list[size++] = unknown;
        }
        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void AddEntries(in Front front, int firstOwn, int* places)
    {
        int[] starts = matrix.Starts;
        int[] others = matrix.Others;
        double[] lower = matrix.Lower;
        double[] upper = matrix.Upper;
        for (int i = firstOwn; i < front.Summed; i++)
        {
            int unknown = front.Rows[i];
            int end = starts.At(unknown + 1);
            double* column = front.Column(i);
            column[i] = matrix.Diagonal.At(unknown);
            for (int e = starts.At(unknown); e < end; e++)
                column[places[others.At(e)]] = lower.At(e);
            if (matrix.IsSymmetric)
                continue;
            for (int e = starts.At(unknown); e < end; e++)
                front.Column(places[others.At(e)])[i] = upper.At(e);
        }
    }

    /// <summary>Adds the children's updates, whose delayed rows and columns take the first places, and pops them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void AddUpdates(in Front front, in FrontPlan plan, Segment segment, int* places)
    {
        int nextPlace = 0;
        for (int child = plan.LastChild; child != FrontPlan.None; child = plans[child].PreviousSibling)
        {
            ref StoredFront stored = ref factors.Fronts[child];
            ReadOnlySpan<int> unknowns = stored.Rows[stored.Pivots..];
            if (unknowns.IsEmpty)
                continue;
            for (int i = 0; i < stored.Delayed; i++, nextPlace++)
            {
                updatePlaces[i] = nextPlace;
                front.Rows[nextPlace] = unknowns[i];
                if (!matrix.IsSymmetric)
                    front.Columns[nextPlace] = stored.Columns[stored.Pivots + i];
            }
            for (int i = stored.Delayed; i < unknowns.Length; i++)
                updatePlaces[i] = places[unknowns[i]];

            fixed (int* to = updatePlaces)
            fixed (double* source = &stored.Storage[stored.UpdateStart])
                transfer.ExtendAdd(front, source, to, unknowns.Length);
            if (stored.Storage == segment.Storage)
                segment.Pop(transfer.UpdateLength(unknowns.Length));
        }
    }

    /// <summary>Writes the pivots' rows and columns into the factors, and pushes what is left for the parent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void Store(in Front front, int f, Segment segment, FrontElimination elimination)
    {
        int length = elimination.FactorLength(front);
        (int start, int updateStart) = segment.Push(length, transfer.UpdateLength(front.Size - front.Done));
        fixed (double* storage = segment.Storage)
        {
            elimination.WriteFactor(front, storage + start);
            transfer.WriteUpdate(front, storage + updateStart);
        }
        int delayed = front.Summed - front.Done;
        factors.Fronts[f] = new StoredFront(segment.Storage, start, updateStart, front.Size, front.Done, delayed);
        segment.Budget.Settle(f, length);
    }
}
