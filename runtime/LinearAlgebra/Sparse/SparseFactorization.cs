using System.Runtime.CompilerServices;
using QepGen.LinearAlgebra.Sparse.Numeric;
using QepGen.LinearAlgebra.Sparse.Symbolic;

namespace QepGen.LinearAlgebra.Sparse;

/// <summary>
/// Factorises matrices of one pattern, as LU or as LDLᵀ, and solves with them. Only the constructor allocates. The
/// result depends neither on earlier matrices nor on the number of threads.
/// </summary>
internal class SparseFactorization
{
    // Bounds on the bytes of everything but the factors and the fronts.
    const double BytesPerUnknown = 130;
    const double BytesPerEdge = 32;

    readonly Interruption interruption = new();
    readonly ArrowheadMatrix matrix;
    readonly Equilibration scaling;
    readonly Multifrontal multifrontal;
    readonly Refinement refinement;
    readonly SingularRescue rescue;
    PivotCounts pivots;
    bool hasFactors;

    /// <param name="analysis">A finished analysis of the pattern.</param>
    /// <param name="symmetry">Decides between LU and LDLᵀ.</param>
    /// <param name="signs">
    /// For LDLᵀ, the sign that each unknown's pivot should have, or 0. It settles what rounding leaves in doubt.
    /// </param>
    /// <param name="threads">The most threads to use.</param>
    /// <exception cref="InsufficientMemoryException">The factors would not fit in memory.</exception>
    public SparseFactorization(SymbolicAnalysis analysis, Symmetry symmetry, sbyte[]? signs = null, int threads = 1)
    {
        Pattern = analysis.Pattern;
        Operations = analysis.Operations;
        var schedule = new Schedule(analysis.Tree, new FrontSizes(symmetry), threads);
        double otherBytes = BytesPerUnknown * Pattern.Size + BytesPerEdge * analysis.Graph.Edges;
        FactorMemory.Require(sizeof(double) * schedule.TotalStorage + otherBytes, schedule.LongestArray);

        matrix = new ArrowheadMatrix(Pattern, analysis.Graph, analysis.Tree.Unknowns, symmetry, signs);
        scaling = new Equilibration(matrix);
        multifrontal = new Multifrontal(schedule, matrix, interruption);
        refinement = new Refinement(matrix, multifrontal.Factors);
        rescue = new SingularRescue(matrix, multifrontal, refinement);
    }

    public SparsePattern Pattern { get; }

    /// <summary>The multiply-adds of one LU factorisation with every unknown free. LDLᵀ takes half as many.</summary>
    public double Operations { get; }

    /// <summary>Whether the last factorisation was LDLᵀ.</summary>
    public bool IsSymmetric => matrix.IsSymmetric;

    /// <summary>How many pivots of the last factorisation were replaced: 0 unless the matrix is close to singular.</summary>
    public int ReplacedPivots => pivots.Replaced;

    /// <summary>The sign of the free part's determinant; 0 if a pivot was replaced.</summary>
    public int DeterminantSign => pivots.Replaced > 0 ? 0 : 1 - 2 * ((pivots.Negative + pivots.Exchanges) & 1);

    /// <summary>
    /// After LDLᵀ, how many eigenvalues are negative. After LU, how many pivots were, or −1 if a pivot was replaced or
    /// was taken off the diagonal.
    /// </summary>
    public int NegativePivots => IsSymmetric || (pivots.Replaced == 0 && pivots.Exchanges == 0) ? pivots.Negative : -1;

    /// <summary>How many times the last solve went through the factors: 1 unless it needed refinement.</summary>
    public int Passes => refinement.Passes;

    /// <summary>The backward error, row by row, at which a solve stops refining.</summary>
    public double Tolerance
    {
        get => refinement.Tolerance;
        set => refinement.Tolerance = value;
    }

    /// <summary>Asked on the calling thread, every few milliseconds of work; true abandons the factorisation.</summary>
    public Func<bool>? Interrupted
    {
        get => interruption.Interrupted;
        set => interruption.Interrupted = value;
    }

    /// <summary>
    /// Factorises A + diag(diagonal), without the rows and columns that are not free, whose entries are never read. It
    /// keeps a copy of what it needs. False if it was interrupted or met a number that is not finite.
    /// </summary>
    public bool Factor(double[] entries, double[] diagonal, bool[] free)
    {
        hasFactors = false;
        if (!matrix.Load(entries, diagonal, free))
            return false;
        scaling.Apply(refinement.RightSide, refinement.Solution);
        if (!multifrontal.Run())
            return false;

        pivots = multifrontal.Pivots;
        bool isSingularLu = pivots.Replaced > 0 && !IsSymmetric;
        hasFactors = !isSingularLu || rescue.Run();
        return hasFactors;
    }

    /// <summary>
    /// Solves in place, with iterative refinement, and returns the relative backward error. Unknowns that are not free
    /// become 0.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Solve(Span<double> vector)
    {
        if (!hasFactors)
        {
            throw new InvalidOperationException(
                "There are no factors to solve with: the last factorisation did not finish."
            );
        }

        int[] unknowns = matrix.Unknowns;
        bool[] isFree = matrix.IsFree;
        double[] right = refinement.RightSide;
        double[] rowScales = scaling.RowScales;
        for (int k = 0; k < unknowns.Length; k++)
            right[k] = isFree[k] ? vector[unknowns[k]] * rowScales[k] : 0;

        double error = refinement.Solve();
        double[] solution = refinement.Solution;
        double[] columnScales = scaling.ColumnScales;
        for (int k = 0; k < unknowns.Length; k++)
        {
            double value = solution[k] * columnScales[k];
            vector[unknowns[k]] = value;
            if (!double.IsFinite(value))
                error = double.PositiveInfinity;
        }
        return error;
    }
}
