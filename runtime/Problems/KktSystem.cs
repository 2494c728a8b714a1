using QepGen.LinearAlgebra.Sparse;

namespace QepGen.Problems;

/// <summary>
/// A problem as the solver sees it, in the user's units: F(x) = ∇y f(x, x), the rows c(x) = g(x, x), their gradients
/// G(x) = ∇y g(x, x), and the derivative of r = wF + Gλ and of c.
/// </summary>
/// <remarks>
/// The matrix is square, over the variables, then the rows, then the lifts:
/// <code>
///   | H  G  · |   dr
///   | J  0  · |   dc
///   | ·  ·  · |   0
/// </code>
/// A lift is an auxiliary unknown: the tangent of an intermediate value or of its adjoint. It keeps a wide sum from filling
/// H, G and J. Its row says (a combination of dx, dλ and earlier lifts) − lift = 0, with the −1 among the entries, so
/// eliminating the lifts leaves the exact [H G; J 0]. The lifts that c reads never depend on dλ.
/// </remarks>
internal abstract class KktSystem
{
    /// <summary>The value of an inequality that is switched off, by a branch on data or by an infinite limit.</summary>
    public const double FarFromBinding = -1e30;

    static readonly SparsePattern EmptyPattern = new([0], []);

    public int Variables { get; protected set; }

    public int Rows { get; protected set; }

    public int Lifts => Pattern.Size - Variables - Rows;

    public double[] Lower { get; protected set; } = [];

    public double[] Upper { get; protected set; } = [];

    public bool[] IsEquality { get; protected set; } = [];

    /// <summary>Which rows belong to h.</summary>
    public bool[] IsKept { get; protected set; } = [];

    /// <summary>Whether F is the gradient of <see cref="Objective"/> and G = Jᵀ.</summary>
    public bool IsMinimization { get; protected set; }

    /// <summary>Whether G = Jᵀ: the feasible set does not move with x, and no row belongs to one player alone.</summary>
    public bool HasFixedSet { get; protected set; }

    /// <summary>Whether the matrix is the same at every point and multiplier during a solve, for a given w.</summary>
    public bool IsAffine { get; protected set; }

    /// <summary>Whether a value or a slope may depend on a comparison on the point: a branch, Max, Min, Abs or Clamp.</summary>
    /// <remarks>
    /// It is never false wrongly. The tape cannot tell: x² + |x| records the same tokens as x² + x, and outside a game a jump
    /// in a value records nothing. So it is false only where the generated code says so, and true for all code that does not
    /// say, such as that of older generators. A function with a [Derivative] counts as branching, since its body is not read.
    /// </remarks>
    public bool HasBranches { get; protected set; } = true;

    public SparsePattern Pattern { get; protected set; } = EmptyPattern;

    /// <summary>The matrix, as of the last <see cref="Differentiate"/>. An entry may be infinite or NaN.</summary>
    public double[] Entries { get; protected set; } = [];

    /// <summary>Whether the last <see cref="Differentiate"/> saw that every entry is finite. False says nothing.</summary>
    public bool HasFiniteEntries { get; protected set; }

    /// <summary>F, as of the last <see cref="Evaluate"/>. An entry may be infinite or NaN, as at a square root of 0.</summary>
    public double[] Field { get; protected set; } = [];

    /// <summary>c, as of the last <see cref="Evaluate"/>.</summary>
    public double[] RowValues { get; protected set; } = [];

    /// <summary>The value to minimise, as of the last <see cref="Evaluate"/>, where <see cref="IsMinimization"/>.</summary>
    public double Objective { get; protected set; }

    /// <summary>−1 if the user maximises the negative of <see cref="Objective"/>.</summary>
    public double ObjectiveSign { get; protected set; } = 1;

    /// <summary>How many objectives and players the user wrote.</summary>
    public virtual int Goals => 0;

    /// <summary>Whether <see cref="Lower"/> and <see cref="Upper"/> keep their numbers until the pattern is new.</summary>
    public virtual bool HasConstantBounds => false;

    /// <summary>What the solutions of one model have in common, and those of two models do not.</summary>
    public abstract object Identity { get; }

    /// <summary>The user's names for things. The object never changes, so a solution may keep it.</summary>
    public abstract ProblemNames Names { get; }

    /// <summary>
    /// Reads the data and the bounds before a solve; nothing else is valid until it has succeeded once. True if the pattern is
    /// new, which is the only case in which it allocates or replaces an array. It does not check that the bounds make sense.
    /// </summary>
    /// <exception cref="InvalidOperationException">A count changed; or the user's code threw, which is then the inner exception.</exception>
    public abstract bool Refresh();

    /// <summary>Evaluates at x. False if one of the user's functions is not finite there.</summary>
    public abstract bool Evaluate(ReadOnlySpan<double> x);

    /// <summary>Writes the values of the <see cref="Goals"/>, with the user's sign, at the last point evaluated.</summary>
    public virtual void StoreGoals(Span<double> goals) { }

    /// <summary>Writes Gλ at the last point evaluated.</summary>
    public abstract void CombineGradients(ReadOnlySpan<double> multipliers, Span<double> sum);

    /// <summary>Fills <see cref="Entries"/> at the last point evaluated, for r = <paramref name="goalWeight"/> F + Gλ.</summary>
    public abstract void Differentiate(double goalWeight, ReadOnlySpan<double> multipliers);

    /// <summary>Which <see cref="Entries"/> are 0 nearby too, like those of a branch not taken.</summary>
    public abstract bool[] FindLastingZeros();

    /// <summary>
    /// A number, for <see cref="ProblemNames.Output"/>, of a user's function whose value or slope was not finite at the last
    /// point evaluated; −1 if there is none.
    /// </summary>
    public abstract int FirstNotFinite();
}
