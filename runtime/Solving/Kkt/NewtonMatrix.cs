using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// Factorises and solves with M + D, the <see cref="Problems.Jacobian"/> plus a diagonal, over the unknowns that are free:
/// <code>
///   | H + σI   G  |
///   |  −J     I/ρ |
/// </code>
/// Every vector has the variables, then the rows. A large matrix is analysed at its first factorisation, which
/// allocates, as does the first that an iteration leaves to it. Nothing else does.
/// </summary>
internal abstract class NewtonMatrix
{
    const double DefaultTolerance = 1e-9;

    /// <param name="jacobian">Supplies the entries at each factorisation.</param>
    /// <param name="algebra">Overrules the choice.</param>
    /// <param name="interrupted">Asked during a long analysis, factorisation or iteration; true abandons it.</param>
    /// <param name="threads">The most threads that a large factorisation uses. The results do not depend on it.</param>
    /// <exception cref="InsufficientMemoryException">
    /// The factors would not fit in memory. For a large matrix it is the first factorisation that throws this.
    /// </exception>
    public static NewtonMatrix For(
        Jacobian jacobian,
        Algebra algebra = Algebra.Automatic,
        Func<bool>? interrupted = null,
        int threads = 1
    ) => AlgebraChoice.Make(jacobian, algebra, interrupted, threads);

    /// <summary>
    /// The relative residual at which a solve stops refining or iterating. Newton's method gains nothing from less than
    /// the default, and a step far from the answer can do with much more.
    /// </summary>
    public double Tolerance { get; set; } = DefaultTolerance;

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
