using QepGen.Analysis.Maps;
using QepGen.Numerics;
using static System.FormattableString;

namespace QepGen.Analysis.Diagnosing;

/// <summary>Tells a KKT point from an approximate one (Definition 6) whose multipliers have no limit.</summary>
internal sealed class Stationarity
{
    // What a fit of multipliers can resolve.
    const double Resolution = 1e-5;
    const double LastDigits = 1e-14;

    readonly Site site;
    readonly double allowed;

    // For each variable, 1 over the size of its entry of F; 0 where that is always 0.
    readonly double[] scales;

    public Stationarity(Site site)
    {
        (this.site, allowed) = (site, Math.Max(site.Tolerance, Resolution));
        scales =
        [
            .. site
                .Variables.Select(j =>
                    1 / (Math.Abs(site.Scales.Values[j]) + site.Scales.Negligible(j, site.Tolerance) / site.Tolerance)
                )
                .Select(scale => double.IsFinite(scale) ? scale : 0),
        ];
        double[] slopes = [.. site.Slopes];
        foreach (int j in site.ActiveBounds)
            slopes[j] = site.IsFixed(j) || site.Side(j) * slopes[j] <= 0 ? 0 : slopes[j];
        double[] rounding = Rounding();
        double otherwise = scales.Where(scale => scale > 0).DefaultIfEmpty(1).Min();
        IsApproximate =
            site.IsFeasible
            && site.Variables.All(j =>
                (Math.Abs(slopes[j]) - rounding[j]) * (scales[j] > 0 ? scales[j] : otherwise) <= allowed
            );
    }

    /// <summary>Whether the point, with the solution's own multipliers, meets the KKT conditions within the tolerance.</summary>
    public bool IsApproximate { get; }

    public void Examine(LimitPoint limit, Family family, Ledger ledger)
    {
        ledger.Add(Judge(limit, family, ledger));
        Finding mfcq = ledger[Conditions.Mfcq];
        if (ledger.Holds(Conditions.Kkt))
        {
            ledger.Add(
                Conditions.BoundedMultipliers,
                Verdict.Holds,
                ledger.Holds(Conditions.Licq) ? "They are unique, by LICQ-QEP."
                    : mfcq.Verdict == Verdict.Holds ? "They form a bounded set, by MFCQ-QEP."
                    : "Finite ones exist, though without MFCQ-QEP ever larger ones may serve too."
            );
        }
        else if (!IsApproximate)
        {
            ledger.Add(
                Conditions.BoundedMultipliers,
                Verdict.NotApplicable,
                "The solution is no approximate KKT point."
            );
        }
        else if (ledger.Fails(Conditions.Kkt))
        {
            int row = mfcq.Rows.MaxBy(row => Math.Abs(site.Multipliers[row]));
            ledger.AddLike(
                Conditions.BoundedMultipliers,
                mfcq,
                Invariant(
                    $"That of {site.System.Names.Row(row)}, now {site.Multipliers[row]:G4}, grows without bound as the tolerance shrinks."
                )
            );
        }
        ledger.Add(Conditions.BoundedMultipliers, Verdict.Unknown, "It is not known whether the limit is a KKT point.");
    }

    // Under huge multipliers, the last digits of x move Gλ by more than the tolerance.
    double[] Rounding()
    {
        double[] rounding = new double[site.X.Length],
            sum = new double[site.X.Length];
        var random = new Random(0);
        for (int probe = 0; probe < 4; probe++)
        {
            site.System.Evaluate(Nearby.Point(site.System, site.X, j => LastDigits * Math.Abs(site.X[j]), random));
            site.System.CombineGradients(site.Multipliers, sum);
            foreach (int j in site.Variables)
                rounding[j] = double.MaxNumber(rounding[j], Math.Abs(site.System.Field[j] + sum[j] - site.Slopes[j]));
        }
        return rounding;
    }

    Finding Judge(LimitPoint limit, Family family, Ledger ledger)
    {
        if (!site.IsFeasible)
            return new(Conditions.Kkt, Verdict.Fails, "The point is not feasible.") { Rows = site.ViolatedRows };
        var holds = new Finding(
            Conditions.Kkt,
            Verdict.Holds,
            IsApproximate
                ? "The conditions are met within the tolerance."
                : "The solution's multipliers do not meet the conditions, but others do."
        );
        if (IsApproximate && ledger.Holds(Conditions.Wccp))
            return holds;

        var unknown = new Finding(
            Conditions.Kkt,
            Verdict.Unknown,
            "The best multipliers come too close to meeting the conditions to tell."
        );
        if (!Vectors.AreFinite(limit.Field))
            return new(Conditions.Kkt, Verdict.Unknown, "A slope of f is not finite.");
        Gradients gradients = family.Scale(family.AtLimit, scales, keepsFirst: true);
        if (ConeFit.Misfit(gradients, Norms.Times(gradients.VariableScales, limit.Field)) is not { } misfit)
            return unknown;

        double drift = site
            .Variables.Select(j => Math.Abs(limit.Field[j] - site.Scales.Values[j]) * scales[j])
            .DefaultIfEmpty()
            .Max();
        double left = Vectors.LargestMagnitude(misfit);
        if (left <= allowed)
            return holds;
        if (left <= 10 * (allowed + drift) || ledger[Conditions.Mfcq].Verdict == Verdict.Unknown)
            return unknown;
        int worst = Array.FindIndex(misfit, entry => Math.Abs(entry) == left);
        string where = IsApproximate ? "Where the active rows are exactly 0, no" : "No";
        return new(
            Conditions.Kkt,
            Verdict.Fails,
            Invariant($"{where} multipliers balance the slope of {site.System.Names.GoalOf(worst)} in x[{worst}].")
        );
    }
}
