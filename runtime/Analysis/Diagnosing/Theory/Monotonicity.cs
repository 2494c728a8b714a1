using QepGen.Analysis.Operators;
using QepGen.Generated;
using static System.FormattableString;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// To second order f(x, x + d) + f(x + d, x) = −dᵀMd, with M = ∂(∇y f)/∂x. For the subproblem's L, where λ = u + ρg, M gains
/// Σ λᵢ ∂(∇y gᵢ)/∂x + ρ Σ ∇y gᵢ (∇x gᵢ)ᵀ over the penalised rows that are not slack: the sums of Proposition 4's matrices.
/// </summary>
internal sealed class Monotonicity(DiagnosedPoint point, Lazy<DecoupledDerivatives?> decoupled, FindingSet findings)
{
    const string MixedMatrix = "∂(∇y f)/∂x";
    const string TooLarge = "With x and y apart, the model is too large to differentiate.";
    const string Subproblem = Conditions.SubproblemMonotonicity;

    // A threshold above this is an artefact of rounding.
    const double LargestPenalty = 1e12;

    readonly int[] moving = [.. point.Variables.Where(j => !point.IsFixed(j))];

    public void Examine()
    {
        point.System.Evaluate(point.X);
        point.System.Differentiate(1, new double[point.System.Rows]);
        var jacobian = new Definiteness(point.System.Block(moving, moving), null, point.CancellationToken);
        findings.Add(Judge(Conditions.OperatorMonotonicity, jacobian, "The Jacobian of F"));
        findings.Add(JudgeBifunction(jacobian));
        findings.Add(JudgeSubproblem());
    }

    Finding JudgeBifunction(Definiteness jacobian)
    {
        const string Name = Conditions.Monotonicity;
        bool hasObjective = point.System.Layout.Has(Role.Objective);
        bool hasOperator = point.System.Layout.Has(Role.Operator);
        if (hasObjective && !hasOperator)
            return new Finding(Name, Verdict.Holds, "For an objective, f(x, y) + f(y, x) is 0 everywhere.");
        if (hasOperator && !hasObjective)
            return Judge(Name, jacobian, MixedMatrix);
        if (decoupled.Value is not { } derivatives)
            return new Finding(Name, Verdict.Unknown, TooLarge);
        return Judge(Name, MixedDerivative(derivatives, new double[point.System.Rows]), MixedMatrix);
    }

    Finding JudgeSubproblem()
    {
        int[] rows = [.. point.ActiveRows.Concat(point.ViolatedRows).Where(IsPenalizedAndMoving)];
        if (rows.Length == 0)
            return SubproblemLikeBifunction();
        if (decoupled.Value is not { } derivatives)
            return new Finding(Subproblem, Verdict.Unknown, TooLarge);

        double[] multipliers = new double[point.System.Rows];
        foreach (int row in rows)
            multipliers[row] = point.Multipliers[row];
        Definiteness mixed = MixedDerivative(derivatives, multipliers);
        var outer = new Definiteness(derivatives.OuterProducts(rows), null, point.CancellationToken);

        if (outer.Sign == FormSign.Indefinite)
        {
            double penalty = -mixed.Curvature(outer.Witness) / outer.Curvature(outer.Witness);
            string remark = penalty > 0 ? Invariant($" That prevails for ρ above {penalty:G3}.") : "";
            return Failure(Subproblem, outer, $"Σ ∇y g (∇x g)ᵀ over {point.Names(rows, [])}", remark);
        }
        if (mixed.Sign == FormSign.Indefinite)
        {
            double penalty = -mixed.Curvature(mixed.Witness) / outer.Curvature(mixed.Witness);
            string remark = penalty is > 0 and < LargestPenalty
                ? Invariant($" That prevails for ρ below {penalty:G3}.")
                : "";
            return Failure(Subproblem, mixed, "∂(∇y f + Σ λ ∇y g)/∂x", remark);
        }
        if (mixed.Sign == FormSign.Unknown || outer.Sign == FormSign.Unknown)
            return new Finding(
                Subproblem,
                Verdict.Unknown,
                "A matrix of Proposition 4 is not finite, or too ill-conditioned to tell its sign."
            );
        return new Finding(
            Subproblem,
            Verdict.LocalEvidence,
            "With the matrices of Proposition 4 added, the sum is positive semidefinite here for every ρ."
        );
    }

    Finding SubproblemLikeBifunction()
    {
        Finding bifunction = findings[Conditions.Monotonicity];
        bool movesElsewhere = Enumerable.Range(0, point.System.Rows).Any(IsPenalizedAndMoving);
        Verdict verdict =
            bifunction.Verdict == Verdict.Holds && movesElsewhere ? Verdict.LocalEvidence : bifunction.Verdict;
        string which = movesElsewhere ? "that is active here " : "";
        return new Finding(Subproblem, verdict, $"It is as f is, since no penalised row {which}depends on x.")
        {
            Direction = bifunction.Direction,
        };
    }

    Definiteness MixedDerivative(DecoupledDerivatives derivatives, double[] multipliers)
    {
        derivatives.Differentiate(1, multipliers);
        return new Definiteness(derivatives.ByX(), derivatives.ByY(), point.CancellationToken);
    }

    bool IsPenalizedAndMoving(int row) => !point.System.IsKept[row] && !point.HasForm(row, ConstraintForms.FixedSet);

    Finding Judge(string name, Definiteness form, string matrix) =>
        form.Sign switch
        {
            FormSign.Definite => new(
                name,
                Verdict.LocalEvidence,
                $"{matrix} is positive definite here, as under strong monotonicity."
            ),
            FormSign.Semidefinite => new(name, Verdict.LocalEvidence, $"{matrix} is positive semidefinite here."),
            FormSign.Indefinite => Failure(name, form, matrix, ""),
            _ => new(name, Verdict.Unknown, $"{matrix} is not finite, or too ill-conditioned to tell its sign."),
        };

    Finding Failure(string name, Definiteness form, string matrix, string remark)
    {
        double[] direction = new double[point.X.Length];
        for (int k = 0; k < moving.Length; k++)
            direction[moving[k]] = form.Witness[k];
        string largest = point.System.Names.Variable(moving.MaxBy(j => Math.Abs(direction[j])));
        double curvature = form.Curvature(form.Witness);
        string reason = Invariant(
            $"{matrix} has dᵀMd = {curvature:G3} for a unit vector d that is largest in {largest}.{remark}"
        );
        return new Finding(name, Verdict.Fails, reason) { Direction = direction };
    }
}
