using QepGen.Analysis.Diagnosing;

namespace QepGen;

/// <summary>
/// What the theory of Bueno, Haeser, Lara and Rojas (2020) says at a point. Bounds count as constraints, and an equality's gradient
/// may take either sign. <see cref="ToString"/> gives the whole report.
/// </summary>
public sealed class Diagnosis
{
    readonly FindingSet findings;

    internal Diagnosis(FindingSet findings) => this.findings = findings;

    /// <summary>Whether the point meets its bounds and constraints, within ten times the solver's tolerance.</summary>
    public bool IsFeasible { get; internal init; }

    /// <summary>Half the sum of the rows' squared violations: the measure that the feasibility problem Ψ minimises.</summary>
    public double Infeasibility { get; internal init; }

    /// <summary>The rows that are 0 at the point, numbered as <see cref="Solution.Multipliers"/>.</summary>
    public IReadOnlyList<int> ActiveRows { get; internal init; } = [];

    /// <summary>The variables that are on a bound.</summary>
    public IReadOnlyList<int> ActiveBounds { get; internal init; } = [];

    /// <summary>The rows that the point does not meet. Those that cannot be met together are the rows of <see cref="Emfcq"/>.</summary>
    public IReadOnlyList<int> ViolatedRows { get; internal init; } = [];

    /// <summary>Whether some multipliers, not necessarily the solution's, make it a KKT point.</summary>
    public Finding Kkt => findings[Conditions.Kkt];

    /// <summary>Fails at an approximate KKT point that is no KKT point, where the multipliers grow without bound as the tolerance shrinks.</summary>
    public Finding BoundedMultipliers => findings[Conditions.BoundedMultipliers];

    /// <summary>Whether the active gradients ∇y g are linearly independent, which makes the multipliers unique (Definition 7).</summary>
    public Finding Licq => findings[Conditions.Licq];

    /// <summary>Whether they are positively linearly independent, which makes the set of multipliers bounded (Definition 7).</summary>
    public Finding Mfcq => findings[Conditions.Mfcq];

    /// <summary>The same with the violated rows too (Definition 7). At a feasible point it is <see cref="Mfcq"/>.</summary>
    public Finding Emfcq => findings[Conditions.Emfcq];

    /// <summary>Whether positively dependent gradients stay so at all (x, y) nearby (Definition 8).</summary>
    public Finding Cpld => findings[Conditions.Cpld];

    /// <summary>Whether the cone of the active gradients is outer semicontinuous in (x, y) (Definition 8).</summary>
    public Finding Ccp => findings[Conditions.Ccp];

    /// <summary><see cref="Cpld"/> with y = x (Definition 7).</summary>
    public Finding Wcpld => findings[Conditions.Wcpld];

    /// <summary><see cref="Ccp"/> with y = x, under which an approximate KKT point is a KKT point (Definition 7, Theorem 4).</summary>
    public Finding Wccp => findings[Conditions.Wccp];

    /// <summary>Whether f(x, y) + f(y, x) ≤ 0 (Definition 5), from the matrix ∂(∇y f)/∂x. A game's f is its Nikaido–Isoda function.</summary>
    public Finding Monotonicity => findings[Conditions.Monotonicity];

    /// <summary>Whether the operator F(x) = ∇y f(x, x) is monotone, from its Jacobian. For a minimisation that is convexity.</summary>
    public Finding OperatorMonotonicity => findings[Conditions.OperatorMonotonicity];

    /// <summary>Whether the subproblem of Algorithm 1 is monotone for every penalty ρ, from the matrices of Proposition 4.</summary>
    public Finding SubproblemMonotonicity => findings[Conditions.SubproblemMonotonicity];

    /// <summary>The paper's guarantees, from "Theorem 2" to "Theorem 11". One holds where all its hypotheses do, as corrected where it needs more.</summary>
    public IReadOnlyList<Finding> Guarantees => [.. Conditions.Guarantees.Select(name => findings[name])];

    /// <summary>What matters most, and what to do about it, in the model's own names.</summary>
    public string Message { get; internal init; } = "";

    internal string Heading { get; init; } = "";

    /// <summary>The whole report: the message, the active rows, and a line for each finding.</summary>
    public override string ToString() => DiagnosisReport.Write(Heading, findings);
}
