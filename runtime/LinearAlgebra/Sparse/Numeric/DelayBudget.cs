using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra.Sparse.Symbolic;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// Decides whether a poor pivot may wait for a later front. Each delay reserves all the storage that it can come to need,
/// so a factorisation never runs out; and the less room is left, the poorer a pivot must be to get any.
/// </summary>
internal sealed class DelayBudget(FrontPlan[] fronts, long slack)
{
    /// <summary>The quality of a pivot is its size over the largest in its column. This much is always enough.</summary>
    public const double GoodQuality = 0.01;

    // The powers of two by which the quality that is asked for falls. Over the first quarter of the room it falls to about
    // 1e-6, which refinement makes up for at less cost than more delays; over the last quarter, to what is negligible.
    const int EarlyConcession = 13,
        LateConcession = 26;

    readonly int[] delayed = new int[fronts.Length];
    readonly long[] reserved = new long[fronts.Length];
    long left;

    /// <summary>The most delayed pivots that a front takes in, which keeps its work within a constant factor of the plan: 27, if it is large.</summary>
    public static int Capacity(in FrontPlan front) => 64 + 2 * front.Size + 2 * Math.Min(front.Size, 256);

    public void Reset()
    {
        Array.Clear(delayed);
        Array.Clear(reserved);
        left = slack;
    }

    /// <summary>
    /// The quality below which pivots should wait, if so many would join the front with an update of this border.
    /// Negative if there is no room for them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Threshold(int front, int count, int border)
    {
        double crowding = (double)(delayed[front] + count) / Capacity(fronts[front]);
        long remaining = left - Cost(front, count, border);
        if (crowding > 1 || remaining < 0)
            return -1;
        double pressure = Kernels.Max(crowding, 1 - (double)remaining / slack);
        double concession =
            EarlyConcession * Math.Min(1, 4 * pressure) + LateConcession * Kernels.Max(0, 4 * pressure - 3);
        return GoodQuality / (1L << (int)concession);
    }

    public void Delay(int front, int count, int border)
    {
        long cost = Cost(front, count, border);
        left -= cost;
        reserved[front] += cost;
        delayed[front] += count;
    }

    /// <summary>Takes back what was planned and reserved for a front, less what it has left in the factors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Settle(int front, long stored) =>
        left += reserved[front] + FrontPlan.Storage(fronts[front].Pivots, fronts[front].Border) - stored;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    long Cost(int front, long count, long border)
    {
        long pivots = fronts[front].Pivots + delayed[front],
            planned = fronts[front].Border;
        return FrontPlan.Storage(pivots + count, planned)
            - FrontPlan.Storage(pivots, planned)
            + count * (count + 2 * border);
    }
}
