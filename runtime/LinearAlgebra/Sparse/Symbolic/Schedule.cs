using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Symbolic;

/// <summary>Fronts that one thread eliminates in order, into storage of their own.</summary>
/// <param name="Fronts">The fronts, in postorder.</param>
/// <param name="Storage">The most doubles in use at once, for factors and waiting updates, if no pivot is delayed.</param>
/// <param name="SpareStorage">The doubles set aside for delayed pivots.</param>
/// <param name="SpareOperations">The multiply-adds that delayed pivots may add.</param>
/// <param name="Exports">How many pivots the last front may delay to the trunk.</param>
internal sealed record SegmentPlan(int[] Fronts, long Storage, long SpareStorage, double SpareOperations, int Exports);

/// <summary>
/// Splits an assembly tree into segments: subtrees, which threads can eliminate side by side, and the trunk above them.
/// The split does not depend on the number of threads, so neither does any pivot.
/// </summary>
internal sealed class Schedule
{
    /// <summary>The number of the trunk among the segments.</summary>
    public const int Trunk = 0;

    // With less work than this in all, about a millisecond of it, waking a thread does not pay.
    const double LeastSharedWork = 3e7;

    // A subtree has at most the first share of the work, for balance. One with less than the second stays in the
    // trunk, since each subtree's update must be kept until the trunk begins.
    const double LargestShare = 1.0 / 8;
    const double SmallestShare = 1.0 / 400;

    // What a front spends beyond its arithmetic, in multiply-adds: on each of its entries, and on each unknown.
    const double EntryCost = 16;
    const double UnknownCost = 1000;

    // Any matrix may spend this many multiply-adds and doubles on delays, which is next to nothing.
    const double FreeOperations = 1e7;
    const double FreeStorage = 1 << 22;
    const int MostExports = 64;

    readonly int size;

    public Schedule(AssemblyTree tree, FrontSizes sizes, int threads)
    {
        size = tree.Unknowns.Length;
        Fronts = tree.Fronts;
        Leaves = tree.Leaves;
        Sizes = sizes;
        SegmentOf = new int[Fronts.Length];
        double[] work = SubtreeWork();
        Threads = work[^1] < LeastSharedWork ? 1 : Math.Max(threads, 1);
        List<int> roots = work[^1] < LeastSharedWork ? [] : ChooseSubtrees(work);
        Segments = PlanSegments(roots);

        for (int f = 0; f < Fronts.Length; f++)
        {
            int fullest = Math.Min(size, Fronts[f].Size + Fronts[f].Capacity);
            LargestFront = Math.Max(LargestFront, fullest);
            if (SegmentOf[f] != Trunk)
                LargestSubtreeFront = Math.Max(LargestSubtreeFront, fullest);
        }
    }

    public FrontPlan[] Fronts { get; }

    public int Leaves { get; }

    public FrontSizes Sizes { get; }

    /// <summary>The threads that are worth using.</summary>
    public int Threads { get; }

    /// <summary>The trunk, and then the subtrees from the heaviest down.</summary>
    public SegmentPlan[] Segments { get; }

    /// <summary>The segment of each front.</summary>
    public int[] SegmentOf { get; }

    /// <summary>The most unknowns that a front can have, with delayed pivots.</summary>
    public int LargestFront { get; }

    public int LargestSubtreeFront { get; }

    /// <summary>The doubles of all segments, and of one front for each thread.</summary>
    public double TotalStorage =>
        Segments.Sum(segment => (double)segment.Storage + segment.SpareStorage)
        + FrontStorage(LargestFront)
        + (Threads - 1) * FrontStorage(LargestSubtreeFront);

    public double LongestArray =>
        Math.Max(FrontStorage(LargestFront), Segments.Max(segment => segment.Storage + segment.SpareStorage));

    /// <summary>The doubles that hold a front of this size, with room to pad and align its columns.</summary>
    public static double FrontStorage(int unknowns) => (unknowns + 16.0) * (unknowns + 2);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    double[] SubtreeWork()
    {
        double[] work = new double[Fronts.Length];
        for (int f = 0; f < Fronts.Length; f++)
        {
            ref FrontPlan front = ref Fronts[f];
            work[f] += front.Operations + EntryCost * front.Size * front.Size;
            work[f] += UnknownCost * (front.Pivots + front.Leaves);
            if (front.Parent != f)
                work[front.Parent] += work[f];
        }
        return work;
    }

    /// <summary>Fills <see cref="SegmentOf"/>, and returns the roots of the subtrees.</summary>
    List<int> ChooseSubtrees(double[] work)
    {
        double most = LargestShare * work[^1];
        double least = SmallestShare * work[^1];
        List<int> roots = [];
        for (int f = 0; f < Fronts.Length; f++)
        {
            if (work[f] >= least && work[f] <= most && work[Fronts[f].Parent] > most)
                roots.Add(f);
        }
        roots = [.. roots.OrderByDescending(root => work[root])];

        for (int k = 0; k < roots.Count; k++)
            SegmentOf[roots[k]] = k + 1;
        for (int f = Fronts.Length - 1; f >= 0; f--)
        {
            if (SegmentOf[f] == Trunk)
                SegmentOf[f] = SegmentOf[Fronts[f].Parent];
        }
        return roots;
    }

    SegmentPlan[] PlanSegments(List<int> roots)
    {
        var members = new List<int>[roots.Count + 1];
        for (int s = 0; s < members.Length; s++)
            members[s] = [];
        for (int f = 0; f < Fronts.Length; f++)
            members[SegmentOf[f]].Add(f);

        // The subtrees under one front share its capacity in advance, as they cannot ask each other.
        var segments = new SegmentPlan[members.Length];
        long imports = 0;
        for (int k = 0; k < roots.Count; k++)
        {
            int parent = Fronts[roots[k]].Parent;
            FrontPlan front = Fronts[parent];
            int siblings = roots.Count(root => Fronts[root].Parent == parent);
            int exports = Math.Min(MostExports, front.Capacity / siblings);
            long fullest = front.Pivots + front.Capacity;
            imports += Sizes.Factor(fullest + exports, front.Border) - Sizes.Factor(fullest, front.Border) + 2;
            segments[k + 1] = PlanSegment([.. members[k + 1]], exports, imports: 0);
        }
        segments[Trunk] = PlanSegment([.. members[Trunk]], exports: 0, imports);
        return segments;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    SegmentPlan PlanSegment(int[] fronts, int exports, long imports)
    {
        long held = 0;
        long peak = 0;
        long unknowns = 0;
        double operations = 0;
        foreach (int f in fronts)
        {
            ref FrontPlan front = ref Fronts[f];
            for (int child = front.LastChild; child != FrontPlan.None; child = Fronts[child].PreviousSibling)
            {
                if (SegmentOf[child] == SegmentOf[f])
                    held -= Sizes.Update(Fronts[child].Border);
            }
            held += Sizes.Factor(front.Pivots, front.Border) + Sizes.Update(front.Border);
            peak = Math.Max(peak, held);
            unknowns += front.Pivots + front.Leaves;
            operations += front.Operations;
        }

        // Delays may double the work, and add a quarter to the storage. A small matrix gets much more of both.
        double share = unknowns / Math.Max(1.0, size);
        double forSmall = Math.Min(2 * peak + 4 * unknowns * Math.Min(unknowns, 128), share * FreeStorage);
        long spareStorage = peak / 4 + 16 * unknowns + (long)forSmall + 1;
        double spareOperations = operations + UnknownCost * unknowns + share * FreeOperations;
        return new SegmentPlan(fronts, peak, spareStorage + imports, spareOperations, exports);
    }
}
