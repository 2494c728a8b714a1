using QepGen.Analysis.Operators;
using QepGen.Generated;

namespace QepGen.Analysis.Diagnosing;

/// <summary>What a theorem assumes, and what is known of that.</summary>
internal sealed record Hypothesis(Verdict Verdict, string Text)
{
    public static Hypothesis Decided(bool holds, string text) => new(holds ? Verdict.Holds : Verdict.Fails, text);

    public static Hypothesis Proved(bool isProved, string text) =>
        new(isProved ? Verdict.Holds : Verdict.Unknown, text);
}

/// <summary>Judges the hypotheses of Theorems 7 to 10 at the point.</summary>
internal sealed class Hypotheses(
    DiagnosedPoint point,
    LimitPoint limit,
    GradientMatrix gradients,
    Lazy<DecoupledDerivatives?> decoupled,
    FindingSet findings
)
{
    // Each costs a differentiation of the whole model.
    const int MostMatrices = 64;

    public Hypothesis AreConvex(int[] rows) => Hypothesis.Proved(rows.All(IsLinear), "rows that are convex in y");

    /// <summary>By Farkas's lemma: if linear rows cancel each other and one is violated, their sum is positive at every y.</summary>
    public Hypothesis SetIsNotEmpty()
    {
        const string Text = "a K(x) that is not empty";
        IReadOnlyList<int> conflict = findings[Conditions.Emfcq].Rows;
        bool isEmpty = conflict.Intersect(point.ViolatedRows).Any() && conflict.All(IsLinear);
        return isEmpty ? Hypothesis.Decided(false, Text) : Hypothesis.Proved(point.IsFeasible, Text);
    }

    public Hypothesis KeptRowsAreRegular()
    {
        if (point.ViolatedRows.Any(row => point.System.IsKept[row]))
            return Hypothesis.Decided(false, "a point that meets the kept rows");

        ConstraintSet constraints = gradients.Constraints;
        bool[] chosen =
        [
            .. constraints.Rows.Select(row => point.System.IsKept[row]),
            .. constraints.Bounds.Select(_ => true),
        ];
        bool isProved = NeighborhoodQualifications.IsProved(constraints, gradients.PositiveIndependence(chosen));
        return Hypothesis.Proved(isProved, "WCCP-QEP for the kept rows");
    }

    public Hypothesis HaveFullRank(int[] rows)
    {
        const string Text = "an A of full row rank";
        if (rows.Length > point.X.Length)
            return Hypothesis.Decided(false, Text);
        GradientMatrix matrix = new ConstraintSet(point, limit, rows, []).Scale();
        return new Hypothesis(matrix.LinearIndependence(matrix.All).Verdict, Text);
    }

    /// <summary>The matrix of a bilinear row is the same everywhere, so one point decides.</summary>
    public Hypothesis AreSemidefinite(int[] rows)
    {
        const string Text = "a positive semidefinite Q in each row";
        if (decoupled.Value is not { } derivatives)
            return Hypothesis.Proved(false, Text);

        bool isProved = rows.Length <= MostMatrices;
        foreach (int row in rows.Take(MostMatrices))
        {
            derivatives.Differentiate(0, Dense.Create(point.System.Rows, other => other == row ? 1.0 : 0));
            FormSign sign = new Definiteness(derivatives.ByX(), null, point.CancellationToken).Sign;
            if (sign == FormSign.Indefinite)
                return Hypothesis.Decided(false, Text);
            isProved &= sign != FormSign.Unknown;
        }
        return Hypothesis.Proved(isProved, Text);
    }

    bool IsLinear(int row) => point.HasForm(row, ConstraintForms.LinearInY);
}
