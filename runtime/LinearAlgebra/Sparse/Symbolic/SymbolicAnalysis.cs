using QepGen.LinearAlgebra.Sparse.Ordering;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Symbolic;

/// <summary>
/// Orders a pattern and groups its pivots into fronts. The work comes in short slices, so that it can be interrupted,
/// and taken up again where it stopped.
/// </summary>
internal sealed class SymbolicAnalysis
{
    // Bounds on the bytes that the analysis itself takes.
    const double BytesPerUnknown = 160;
    const double BytesPerEntry = 32;
    const double MultilevelBytesPerEdge = 200;

    // With fewer operations than this for each edge and vertex, a second order, or a third, costs more than it saves.
    const double WorthLevelSets = 1000;
    const double WorthMultilevel = 4000;

    // With more, the graph is as good as random, and has no small separators.
    const double Hopeless = 3e6;

    // A graph on which level sets beat minimum degree by this factor is a mesh, where multilevel cuts do no better.
    const double MeshGain = 3;

    // Nested dissection seldom finds an order whose largest front is smaller than minimum degree's by more than this.
    const double DissectionGain = 2;

    readonly SparsePattern unpaired;
    readonly int pairs;
    readonly IEnumerator<bool> slices;
    Graph? graph;
    AssemblyTree? tree;

    /// <param name="pattern">The pattern.</param>
    /// <param name="pairs">
    /// How many of the last unknowns get a partner, with which they are eliminated. See <see cref="Pattern"/>.
    /// </param>
    /// <exception cref="InsufficientMemoryException">Not even the analysis would fit in memory.</exception>
    public SymbolicAnalysis(SparsePattern pattern, int pairs = 0)
    {
        int entries = pattern.RowStarts[pattern.Size];
        FactorMemory.Require(
            BytesPerUnknown * pattern.Size + BytesPerEntry * entries,
            longestArray: 3.0 * entries + 2.0 * pattern.Size
        );
        unpaired = pattern;
        this.pairs = pairs;
        Pattern = pairs == 0 ? pattern : MoveLastRowsDown(pattern, pairs);
        slices = Analyze().GetEnumerator();
    }

    /// <summary>
    /// The pattern to factorise. With pairs, [A B; C T] has become [A B 0; 0 0 0; C T 0], whose entries are in the same
    /// order. Eliminating the pairs from its symmetric part leaves the symmetric part of A − BT⁻¹C.
    /// </summary>
    public SparsePattern Pattern { get; }

    /// <summary>The graph of <see cref="Pattern"/>.</summary>
    public Graph Graph => graph ?? throw new InvalidOperationException("The analysis has not finished.");

    public AssemblyTree Tree => tree ?? throw new InvalidOperationException("The analysis has not finished.");

    /// <summary>The multiply-adds of one LU factorisation with every unknown free.</summary>
    public double Operations { get; private set; }

    /// <summary>A finished analysis.</summary>
    public static SymbolicAnalysis Of(SparsePattern pattern, int pairs = 0)
    {
        var analysis = new SymbolicAnalysis(pattern, pairs);
        analysis.Continue(interrupted: null);
        return analysis;
    }

    /// <summary>Works until the analysis is finished, or, returning false, until it is interrupted.</summary>
    /// <exception cref="InsufficientMemoryException">The factors would not fit. The analysis is then of no more use.</exception>
    public bool Continue(Func<bool>? interrupted)
    {
        while (slices.MoveNext())
        {
            if (interrupted?.Invoke() == true)
                return false;
        }
        return true;
    }

    static SparsePattern MoveLastRowsDown(SparsePattern pattern, int count)
    {
        int first = pattern.Size - count;
        int[] starts = pattern.RowStarts;
        return new(
            [.. starts[..first], .. Enumerable.Repeat(starts[first], count), .. starts[first..]],
            pattern.Columns
        );
    }

    // Each yield ends a slice.
    IEnumerable<bool> Analyze()
    {
        var ordered = new Graph(unpaired);
        yield return true;

        var minimumDegree = new MinimumDegree(ordered, last: []);
        while (minimumDegree.Advance())
        {
            RequireRoomFor(minimumDegree.LargestClique);
            yield return true;
        }
        var best = new EliminationTree(ordered, minimumDegree.Order, pairs);
        yield return true;

        foreach (Separators method in new[] { Separators.LevelSets, Separators.Multilevel })
        {
            if (!IsWorthTrying(method, best.Operations, ordered))
                continue;
            var dissection = new NestedDissection(ordered, method);
            while (dissection.Advance())
                yield return true;
            if (dissection.Last.Count == 0)
                continue;

            minimumDegree = new MinimumDegree(ordered, dissection.Last);
            while (minimumDegree.Advance())
                yield return true;
            var other = new EliminationTree(ordered, minimumDegree.Order, pairs);
            bool isMesh = MeshGain * other.Operations < best.Operations;
            if (other.Operations < best.Operations)
                best = other;
            yield return true;
            if (isMesh)
                break;
        }

        Operations = best.Operations + Pattern.Size;
        graph = pairs == 0 ? ordered : new Graph(Pattern);
        tree = new AssemblyTree(best);
    }

    /// <summary>Refuses a graph long before its order is complete, once one front promises to be too large in any order.</summary>
    static void RequireRoomFor(int clique)
    {
        // The factors of a mesh hold several times the entries of its largest front.
        double entries = (double)clique * clique;
        FactorMemory.Require(sizeof(double) * entries, longestArray: entries / (DissectionGain * DissectionGain));
    }

    static bool IsWorthTrying(Separators method, double operations, Graph graph)
    {
        double size = (double)graph.Edges + graph.Size;
        if (method == Separators.LevelSets)
            return operations > WorthLevelSets * size;
        return operations > WorthMultilevel * size
            && operations < Hopeless * size
            && MemoryBudget.Allows(MultilevelBytesPerEdge * size);
    }
}
