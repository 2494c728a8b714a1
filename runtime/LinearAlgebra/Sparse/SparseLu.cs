using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra.Sparse.Numeric;
using QepGen.LinearAlgebra.Sparse.Ordering;
using QepGen.LinearAlgebra.Sparse.Symbolic;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse;

/// <summary>Factorises matrices of one pattern. Only the constructor allocates.</summary>
internal sealed class SparseLu
{
    const string Advice =
        "Too many unknowns depend on each other: share long sums with [Aggregate], or make the model smaller.";

    // Bounds on the bytes of everything but the factors: while the pattern is analysed, and afterwards.
    const double AnalysisBytesPerUnknown = 160,
        AnalysisBytesPerEntry = 32,
        BytesPerUnknown = 130,
        BytesPerEdge = 32;
    const double CuttingBytesPerEdge = 200;

    // With less work than this for each edge and vertex, a second order, or a third, costs more than it can save.
    const double OperationsWorthDissecting = 300,
        OperationsWorthCutting = 3000;

    // With more, the graph is as good as random, and has no narrow places.
    const double HopelessOperations = 3e6;

    // Refinement makes up for the growth that such a pivot allows.
    const double SymmetricQuality = 1e-9;

    readonly Progress progress = new();
    readonly ArrowheadMatrix matrix;
    readonly Equilibration scaling;
    readonly Multifrontal multifrontal;
    readonly Refinement refinement;
    readonly SingularRescue rescue;
    bool hasFactors;

    /// <exception cref="InsufficientMemoryException">The factors would not fit in memory.</exception>
    public SparseLu(SparsePattern pattern)
    {
        Pattern = pattern;
        int size = pattern.Size,
            entries = pattern.RowStarts[size];
        Require(
            AnalysisBytesPerUnknown * size + AnalysisBytesPerEntry * entries,
            longestArray: 3.0 * entries + 2.0 * size
        );
        var graph = new Graph(pattern);
        var elimination = Order(graph);
        Operations = elimination.Operations + size;

        var tree = new AssemblyTree(elimination);
        double planned = tree.PeakStorage(),
            slack = Slack(planned, size);
        Require(
            sizeof(double) * (planned + slack) + BytesPerUnknown * size + BytesPerEdge * graph.Edges,
            planned + slack + PanelUpdate.Overrun
        );
        matrix = new ArrowheadMatrix(pattern, graph, tree.Unknowns);
        scaling = new Equilibration(size);
        multifrontal = new Multifrontal(tree, matrix, (int)planned, (int)slack, progress);
        refinement = new Refinement(matrix, multifrontal.Factors);
        rescue = new SingularRescue(matrix, multifrontal, refinement);
    }

    public SparsePattern Pattern { get; }

    /// <summary>The multiply-adds of one factorisation with every unknown free.</summary>
    public double Operations { get; }

    /// <summary>How many pivots of the last factorisation were too small and were replaced: 0 unless the matrix is close to singular.</summary>
    public int ReplacedPivots { get; private set; }

    /// <summary>The sign of the free part's determinant; 0 if a pivot was replaced.</summary>
    public int DeterminantSign => ReplacedPivots > 0 ? 0 : 1 - 2 * ((progress.NegativePivots + progress.Exchanges) & 1);

    /// <summary>
    /// How many pivots were negative, which for a symmetric matrix is how many eigenvalues are; −1 if a pivot was replaced
    /// or was taken off the diagonal.
    /// </summary>
    public int NegativePivots => ReplacedPivots > 0 || progress.Exchanges > 0 ? -1 : progress.NegativePivots;

    /// <summary>How many times the last solve went through the factors: 1 unless it needed refinement.</summary>
    public int Passes => refinement.Passes;

    /// <summary>Asked every few milliseconds of work; true abandons the factorisation.</summary>
    public Func<bool>? Interrupted
    {
        get => progress.Interrupted;
        set => progress.Interrupted = value;
    }

    /// <summary>
    /// Factorises A + diag(diagonal), without the rows and columns that are not free, whose entries are never read. It keeps
    /// a copy of what it needs. False if it was interrupted or met a number that is not finite. With
    /// <paramref name="keepsDiagonal"/> it takes even poor pivots on the diagonal, so that <see cref="NegativePivots"/> can tell.
    /// </summary>
    public bool Factor(double[] entries, double[] diagonal, bool[] free, bool keepsDiagonal = false)
    {
        (hasFactors, progress.DiagonalQuality) = (false, keepsDiagonal ? SymmetricQuality : DelayBudget.GoodQuality);
        if (!matrix.Load(entries, diagonal, free))
            return false;
        scaling.Apply(matrix, refinement.RightSide, refinement.Solution);
        if (!multifrontal.Run())
            return false;
        ReplacedPivots = progress.ReplacedPivots;
        return hasFactors = ReplacedPivots == 0 || rescue.Run();
    }

    /// <summary>Solves in place, with iterative refinement, and returns the relative backward error. Unknowns that are not free become 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Solve(Span<double> vector)
    {
        if (!hasFactors)
            throw new InvalidOperationException(
                "There are no factors to solve with: the last factorisation did not finish."
            );
        int[] unknowns = matrix.Unknowns;
        double[] right = refinement.RightSide,
            before = scaling.RowScales,
            after = scaling.ColumnScales;
        for (int k = 0; k < unknowns.Length; k++)
            right[k] = matrix.IsFree[k] ? vector[unknowns[k]] * before[k] : 0;
        double error = refinement.Solve();
        double[] solution = refinement.Solution;
        for (int k = 0; k < unknowns.Length; k++)
        {
            if (!double.IsFinite(vector[unknowns[k]] = solution[k] * after[k]))
                error = double.PositiveInfinity;
        }
        return error;
    }

    static EliminationTree Order(Graph graph)
    {
        var tree = new EliminationTree(graph, MinimumDegree.Order(graph, last: []));
        double size = (double)graph.Edges + graph.Size;
        if (tree.Operations > OperationsWorthDissecting * size)
            Consider(NestedDissection.Order(graph));
        if (
            tree.Operations / size is > OperationsWorthCutting and < HopelessOperations
            && MemoryBudget.Allows(CuttingBytesPerEdge * size)
        )
            Consider(NestedDissection.OrderByCuts(graph));
        return tree;

        void Consider(int[] order)
        {
            var other = new EliminationTree(graph, order);
            if (other.Operations < tree.Operations)
                tree = other;
        }
    }

    /// <summary>The doubles set aside for delayed pivots: generous for a small matrix, and a fraction of a huge one.</summary>
    static double Slack(double planned, double size) =>
        Math.Min(2 * planned, planned / 4 + (1 << 25))
        + 8 * size
        + Math.Min(4 * size * Math.Min(size, 128), 1 << 22)
        + 1;

    static void Require(double bytes, double longestArray)
    {
        const string Purpose = "Factorising the Newton matrix";
        MemoryBudget.Require(bytes, Purpose, Advice);
        if (longestArray > Array.MaxLength)
            throw new InsufficientMemoryException(
                $"{Purpose} would need more numbers than an array can hold. {Advice}"
            );
    }
}
