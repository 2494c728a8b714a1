using static System.FormattableString;

namespace QepGen.Analysis.Diagnosing;

/// <summary>Writes a diagnosis for a reader: first what matters and what to do, then a line for each finding.</summary>
internal static class Report
{
    static readonly (string Title, string[] Names)[] Sections =
    [
        ("Multipliers", [Conditions.Kkt, Conditions.BoundedMultipliers]),
        (
            "Constraint qualifications",
            [Conditions.Licq, Conditions.Mfcq, Conditions.Emfcq, .. Conditions.OfNeighborhood]
        ),
        ("Monotonicity", [Conditions.Monotonicity, Conditions.OperatorMonotonicity, Conditions.SubproblemMonotonicity]),
        ("Guarantees, and whether their hypotheses hold here", Conditions.Guarantees),
    ];

    public static string Word(Verdict verdict) =>
        verdict switch
        {
            Verdict.Holds => "holds",
            Verdict.Fails => "fails",
            Verdict.LocalEvidence => "local evidence",
            Verdict.NotApplicable => "not applicable",
            _ => "unknown",
        };

    public static string Write(string heading, Ledger ledger)
    {
        List<string> lines = [heading];
        foreach ((string title, string[] names) in Sections)
        {
            ILookup<bool, Finding> applies = names
                .Select(name => ledger[name])
                .ToLookup(finding => finding.Verdict != Verdict.NotApplicable);
            lines.Add(title);
            lines.AddRange(
                applies[true].Select(finding => $"  {finding.Name, -20} {Word(finding.Verdict), -15} {finding.Reason}")
            );
            if (applies.Contains(false))
                lines.Add($"  Not applicable: {string.Join(", ", applies[false].Select(finding => finding.Name))}.");
        }
        return string.Join(Environment.NewLine, lines);
    }

    public static string Heading(Site site, string message, double infeasibility)
    {
        List<string> lines = [$"{site.System.Names.Model}: {message}"];
        lines.Add(
            $"Active: {(site.ActiveRows.Length + site.ActiveBounds.Length == 0 ? "nothing" : site.Names(site.ActiveRows, site.ActiveBounds))}."
        );
        if (site.IsFeasible)
            return string.Join(Environment.NewLine, lines);
        string violated = Wording.List([.. site.ViolatedRows.OrderByDescending(site.Violation)], row =>
            Invariant($"{site.System.Names.Row(row)} (by {site.Violation(row):G4})")
        );
        return string.Join(
            Environment.NewLine,
            [.. lines, Invariant($"Violated: {violated}. The infeasibility Ψ is {infeasibility:G4}.")]
        );
    }

    public static string Summary(Site site, Ledger ledger)
    {
        (Finding licq, Finding emfcq) = (ledger[Conditions.Licq], ledger[Conditions.Emfcq]);
        string culprits = site.Names(emfcq.Rows, emfcq.Bounds);
        if (!site.IsFeasible)
        {
            return "The point is not feasible. "
                + (
                    emfcq.Rows.Intersect(site.ViolatedRows).Any()
                        ? $"To first order no move of y brings it nearer to meeting {culprits}. Check the data there; the finding is local."
                    : emfcq.Verdict == Verdict.Holds
                        ? "A small move of y lessens every violation, so nothing here shows that the rows conflict."
                    : "Nothing here shows whether the rows conflict."
                );
        }
        if (ledger.Fails(Conditions.BoundedMultipliers))
        {
            return "An approximate KKT point that is no KKT point: its multipliers grow without bound, and are no prices. "
                + $"Restate {culprits}, as a bound or an equality if that is meant.";
        }
        if (ledger.Fails(Conditions.Kkt))
        {
            return "The point is feasible, but no KKT point. "
                + (
                    ledger.Holds(Conditions.Ccp)
                        ? "So it is no equilibrium, unless the model has a kink there. Solve from another start."
                        : $"It may still be an equilibrium, as {culprits} may allow no multipliers: ask Verify."
                );
        }
        if (!ledger.Holds(Conditions.Kkt))
            return $"The point is feasible, but may be no KKT point. {ledger[Conditions.Kkt].Reason}";
        return licq.Verdict switch
        {
            Verdict.Holds =>
                "A regular KKT point: its multipliers are unique. Verify tells whether it is an equilibrium.",
            Verdict.Fails =>
                $"A KKT point whose multipliers need not be unique, so do not read those of {site.Names(licq.Rows, licq.Bounds)} as prices.",
            _ => "A KKT point whose active gradients are nearly dependent, so its multipliers are sensitive.",
        };
    }
}
