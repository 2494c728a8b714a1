using QepGen.Generated;
using static QepGen.Generated.ConstraintForms;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// Checks the hypotheses of the paper's theorems. Two corrections stand: Theorem 3 is false, by the paper's own Example 1, and
/// Theorems 8 to 10 need K(x) to be non-empty, as xy + 1 ≤ 0 shows at x = 0.
/// </summary>
internal sealed class Guarantees(Site site, LimitPoint limit, Gradients gradients, Ledger ledger)
{
    const int MostMatrices = 64;
    const string Feasible = "Algorithm 1 can converge here only if the point is feasible";

    readonly int[] all = [.. Enumerable.Range(0, site.System.Rows)];
    readonly ILookup<bool, int> byKept = Enumerable.Range(0, site.System.Rows).ToLookup(row => site.System.IsKept[row]);

    public void Examine(Lazy<ApartDerivatives?> apart, bool isApproximate)
    {
        OfSolutions();
        Claim(6, null, Feasible, () => [new(ledger[Conditions.Emfcq].Verdict, "EMFCQ-QEP")]);
        OfClasses(apart);
        Claim(
            11,
            null,
            ledger.Holds(Conditions.Wccp)
                ? "A limit of Algorithm 1 here is a KKT point, by WCCP-QEP"
                : "A limit of Algorithm 1 here is an approximate KKT point",
            () =>
                [
                    Known(site.IsFeasible, "a feasible point"),
                    new(isApproximate ? Verdict.Holds : Verdict.Unknown, "subproblems that can be solved"),
                ]
        );
    }

    static Hypothesis Known(bool holds, string text) => new(holds ? Verdict.Holds : Verdict.Fails, text);

    void OfSolutions()
    {
        Claim(
            2,
            Unless(all, Product, "g¹(x)g²(y) + g³(x)"),
            "Every solution is an approximate KKT point, as each row is g¹(x)g²(y) + g³(x)",
            () => []
        );
        string? curved = Unless(all, LinearInY, "linear in y");
        ledger.Add(
            "Equation 15",
            curved is null ? Verdict.Holds : Verdict.NotApplicable,
            curved ?? "Every solution is a KKT point, as each row is linear in y."
        );
        string? wide = all.Length == 0 ? "There are no rows." : Unless(all, Binary, "g(xⱼ, yⱼ)");
        ledger.Add(
            Conditions.Theorem(3),
            Verdict.NotApplicable,
            wide
                ?? "The rows are binary, but the theorem is false: Example 1 has such a row, and no approximate KKT point."
        );
    }

    void OfClasses(Lazy<ApartDerivatives?> apart)
    {
        int[] penalised = [.. byKept[false]],
            kept = [.. byKept[true]];
        string? none = penalised.Length == 0 ? "No row is penalised." : null;
        Hypothesis nonEmpty = NonEmpty();
        var regular = new Lazy<Hypothesis>(KeptRowsAreRegular);
        Claim(7, none ?? Unless(all, MovingSet, "a moving set, q(y − c(x))"), Feasible, () =>
            [Convex(all), nonEmpty, regular.Value]
        );
        Claim(
            8,
            none ?? Unless(penalised, Bilinear, "bilinear") ?? Unless(kept, FixedSet, "a fixed set"),
            Feasible,
            () => [Semidefinite(apart.Value, penalised), Convex(kept), nonEmpty, regular.Value]
        );
        Claim(9, none ?? Unless(penalised, MovingRightHandSide, "Ay − b(x)"), Feasible, () =>
        {
            Hypothesis rank = FullRank(penalised);
            bool isOnto =
                rank.Verdict == Verdict.Holds
                && kept.Length == 0
                && site.Variables.All(j => !double.IsFinite(site.Bound(j)));
            return [rank, Convex(kept), isOnto ? nonEmpty with { Verdict = Verdict.Holds } : nonEmpty, regular.Value];
        });
        Claim(10, none ?? Unless(penalised, Box, "a box, ±yⱼ − b(x)"), Feasible, () =>
            [Convex(kept), nonEmpty, regular.Value]
        );
    }

    void Claim(int theorem, string? outsideClass, string conclusion, Func<Hypothesis[]> hypotheses)
    {
        ILookup<Verdict, string> found = (outsideClass is null ? hypotheses() : []).ToLookup(
            hypothesis => hypothesis.Verdict,
            hypothesis => hypothesis.Text
        );
        (Verdict verdict, string reason) =
            outsideClass is not null ? (Verdict.NotApplicable, outsideClass)
            : found.Contains(Verdict.Fails) ? (Verdict.Fails, $"It needs what is not so here: {Join(Verdict.Fails)}.")
            : found.Contains(Verdict.Unknown)
                ? (Verdict.Unknown, $"{conclusion}, given what was not shown: {Join(Verdict.Unknown)}.")
            : (Verdict.Holds, $"{conclusion}.");
        ledger.Add(Conditions.Theorem(theorem), verdict, reason);

        string Join(Verdict kind) => Wording.List([.. found[kind]], text => text);
    }

    string? Unless(int[] rows, ConstraintForms form, string words) =>
        Array.FindIndex(rows, row => !site.Is(row, form)) is >= 0 and int k
            ? $"{site.System.Names.Row(rows[k])} is not recognised as {words}."
            : null;

    Hypothesis Convex(int[] rows) =>
        new(
            Array.TrueForAll(rows, row => site.Is(row, LinearInY)) ? Verdict.Holds : Verdict.Unknown,
            "rows that are convex in y"
        );

    // Farkas: if linear rows cancel each other and one is violated, their sum is positive at every y.
    Hypothesis NonEmpty()
    {
        IReadOnlyList<int> conflict = ledger[Conditions.Emfcq].Rows;
        bool isEmpty = conflict.Intersect(site.ViolatedRows).Any() && conflict.All(row => site.Is(row, LinearInY));
        return new(
            site.IsFeasible ? Verdict.Holds
                : isEmpty ? Verdict.Fails
                : Verdict.Unknown,
            "a K(x) that is not empty"
        );
    }

    Hypothesis KeptRowsAreRegular()
    {
        Family family = gradients.Family;
        bool[] chosen = [.. family.Rows.Select(row => site.System.IsKept[row]), .. family.Bounds.Select(_ => true)];
        if (site.ViolatedRows.Any(row => site.System.IsKept[row]))
            return Known(false, "a point that meets the kept rows");
        return new(
            Neighborhood.IsProved(family, gradients.Positive(chosen)) ? Verdict.Holds : Verdict.Unknown,
            "WCCP-QEP for the kept rows"
        );
    }

    Hypothesis FullRank(int[] rows)
    {
        const string Text = "an A of full row rank";
        if (rows.Length > site.X.Length)
            return Known(false, Text);
        Gradients matrix = new Family(site, limit, rows, []).Scale();
        return new(matrix.Linear(matrix.All).Verdict, Text);
    }

    // The matrix of a bilinear row is the same everywhere, so one point decides.
    Hypothesis Semidefinite(ApartDerivatives? apart, int[] rows)
    {
        const string Text = "a positive semidefinite Q in each row";
        if (apart is null)
            return new(Verdict.Unknown, Text);
        Sign[] signs =
        [
            .. rows.Take(MostMatrices)
                .Select(row =>
                {
                    apart.Differentiate(0, [.. all.Select(other => other == row ? 1.0 : 0)]);
                    return new Definiteness(apart.ByX(), null, site.Token).Sign;
                }),
        ];
        return new(
            signs.Contains(Sign.Indefinite) ? Verdict.Fails
                : signs.Length < rows.Length || signs.Contains(Sign.Unknown) ? Verdict.Unknown
                : Verdict.Holds,
            Text
        );
    }

    sealed record Hypothesis(Verdict Verdict, string Text);
}
