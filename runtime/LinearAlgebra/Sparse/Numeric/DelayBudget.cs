using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra.Sparse.Symbolic;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Decides whether a poor pivot of one segment may wait for a later front. Each delay reserves all the storage and work
/// that it can come to need, so a factorisation stays near its plan. The less is left, the poorer a pivot must be to get any.
/// </summary>
/// <param name="schedule">The plan.</param>
/// <param name="segment">The number of the segment.</param>
/// <param name="reservations">By front, zeros at first. Segments share the array, and each writes its own fronts.</param>
internal sealed class DelayBudget(Schedule schedule, int segment, DelayBudget.Reservation[] reservations)
{
    // The powers of two by which the quality that is asked for falls. Over the first quarter of the budget it falls to
    // what refinement makes up for at less cost than more delays; over the last quarter, to what is negligible.
    const int EarlyConcession = 13;
    const int LateConcession = 26;

    readonly FrontPlan[] fronts = schedule.Fronts;
    readonly FrontSizes sizes = schedule.Sizes;
    readonly SegmentPlan plan = schedule.Segments[segment];
    long storageLeft;
    double operationsLeft;

    public void Reset()
    {
        storageLeft = plan.SpareStorage;
        operationsLeft = plan.SpareOperations;
    }

    /// <summary>The quality below which pivots should wait; 0 if there is no room for them.</summary>
    /// <param name="wanted">That quality while nothing has been spent.</param>
    /// <param name="front">The front that they would join.</param>
    /// <param name="count">How many they are.</param>
    /// <param name="border">The size that the update which carries them has without them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Threshold(double wanted, int front, int count, int border)
    {
        long storage = storageLeft - UpdateGrowth(count, border);
        double spent;
        if (IsExport(front))
        {
            spent = count / (plan.Exports + 0.5);
        }
        else
        {
            storage -= FactorGrowth(front, count);
            double crowding = (double)(reservations[front].Pivots + count) / fronts[front].Capacity;
            double operations = operationsLeft - AddedOperations(front, count);
            spent = Blas.Max(crowding, 1 - operations / plan.SpareOperations);
        }
        if (spent > 1 || storage < 0)
            return 0;

        spent = Blas.Max(spent, 1 - (double)storage / plan.SpareStorage);
        double concession = EarlyConcession * Math.Min(1, 4 * spent) + LateConcession * Blas.Max(0, 4 * spent - 3);
        return wanted / (1L << (int)concession);
    }

    public void Delay(int front, int count, int border)
    {
        long storage = UpdateGrowth(count, border);
        if (IsExport(front))
        {
            storageLeft -= storage;
            return;
        }
        Reserve(front, count, storage + FactorGrowth(front, count));
    }

    /// <summary>Makes room in a front of the trunk for the pivots that a subtree has delayed.</summary>
    public void Import(int front, int count) => Reserve(front, count, FactorGrowth(front, count));

    /// <summary>Takes back what was planned and reserved for a front, less what it has left in the factors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Settle(int front, long stored) =>
        storageLeft += reservations[front].Storage + sizes.Factor(fronts[front].Pivots, fronts[front].Border) - stored;

    void Reserve(int front, int count, long storage)
    {
        storageLeft -= storage;
        operationsLeft -= AddedOperations(front, count);
        reservations[front].Storage += storage;
        reservations[front].Pivots += count;
    }

    bool IsExport(int front) => schedule.SegmentOf[front] != segment;

    long UpdateGrowth(int count, int border) => sizes.Update(border + count) - sizes.Update(border);

    long FactorGrowth(int front, int count)
    {
        int pivots = fronts[front].Pivots + reservations[front].Pivots;
        return sizes.Factor(pivots + count, fronts[front].Border) - sizes.Factor(pivots, fronts[front].Border);
    }

    double AddedOperations(int front, int count)
    {
        double size = fronts[front].Size + reservations[front].Pivots + count / 2.0;
        return count * size * size;
    }

    /// <summary>The delayed pivots that a front will take in, and the doubles set aside for them.</summary>
    internal record struct Reservation(int Pivots, long Storage);
}
