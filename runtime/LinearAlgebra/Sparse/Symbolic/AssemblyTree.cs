using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Symbolic;

/// <summary>Groups the pivots into fronts, in postorder, and numbers the unknowns: all leaves first, then front by front.</summary>
internal sealed class AssemblyTree
{
    // What a front costs beyond its arithmetic, in multiply-adds: to set up, and to pass on one entry of its update.
    const double FrontCost = 400;
    const double UpdateEntryCost = 5;

    const int ManyChildren = 8;

    // In place of a node's count of pivots: it is a leaf, or it has given its pivots to its parent.
    const int Leaf = 0;
    const int Merged = -1;

    /// <summary>Uses up the tree, whose parents and borders it changes.</summary>
    public AssemblyTree(EliminationTree tree)
    {
        int[] pivots = CountPivots(tree);
        ChainSiblings(tree, pivots);
        Fronts = new FrontPlan[Amalgamate(tree, pivots) + 1];
        int[] frontOf = PlanFronts(tree, pivots);
        LinkChildren();
        Leaves = pivots.AsSpan(0, tree.Size).Count(Leaf);
        Unknowns = NumberUnknowns(tree, pivots, frontOf);
    }

    /// <summary>The last has no pivots: it holds the unknowns that have no neighbour.</summary>
    public FrontPlan[] Fronts { get; }

    /// <summary>The caller's number for each of ours.</summary>
    public int[] Unknowns { get; }

    public int Leaves { get; }

    /// <summary>A pair is no leaf even without children, as its pivot is a block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static int[] CountPivots(EliminationTree tree)
    {
        int[] pivots = new int[tree.Size + 1];
        for (int k = 0; k < tree.Size; k++)
        {
            pivots[tree.Parents[k]] = 1;
            if (tree.Width(k) > 1)
                pivots[k] = tree.Width(k);
        }
        return pivots;
    }

    /// <summary>
    /// Thousands of blocks under one border would each leave an update waiting. Instead a child adopts its earlier
    /// siblings and passes on the sum, if its own update is about as large as that, or if enough small ones have piled up.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void ChainSiblings(EliminationTree tree, int[] pivots)
    {
        const double LargestPile = 4;
        int[] parents = tree.Parents;
        int[] borders = tree.Borders;
        int[] children = new int[tree.Size + 1];
        int[] firstChild = new int[tree.Size + 1];
        int[] nextSibling = new int[tree.Size];
        Array.Fill(firstChild, FrontPlan.None);
        for (int k = tree.Size - 1; k >= 0; k--)
        {
            if (pivots[k] == Leaf)
                continue;
            children[parents[k]]++;
            nextSibling[k] = firstChild[parents[k]];
            firstChild[parents[k]] = k;
        }

        for (int parent = 0; parent < tree.Size; parent++)
        {
            if (children[parent] < ManyChildren)
                continue;
            int whole = borders[parent] + tree.Width(parent);
            int orphan = firstChild[parent];
            double piled = 0;
            for (int child = nextSibling[orphan]; child != FrontPlan.None; child = nextSibling[child])
            {
                piled += (double)borders[child] * borders[child];
                if (2 * borders[child] < whole && piled < LargestPile * whole * whole)
                    continue;
                for (; orphan != child; orphan = nextSibling[orphan])
                    parents[orphan] = child;
                borders[child] = whole;
                piled = 0;
            }
        }
    }

    /// <summary>Moves a node's pivots to its parent where the zeros cost less than a front. Returns the fronts left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static int Amalgamate(EliminationTree tree, int[] pivots)
    {
        int fronts = 0;
        for (int k = 0; k < tree.Size; k++)
        {
            if (pivots[k] == Leaf)
                continue;
            int parent = tree.Parents[k];
            double border = tree.Borders[k];
            double added = pivots[parent] + tree.Borders[parent] - border;
            double wasted = pivots[k] * added * (pivots[k] + 2 * border + added);
            if (parent == tree.Size || wasted > FrontCost + UpdateEntryCost * border * border)
            {
                fronts++;
                continue;
            }
            pivots[parent] += pivots[k];
            pivots[k] = Merged;
        }
        return fronts;
    }

    /// <summary>A node that has kept its pivots heads a front. The others are in their parent's. Returns each node's front.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int[] PlanFronts(EliminationTree tree, int[] pivots)
    {
        int last = Fronts.Length - 1;
        int[] frontOf = new int[tree.Size + 1];
        int[] frontParents = new int[last];
        frontOf[tree.Size] = last;
        int next = last;
        for (int k = tree.Size - 1; k >= 0; k--)
        {
            frontOf[k] = frontOf[tree.Parents[k]];
            if (pivots[k] <= 0)
                continue;
            next--;
            frontParents[next] = frontOf[k];
            frontOf[k] = next;
        }

        int[] places = EliminationTree.Postorder(frontParents);
        foreach (ref int front in frontOf.AsSpan())
            front = places[front];
        Fronts[last].Parent = last;
        for (int k = 0; k < tree.Size; k++)
        {
            ref FrontPlan front = ref Fronts[frontOf[k]];
            if (pivots[k] == Leaf)
                front.Leaves++;
            if (pivots[k] <= 0)
                continue;
            front.Pivots = pivots[k];
            front.Border = tree.Borders[k];
            front.Parent = frontOf[tree.Parents[k]];
        }
        return frontOf;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void LinkChildren()
    {
        foreach (ref FrontPlan front in Fronts.AsSpan())
            front.LastChild = FrontPlan.None;
        for (int f = 0; f < Fronts.Length - 1; f++)
        {
            ref FrontPlan parent = ref Fronts[Fronts[f].Parent];
            Fronts[f].PreviousSibling = parent.LastChild;
            parent.LastChild = f;
        }
    }

    /// <summary>Each front's ranges are filled from their ends, which leaves it with their starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    int[] NumberUnknowns(EliminationTree tree, int[] pivots, int[] frontOf)
    {
        int leavesEnd = 0;
        int pivotsEnd = Leaves;
        foreach (ref FrontPlan front in Fronts.AsSpan())
        {
            leavesEnd += front.Leaves;
            pivotsEnd += front.Pivots;
            front.FirstLeaf = leavesEnd;
            front.FirstPivot = pivotsEnd;
        }

        int[] unknowns = new int[pivotsEnd];
        for (int k = tree.Size - 1; k >= 0; k--)
        {
            ref FrontPlan front = ref Fronts[frontOf[k]];
            ref int next = ref pivots[k] == Leaf ? ref front.FirstLeaf : ref front.FirstPivot;
            if (tree.Width(k) > 1)
                unknowns[--next] = tree.Vertices[k] + tree.Pairs;
            unknowns[--next] = tree.Vertices[k];
        }
        return unknowns;
    }
}
