using QepGen.Analysis.Maps;
using QepGen.Generated;
using static System.FormattableString;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// To second order f(x, x + d) + f(x + d, x) = −dᵀMd, with M = ∂(∇y f)/∂x. For the subproblem's L, where λ = u + ρg, M gains
/// Σ λᵢ ∂(∇y gᵢ)/∂x + ρ Σ ∇y gᵢ (∇x gᵢ)ᵀ over the penalised rows that are not slack: the sums of Proposition 4's matrices.
/// </summary>
internal sealed class Monotonicity(Site site, Ledger ledger)
{
    const string MixedMatrix = "∂(∇y f)/∂x",
        TooLarge = "With x and y apart, the model is too large to differentiate.";

    readonly int[] moving = [.. site.Variables.Where(j => !site.IsFixed(j))];

    public void Examine(Lazy<ApartDerivatives?> apart)
    {
        site.System.Evaluate(site.X);
        site.System.Differentiate(1, new double[site.System.Rows]);
        var field = new Definiteness(LinearMap.Of(site.System, moving, moving), null, site.Token);
        ledger.Add(Judge(Conditions.OperatorMonotonicity, field, "The Jacobian of F"));
        ledger.Add(
            (site.System.Layout.Has(Role.Objective), site.System.Layout.Has(Role.Operator)) switch
            {
                (true, false) => new(
                    Conditions.Monotonicity,
                    Verdict.Holds,
                    "For an objective, f(x, y) + f(y, x) is 0 everywhere."
                ),
                (false, true) => Judge(Conditions.Monotonicity, field, MixedMatrix),
                _ when apart.Value is { } model => Judge(
                    Conditions.Monotonicity,
                    Mixed(model, new double[site.System.Rows]),
                    MixedMatrix
                ),
                _ => new(Conditions.Monotonicity, Verdict.Unknown, TooLarge),
            }
        );
        ledger.Add(JudgeSubproblem(apart));
    }

    Definiteness Mixed(ApartDerivatives apart, double[] multipliers)
    {
        apart.Differentiate(1, multipliers);
        return new(apart.ByX(), apart.ByY(), site.Token);
    }

    bool Moves(int row) => !site.System.IsKept[row] && !site.Is(row, ConstraintForms.FixedSet);

    Finding JudgeSubproblem(Lazy<ApartDerivatives?> apart)
    {
        const string Name = Conditions.SubproblemMonotonicity;
        int[] rows = [.. site.ActiveRows.Concat(site.ViolatedRows).Where(Moves)];
        if (rows.Length == 0)
        {
            Finding same = ledger[Conditions.Monotonicity];
            bool isFixed = Enumerable.Range(0, site.System.Rows).All(row => !Moves(row));
            return new(
                Name,
                same.Verdict == Verdict.Holds && !isFixed ? Verdict.LocalEvidence : same.Verdict,
                $"It is as f is, since no penalised row {(isFixed ? "" : "that is active here ")}depends on x."
            )
            {
                Direction = same.Direction,
            };
        }

        if (apart.Value is not { } model)
            return new(Name, Verdict.Unknown, TooLarge);
        double[] multipliers = new double[site.System.Rows];
        foreach (int row in rows)
            multipliers[row] = site.Multipliers[row];
        Definiteness mixed = Mixed(model, multipliers),
            outer = new(model.OuterProducts(rows), null, site.Token);
        if (outer.Sign == Sign.Indefinite)
        {
            double penalty = -mixed.Curvature(outer.Witness) / outer.Curvature(outer.Witness);
            return Failure(
                Name,
                outer,
                $"Σ ∇y g (∇x g)ᵀ over {site.Names(rows, [])}",
                penalty > 0 ? Invariant($" That prevails for ρ above {penalty:G3}.") : ""
            );
        }
        if (mixed.Sign == Sign.Indefinite)
        {
            double penalty = -mixed.Curvature(mixed.Witness) / outer.Curvature(mixed.Witness);
            return Failure(
                Name,
                mixed,
                "∂(∇y f + Σ λ ∇y g)/∂x",
                penalty is > 0 and < 1e12 ? Invariant($" That prevails for ρ below {penalty:G3}.") : ""
            );
        }
        return mixed.Sign == Sign.Unknown || outer.Sign == Sign.Unknown
            ? new(
                Name,
                Verdict.Unknown,
                "A matrix of Proposition 4 is not finite, or too ill-conditioned to tell its sign."
            )
            : new(
                Name,
                Verdict.LocalEvidence,
                "With the matrices of Proposition 4 added, the sum is positive semidefinite here for every ρ."
            );
    }

    Finding Judge(string name, Definiteness found, string matrix) =>
        found.Sign switch
        {
            Sign.Definite => new(
                name,
                Verdict.LocalEvidence,
                $"{matrix} is positive definite here, as under strong monotonicity."
            ),
            Sign.Semidefinite => new(name, Verdict.LocalEvidence, $"{matrix} is positive semidefinite here."),
            Sign.Indefinite => Failure(name, found, matrix, ""),
            _ => new(name, Verdict.Unknown, $"{matrix} is not finite, or too ill-conditioned to tell its sign."),
        };

    Finding Failure(string name, Definiteness found, string matrix, string remark)
    {
        double[] direction = new double[site.X.Length];
        foreach ((int j, double entry) in moving.Zip(found.Witness))
            direction[j] = entry;
        int largest = moving.MaxBy(j => Math.Abs(direction[j]));
        return new(
            name,
            Verdict.Fails,
            Invariant(
                $"{matrix} has dᵀMd = {found.Curvature(found.Witness):G3} for a unit vector d that is largest in x[{largest}].{remark}"
            )
        )
        {
            Direction = direction,
        };
    }
}
