using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Numerics;
using QepGen.Problems;
using static System.FormattableString;

namespace QepGen.Analysis.Diagnosing;

/// <summary>Tells a KKT point from an approximate one (Definition 6) whose multipliers have no limit.</summary>
internal sealed class Stationarity
{
    // What a fit of multipliers can resolve.
    const double Resolution = 1e-5;

    // Within this factor of what is allowed, a residual decides nothing.
    const double Margin = 10;

    const double LastDigits = 1e-14;
    const int RoundingProbes = 4;

    readonly DiagnosedPoint point;
    readonly FindingSet findings;
    readonly double allowed;

    // For each variable, 1 over the size of its entry of F; 0 where that is always 0.
    readonly double[] scales;

    public Stationarity(DiagnosedPoint point, FindingSet findings)
    {
        this.point = point;
        this.findings = findings;
        allowed = Math.Max(point.Tolerance, Resolution);
        scales = Array.ConvertAll(point.Variables, j =>
            double.IsFinite(1 / point.Scales.FieldSize(j)) ? 1 / point.Scales.FieldSize(j) : 0
        );
        IsApproximateKktPoint = point.IsFeasible && IsStationaryWithOwnMultipliers();
    }

    /// <summary>Whether the point, with the solution's own multipliers, meets the KKT conditions within the tolerance.</summary>
    public bool IsApproximateKktPoint { get; }

    public void Examine(LimitPoint limit, ConstraintSet constraints)
    {
        findings.Add(JudgeKkt(limit, constraints));
        JudgeMultipliers();
    }

    void JudgeMultipliers()
    {
        const string Name = Conditions.BoundedMultipliers;
        if (findings.Holds(Conditions.Kkt))
        {
            findings.Add(Name, Verdict.Holds, WhyMultipliersAreBounded());
        }
        else if (!IsApproximateKktPoint)
        {
            findings.Add(Name, Verdict.NotApplicable, "The solution is no approximate KKT point.");
        }
        else if (findings.Fails(Conditions.Kkt) && findings[Conditions.Mfcq] is { Rows.Count: > 0 } mfcq)
        {
            int row = mfcq.Rows.MaxBy(row => Math.Abs(point.Multipliers[row]));
            string largest = Invariant($"{point.System.Names.Row(row)}, now {point.Multipliers[row]:G4}");
            findings.AddLike(Name, mfcq, $"That of {largest}, grows without bound as the tolerance shrinks.");
        }
        else
        {
            findings.Add(Name, Verdict.Unknown, "It is not known whether the limit is a KKT point.");
        }
    }

    string WhyMultipliersAreBounded()
    {
        if (findings.Holds(Conditions.Licq))
            return "They are unique, by LICQ-QEP.";
        return findings.Holds(Conditions.Mfcq)
            ? "They form a bounded set, by MFCQ-QEP."
            : "Finite ones exist, though without MFCQ-QEP ever larger ones may serve too.";
    }

    bool IsStationaryWithOwnMultipliers()
    {
        double[] residual = [.. point.ReducedGradient];
        foreach (int j in point.ActiveBounds)
        {
            bool isHeldByBound = point.IsFixed(j) || point.BoundNormal(j) * residual[j] <= 0;
            if (isHeldByBound)
                residual[j] = 0;
        }

        double[] rounding = MeasureRounding();
        return point.Variables.All(j =>
            Math.Abs(residual[j]) - rounding[j]
            <= Math.Max(point.Scales.NegligibleSlope(j), allowed * point.Scales.GradientSize(j))
        );
    }

    /// <summary>Under huge multipliers, the last digits of x move Gλ by more than the tolerance.</summary>
    double[] MeasureRounding()
    {
        double[] rounding = new double[point.X.Length];
        double[] constraintTerms = new double[point.X.Length];
        var random = new Random(0);
        for (int probe = 0; probe < RoundingProbes; probe++)
        {
            point.System.Evaluate(
                Sampling.Perturb(point.System, point.X, j => LastDigits * Math.Abs(point.X[j]), random)
            );
            point.System.CombineGradients(point.Multipliers, constraintTerms);
            foreach (int j in point.Variables)
            {
                double change = point.System.Field[j] + constraintTerms[j] - point.ReducedGradient[j];
                rounding[j] = double.MaxNumber(rounding[j], Math.Abs(change));
            }
        }
        return rounding;
    }

    Finding JudgeKkt(LimitPoint limit, ConstraintSet constraints)
    {
        const string Name = Conditions.Kkt;
        if (!point.IsFeasible)
            return new Finding(Name, Verdict.Fails, "The point is not feasible.") { Rows = point.ViolatedRows };

        string why = IsApproximateKktPoint
            ? "The conditions are met within the tolerance."
            : "The solution's multipliers do not meet the conditions, but others do.";
        var holds = new Finding(Name, Verdict.Holds, why);
        var unknown = new Finding(
            Name,
            Verdict.Unknown,
            "The best multipliers come too close to meeting the conditions to tell."
        );
        if (IsApproximateKktPoint && findings.Holds(Conditions.Wccp))
            return holds;
        if (!Vectors.AreFinite(limit.Field))
            return new Finding(Name, Verdict.Unknown, "A slope of f is not finite.");

        GradientMatrix gradients = constraints.Scale(constraints.AtLimit, scales, keepsFirst: true);
        double[] scaledField = Dense.Times(gradients.VariableScales, limit.Field);
        if (NonnegativeLeastSquares.LeastResidual(gradients, scaledField) is not { } residual)
            return unknown;
        double largest = Vectors.LargestMagnitude(residual);
        if (largest <= allowed)
            return holds;

        // What F changed on the way to the limit point is uncertain too.
        double drift = Vectors.LargestMagnitude(Dense.Times(Dense.Minus(limit.Field, point.Scales.Field), scales));
        if (largest <= Margin * (allowed + drift) || findings[Conditions.Mfcq].Verdict == Verdict.Unknown)
            return unknown;

        int worst = Array.FindIndex(residual, entry => Math.Abs(entry) == largest);
        ProblemNames names = point.System.Names;
        string opening = IsApproximateKktPoint ? "Where the active rows are exactly 0, no" : "No";
        return new Finding(
            Name,
            Verdict.Fails,
            $"{opening} multipliers balance the slope of {names.GoalOf(worst)} in {names.Variable(worst)}."
        );
    }
}
