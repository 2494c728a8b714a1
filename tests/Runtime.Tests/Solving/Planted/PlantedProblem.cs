using QepGen.Tests.Solving.Published;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.PlantedFamilies;

public enum Family
{
    /// <summary>A linear programme: M = 0.</summary>
    Linear,

    /// <summary>A convex quadratic programme: M is symmetric and positive semidefinite.</summary>
    Quadratic,

    /// <summary>A monotone variational inequality: M also has a skew part.</summary>
    Monotone,
}

/// <summary>A coefficient of a variable.</summary>
readonly record struct Term(int Variable, double Coefficient);

/// <summary>A sparse affine function. A variable may have several terms.</summary>
sealed record Affine(Term[] Terms, double Constant)
{
    public double At(Point x)
    {
        double sum = Constant;
        foreach (Term term in Terms)
            sum += term.Coefficient * x[term.Variable];
        return sum;
    }

    public Affine Times(double factor) =>
        new([.. Terms.Select(term => term with { Coefficient = factor * term.Coefficient })], factor * Constant);

    public Affine Plus(Affine other) => new([.. Terms, .. other.Terms], Constant + other.Constant);

    public Affine Plus(double constant) => this with { Constant = Constant + constant };
}

/// <summary>The variational inequality of F(x) = Mx + q over a polyhedron, of which <see cref="Planter"/> knows a solution.</summary>
sealed record PlantedProblem(
    Family Family,
    Affine[] Field,
    Affine[] Equalities,
    Affine[] Inequalities,
    double[] Lower,
    double[] Upper,
    double[] Start
)
{
    public Solver CreateSolver() =>
        Family == Family.Monotone
            ? new PlantedInequality(this).CreateSolver()
            : new PlantedProgram(this).CreateSolver();

    public void CopyBounds(Span<double> lower, Span<double> upper)
    {
        Lower.CopyTo(lower);
        Upper.CopyTo(upper);
    }

    /// <summary>The largest violation of the KKT conditions, which are sufficient as the problem is monotone.</summary>
    public double Error(double[] x, double[] multipliers)
    {
        Affine[] rows = [.. Equalities, .. Inequalities];
        double[] residual = [.. Field.Select(entry => entry.At(x))];
        double error = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            error = Math.Max(error, Violation.OfRow(rows[i].At(x), multipliers[i], isEquality: i < Equalities.Length));
            foreach (Term term in rows[i].Terms)
                residual[term.Variable] += multipliers[i] * term.Coefficient;
        }
        for (int k = 0; k < x.Length; k++)
            error = Math.Max(error, Violation.OfVariable(x[k], residual[k], Lower[k], Upper[k]));
        return error;
    }

    /// <summary>
    /// The twin whose last inequality says that a positive combination of some other rows is at least 1. Those rows say that
    /// it is at most 0, which is Farkas's proof that no point is feasible.
    /// </summary>
    public PlantedProblem WithContradiction()
    {
        Affine[] others = [.. Equalities.Take(1), .. Inequalities.SkipLast(1).TakeLast(2)];
        Affine combination = others.Select((row, i) => row.Times(1 + 0.5 * i)).Aggregate((sum, row) => sum.Plus(row));
        return this with { Inequalities = [.. Inequalities.SkipLast(1), combination.Times(-1).Plus(1)] };
    }

    /// <summary>
    /// The twin with one more variable t ≥ 0, in which every function reads x₀ − t for x₀, and a unit of t earns 1. Raising
    /// x₀ and t together changes no row and no entry of F, and ⟨F, d⟩ = −1 along that ray d, so no point is a solution.
    /// </summary>
    public PlantedProblem WithRay()
    {
        int t = Field.Length;
        Affine Substitute(Affine function)
        {
            IEnumerable<Term> ofFirst = function.Terms.Where(term => term.Variable == 0);
            return function with
            {
                Terms = [.. function.Terms, .. ofFirst.Select(term => new Term(t, -term.Coefficient))],
            };
        }

        return new PlantedProblem(
            Family,
            Field: [.. Field.Select(Substitute), Substitute(Field[0]).Times(-1).Plus(-1)],
            Equalities: [.. Equalities.Select(Substitute)],
            Inequalities: [.. Inequalities.Select(Substitute)],
            Lower: [.. Lower, 0],
            Upper: [double.PositiveInfinity, .. Upper[1..], double.PositiveInfinity],
            Start: [.. Start, 0]
        );
    }
}
