using QepGen.LinearAlgebra.Sparse;
using QepGen.LinearAlgebra.Sparse.Symbolic;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// Keeps the lifts as unknowns. The system stores J, not −J, so the equations of the rows change sign here, which makes
/// the matrix of a minimisation symmetric. There each lift gets a multiplier too, to keep it so.
/// </summary>
internal sealed class SparseNewtonMatrix : NewtonMatrix
{
    readonly Jacobian jacobian;
    readonly SparseFactorization factorization;
    readonly ConstraintPreconditioner? part;
    readonly RankOneLifts? rankOneLifts;
    readonly double[] liftedDiagonal;
    readonly double[] liftedVector;
    readonly bool[] liftedFree;
    readonly int variables;
    readonly int unknowns;

    // The negative eigenvalues that the lifts add.
    int negativeOfLifts;

    /// <param name="jacobian">Supplies the entries.</param>
    /// <param name="factorization">Made for the system's pattern by <see cref="Prepare"/>, or else for the part's.</param>
    /// <param name="part">Selects the entries, if only some are wanted.</param>
    public SparseNewtonMatrix(
        Jacobian jacobian,
        SparseFactorization factorization,
        ConstraintPreconditioner? part = null
    )
    {
        this.jacobian = jacobian;
        this.factorization = factorization;
        this.part = part;
        variables = jacobian.System.Variables;
        unknowns = jacobian.Size;
        liftedDiagonal = new double[factorization.Pattern.Size];
        liftedVector = new double[factorization.Pattern.Size];
        liftedFree = new bool[factorization.Pattern.Size];
        Array.Fill(liftedFree, true);
        negativeOfLifts = jacobian.System.Lifts;
        bool hasMultipliers = factorization.Pattern.Size > jacobian.System.Pattern.Size;
        rankOneLifts = hasMultipliers ? new RankOneLifts(jacobian.System) : null;
    }

    /// <summary>The multiply-adds of a factorisation.</summary>
    public double Operations => factorization.Operations / (jacobian.System.IsMinimization ? 2 : 1);

    public static SymbolicAnalysis BeginAnalysis(KktSystem system) =>
        new(system.Pattern, pairs: system.IsMinimization ? system.Lifts : 0);

    public static SparseFactorization Prepare(
        KktSystem system,
        SymbolicAnalysis analysis,
        Func<bool>? interrupted,
        int threads
    )
    {
        sbyte[] signs = new sbyte[analysis.Pattern.Size];
        signs.AsSpan(0, system.Variables).Fill(1);
        signs.AsSpan(system.Variables, system.Rows).Fill(-1);
        return new(analysis, SymmetryOf(system), signs, threads) { Interrupted = interrupted };
    }

    public override bool Factor(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        IsConvex = false;
        CopyNegatingRows(diagonal, liftedDiagonal);
        free[..unknowns].CopyTo(liftedFree);
        if (rankOneLifts is not null)
            negativeOfLifts = rankOneLifts.Apply(jacobian.Entries, liftedDiagonal, liftedFree);
        return factorization.Factor(part?.Select(jacobian.Entries) ?? jacobian.Entries, liftedDiagonal, liftedFree);
    }

    // The matrix of a convex model has one negative eigenvalue for each free row, and the lifts'. Any other has more.
    public override bool FactorConvex(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free)
    {
        if (!Factor(diagonal, free))
            return false;
        int expected = free[variables..unknowns].Count(true) + negativeOfLifts;
        if (!factorization.IsSymmetric)
            return factorization.DeterminantSign != (expected % 2 == 0 ? -1 : 1);
        IsConvex = factorization.NegativePivots <= expected;
        return IsConvex;
    }

    public override void Solve(Span<double> vector)
    {
        CopyNegatingRows(vector, liftedVector);
        liftedVector.AsSpan(unknowns).Clear();
        factorization.Tolerance = Tolerance;
        factorization.Solve(liftedVector);
        liftedVector.AsSpan(0, unknowns).CopyTo(vector);
    }

    // Whether a game has a potential depends on its data, so only the entries can tell.
    static Symmetry SymmetryOf(KktSystem system)
    {
        if (system.IsMinimization)
            return Symmetry.Certain;
        return system.HasFixedSet && system.Lifts == 0 ? Symmetry.Possible : Symmetry.None;
    }

    void CopyNegatingRows(ReadOnlySpan<double> source, double[] target)
    {
        source[..variables].CopyTo(target);
        for (int i = variables; i < unknowns; i++)
            target[i] = -source[i];
    }
}
