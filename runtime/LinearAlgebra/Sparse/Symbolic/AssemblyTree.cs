using System.Runtime.CompilerServices;

namespace QepGen.LinearAlgebra.Sparse.Symbolic;

/// <summary>Groups the pivots into fronts, in postorder, and numbers the unknowns: all leaves first, then front by front.</summary>
internal sealed class AssemblyTree
{
    // What a front costs beyond its arithmetic, in multiply-adds: to set up, and to pass on one entry of its update.
    const double FrontCost = 400,
        UpdateEntryCost = 5;

    const int ManyChildren = 8;

    /// <summary>Uses up the tree, whose parents and borders it changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AssemblyTree(EliminationTree tree)
    {
        int top = tree.Size;
        int[] parents = tree.Parents,
            borders = tree.Borders,
            pivots = new int[top + 1];
        foreach (int parent in parents)
            pivots[parent] = 1;
        pivots[top] = 0;
        ChainSiblings(parents, borders, pivots);
        int count = Amalgamate(parents, borders, pivots);

        // A node that has kept its pivots heads a front. The others, and the leaves, are in their parent's.
        int[] frontOf = new int[top + 1],
            frontParents = new int[count];
        frontOf[top] = count;
        for (int k = top - 1; k >= 0; k--)
        {
            frontOf[k] = pivots[k] > 0 ? --count : frontOf[parents[k]];
            if (pivots[k] > 0)
                frontParents[count] = frontOf[parents[k]];
        }
        int[] places = EliminationTree.Postorder(frontParents);
        Fronts = new FrontPlan[places.Length];
        Fronts[^1].Parent = Fronts.Length - 1;
        for (int k = 0; k < top; k++)
        {
            ref FrontPlan front = ref Fronts[places[frontOf[k]]];
            if (pivots[k] == 0)
                front.Leaves++;
            if (pivots[k] > 0)
                (front.Pivots, front.Border, front.Parent) = (pivots[k], borders[k], places[frontOf[parents[k]]]);
        }

        int end = 0;
        foreach (ref FrontPlan front in Fronts.AsSpan())
            front.FirstLeaf = end += front.Leaves;
        Leaves = end;
        foreach (ref FrontPlan front in Fronts.AsSpan())
            front.FirstPivot = end += front.Pivots;
        Unknowns = new int[top];
        for (int k = top - 1; k >= 0; k--)
        {
            ref FrontPlan front = ref Fronts[places[frontOf[k]]];
            Unknowns[pivots[k] == 0 ? --front.FirstLeaf : --front.FirstPivot] = tree.Vertices[k];
        }
    }

    /// <summary>The last has no pivots: it holds the unknowns that have no neighbour.</summary>
    public FrontPlan[] Fronts { get; }

    /// <summary>The caller's number for each of ours.</summary>
    public int[] Unknowns { get; }

    public int Leaves { get; }

    /// <summary>The most doubles in use at once: the factors so far, one front, and the updates that wait for their parents.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double PeakStorage()
    {
        double[] waitingFor = new double[Fronts.Length];
        double held = 0,
            peak = 0;
        for (int f = 0; f < Fronts.Length; f++)
        {
            FrontPlan front = Fronts[f];
            double update = (double)front.Border * front.Border;
            held += FrontPlan.Storage(front.Pivots, front.Border) + update;
            peak = Math.Max(peak, held + Math.Max(0, update - waitingFor[f]));
            held -= waitingFor[f];
            waitingFor[front.Parent] += update;
        }
        return peak;
    }

    /// <summary>
    /// Thousands of blocks under one border would each leave an update waiting. Instead a child adopts its earlier siblings
    /// and passes on the sum, if its own update is about as large as that, or if enough small ones have piled up.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static void ChainSiblings(int[] parents, int[] borders, int[] pivots)
    {
        int top = parents.Length;
        int[] children = new int[top + 1],
            firstChild = new int[top + 1],
            nextSibling = new int[top];
        for (int k = top - 1; k >= 0; k--)
        {
            if (pivots[k] == 0)
                continue;
            children[parents[k]]++;
            (nextSibling[k], firstChild[parents[k]]) = (firstChild[parents[k]], k);
        }

        // Node 0 is a leaf, and so can end a list.
        for (int parent = 0; parent < top; parent++)
        {
            if (children[parent] < ManyChildren)
                continue;
            int whole = borders[parent] + 1,
                orphan = firstChild[parent];
            double piled = 0;
            for (int child = nextSibling[orphan]; child != 0; child = nextSibling[child])
            {
                piled += (double)borders[child] * borders[child];
                if (2 * borders[child] < whole && piled < 4.0 * whole * whole)
                    continue;
                for (; orphan != child; orphan = nextSibling[orphan])
                    parents[orphan] = child;
                (borders[child], piled) = (whole, 0);
            }
        }
    }

    /// <summary>Moves a node's pivots to its parent, leaving −1, where the zeros cost less than a front. Returns the fronts left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    static int Amalgamate(int[] parents, int[] borders, int[] pivots)
    {
        int fronts = 0;
        for (int k = 0; k < parents.Length; k++)
        {
            if (pivots[k] == 0)
                continue;
            int parent = parents[k];
            double border = borders[k],
                added = pivots[parent] + borders[parent] - border;
            double wasted = pivots[k] * added * (pivots[k] + 2 * border + added);
            if (parent == parents.Length || wasted > FrontCost + UpdateEntryCost * border * border)
                fronts++;
            else
                (pivots[parent], pivots[k]) = (pivots[parent] + pivots[k], -1);
        }
        return fronts;
    }
}
