using QepGen.Analysis.Operators;
using QepGen.Generated;
using static QepGen.Generated.ConstraintForms;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// Says which of the paper's theorems apply. Two corrections stand: Theorem 3 is false, by the paper's own Example 1, and
/// Theorems 8 to 10 need K(x) to be non-empty, as xy + 1 ≤ 0 shows at x = 0.
/// </summary>
internal sealed class Theorems(DiagnosedPoint point, Hypotheses hypotheses, FindingSet findings)
{
    const string LimitIsFeasible = "Algorithm 1 can converge here only if the point is feasible";

    readonly int[] all = [.. Enumerable.Range(0, point.System.Rows)];
    readonly int[] kept = Dense.Indices(point.System.Rows, row => point.System.IsKept[row]);
    readonly int[] penalized = Dense.Indices(point.System.Rows, row => !point.System.IsKept[row]);

    public void Examine(bool isApproximateKktPoint)
    {
        ExamineExistenceOfMultipliers();
        ExamineFeasibilityOfLimits();

        string conclusion = findings.Holds(Conditions.Wccp)
            ? "A limit of Algorithm 1 here is a KKT point, by WCCP-QEP"
            : "A limit of Algorithm 1 here is an approximate KKT point";
        var solvable = new Hypothesis(
            isApproximateKktPoint ? Verdict.Holds : Verdict.Unknown,
            "subproblems that can be solved"
        );
        Claim(11, null, conclusion, () => [Hypothesis.Decided(point.IsFeasible, "a feasible point"), solvable]);
    }

    void ExamineExistenceOfMultipliers()
    {
        string? notProduct = OutsideClass(all, Product, "g¹(x)g²(y) + g³(x)");
        Claim(2, notProduct, "Every solution is an approximate KKT point, as each row is g¹(x)g²(y) + g³(x)", () => []);

        string? notLinear = OutsideClass(all, LinearInY, "linear in y");
        findings.Add(
            Conditions.Equation15,
            notLinear is null ? Verdict.Holds : Verdict.NotApplicable,
            notLinear ?? "Every solution is a KKT point, as each row is linear in y."
        );

        string? notBinary = all.Length == 0 ? "There are no rows." : OutsideClass(all, Binary, "g(xⱼ, yⱼ)");
        findings.Add(
            Conditions.Theorem(3),
            Verdict.NotApplicable,
            notBinary
                ?? "The rows are binary, but the theorem is false: Example 1 has such a row, and no approximate KKT point."
        );
    }

    void ExamineFeasibilityOfLimits()
    {
        Claim(6, null, LimitIsFeasible, () => [new Hypothesis(findings[Conditions.Emfcq].Verdict, "EMFCQ-QEP")]);

        string? noPenalty = penalized.Length == 0 ? "No row is penalised." : null;
        Hypothesis nonEmpty = hypotheses.SetIsNotEmpty();
        Hypothesis keptConvex = hypotheses.AreConvex(kept);
        var regular = new Lazy<Hypothesis>(hypotheses.KeptRowsAreRegular);

        string? notMoving = noPenalty ?? OutsideClass(all, MovingSet, "a moving set, q(y − c(x))") ?? OutsideOneShift();
        Claim(7, notMoving, LimitIsFeasible, () => [hypotheses.AreConvex(all), nonEmpty, regular.Value]);

        string? notBilinear = noPenalty
            ?? OutsideClass(penalized, Bilinear, "bilinear")
            ?? OutsideClass(kept, FixedSet, "a fixed set");
        Claim(8, notBilinear, LimitIsFeasible, () =>
            [hypotheses.AreSemidefinite(penalized), keptConvex, nonEmpty, regular.Value]
        );

        string? notAffine = noPenalty ?? OutsideClass(penalized, MovingRightHandSide, "Ay − b(x)");
        Claim(9, notAffine, LimitIsFeasible, () =>
        {
            // Without other constraints, Ay ≤ b has a solution for every b.
            Hypothesis rank = hypotheses.HaveFullRank(penalized);
            bool isUnconstrained = kept.Length == 0 && point.Variables.All(j => !double.IsFinite(point.NearerBound(j)));
            bool isOnto = rank.Verdict == Verdict.Holds && isUnconstrained;
            return [rank, keptConvex, isOnto ? nonEmpty with { Verdict = Verdict.Holds } : nonEmpty, regular.Value];
        });

        string? notBox = noPenalty ?? OutsideClass(penalized, Box, "a box, ±yⱼ − b(x)");
        Claim(10, notBox, LimitIsFeasible, () => [keptConvex, nonEmpty, regular.Value]);
    }

    /// <param name="theorem">Its number.</param>
    /// <param name="outsideClass">Why the model is not of the class that it speaks of; null if it is.</param>
    /// <param name="conclusion">What it says.</param>
    /// <param name="examine">Judges its other hypotheses.</param>
    void Claim(int theorem, string? outsideClass, string conclusion, Func<Hypothesis[]> examine)
    {
        string name = Conditions.Theorem(theorem);
        if (outsideClass is not null)
        {
            findings.Add(name, Verdict.NotApplicable, outsideClass);
            return;
        }

        ILookup<Verdict, string> found = examine()
            .ToLookup(hypothesis => hypothesis.Verdict, hypothesis => hypothesis.Text);
        if (found.Contains(Verdict.Fails))
            findings.Add(name, Verdict.Fails, $"It needs what is not so here: {List(Verdict.Fails)}.");
        else if (found.Contains(Verdict.Unknown))
            findings.Add(name, Verdict.Unknown, $"{conclusion}, given what was not shown: {List(Verdict.Unknown)}.");
        else
            findings.Add(name, Verdict.Holds, $"{conclusion}.");

        string List(Verdict verdict) => Phrases.List([.. found[verdict]], text => text);
    }

    string? OutsideClass(int[] rows, ConstraintForms form, string words)
    {
        int first = Array.FindIndex(rows, row => !point.HasForm(row, form));
        return first < 0 ? null : $"{point.System.Names.Row(rows[first])} is not recognised as {words}.";
    }

    string? OutsideOneShift() =>
        CommonShift.FindRivalRows(point) is { } rows
            ? $"{point.Names(rows, [])} are not recognised as having the same shift c(x)."
            : null;
}
