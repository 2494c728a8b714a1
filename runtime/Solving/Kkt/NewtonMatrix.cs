using QepGen.LinearAlgebra.Sparse;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>Which factorisation to use. Only tests overrule the choice.</summary>
internal enum Algebra
{
    Automatic,
    Dense,
    Sparse,
}

/// <summary>
/// Factorises and solves with M + D, the <see cref="Problems.Jacobian"/> plus a diagonal, over the unknowns that are free:
/// <code>
///   | H + σI   G  |
///   |  −J     I/ρ |
/// </code>
/// Every vector has the variables, then the rows. Only <see cref="For"/> allocates.
/// </summary>
internal abstract class NewtonMatrix
{
    // Up to here dense algebra wins whatever the pattern; beyond the second limit it never does by much.
    const int AlwaysDense = 40;
    const int NeverDense = 300;

    // What a sparse factorisation spends on an entry and on a multiply-add, in dense multiply-adds.
    const double EntryCost = 100;
    const double OperationCost = 3;

    /// <param name="jacobian">Supplies the entries at each factorisation.</param>
    /// <param name="algebra">Overrules the choice.</param>
    /// <param name="interrupted">Asked during a long factorisation; true abandons it.</param>
    public static NewtonMatrix For(
        Jacobian jacobian,
        Algebra algebra = Algebra.Automatic,
        Func<bool>? interrupted = null
    )
    {
        KktSystem system = jacobian.System;
        SparsePattern pattern = system.Pattern;
        int unknowns = system.Variables + system.Rows;
        if (
            algebra == Algebra.Dense
            || (algebra == Algebra.Automatic && unknowns <= AlwaysDense && DenseRows.Fit(jacobian))
        )
            return new DenseNewtonMatrix(jacobian);

        SparseLu sparse;
        try
        {
            sparse = new SparseLu(pattern) { Interrupted = interrupted };
        }
        catch (InsufficientMemoryException)
        {
            if (IterativeNewtonMatrix.IfCheaper(jacobian, null, interrupted) is { } only)
                return only;
            throw;
        }
        if (
            algebra == Algebra.Automatic
            && IterativeNewtonMatrix.IfCheaper(jacobian, sparse, interrupted) is { } iterative
        )
            return iterative;

        double dense = Math.Pow(unknowns, 3) / 3 + (system.Lifts > 0 ? (double)pattern.Columns.Length * unknowns : 0);
        bool denseIsCheaper =
            unknowns <= NeverDense && dense < EntryCost * pattern.Columns.Length + OperationCost * sparse.Operations;
        return algebra == Algebra.Automatic && denseIsCheaper
            ? new DenseNewtonMatrix(jacobian)
            : new SparseNewtonMatrix(jacobian, sparse);
    }

    /// <summary>Whether the last factorisation proved that H + σI + ρJᵀJ is positive definite.</summary>
    public bool IsConvex { get; protected set; }

    /// <summary>False if the matrix is singular, or the work was interrupted.</summary>
    public abstract bool Factor(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free);

    /// <summary>
    /// <see cref="Factor"/> where the matrix is that of a minimisation, with a positive diagonal on the rows. It is false too if
    /// the pivots show that H + σI + ρJᵀJ is not positive definite.
    /// </summary>
    public abstract bool FactorConvex(ReadOnlySpan<double> diagonal, ReadOnlySpan<bool> free);

    /// <summary>Solves in place. Unknowns that are not free become 0. The Jacobian must not have been updated since the factorisation.</summary>
    public abstract void Solve(Span<double> vector);
}
