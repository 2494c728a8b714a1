using System.Diagnostics;
using QepGen.LinearAlgebra.Sparse.Symbolic;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>
/// The storage of a subtree or of the trunk. The factors grow from the bottom of one array, and the updates that wait
/// for their parents are stacked from its other end.
/// </summary>
internal sealed class Segment(SegmentPlan plan, DelayBudget budget)
{
    int factorsEnd;
    int stackStart;

    public int[] Fronts => plan.Fronts;

    public DelayBudget Budget => budget;

    /// <summary>Not cleared, so that the part which is never needed takes no physical memory.</summary>
    public double[] Storage { get; } = GC.AllocateUninitializedArray<double>((int)(plan.Storage + plan.SpareStorage));

    public void Reset()
    {
        factorsEnd = 0;
        stackStart = Storage.Length;
        budget.Reset();
    }

    public void Pop(int length) => stackStart += length;

    /// <summary>Returns where a front's factors and its update go.</summary>
    public (int Factor, int Update) Push(int factorLength, int updateLength)
    {
        int factorStart = factorsEnd;
        factorsEnd += factorLength;
        stackStart -= updateLength;
        if (factorsEnd > stackStart)
            throw new UnreachableException("A front has outgrown the storage that was reserved for it.");
        return (factorStart, stackStart);
    }
}
