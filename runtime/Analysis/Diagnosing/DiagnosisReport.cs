using static System.FormattableString;

namespace QepGen.Analysis.Diagnosing;

/// <summary>Writes a diagnosis for a reader: first what matters and what to do, then a line for each finding.</summary>
internal static class DiagnosisReport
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

    public static string Write(string heading, FindingSet findings)
    {
        List<string> lines = [heading];
        foreach ((string title, string[] names) in Sections)
        {
            lines.Add(title);
            List<string> notApplicable = [];
            foreach (Finding finding in names.Select(name => findings[name]))
            {
                if (finding.Verdict == Verdict.NotApplicable)
                    notApplicable.Add(finding.Name);
                else
                    lines.Add($"  {finding.Name, -20} {Word(finding.Verdict), -15} {finding.Reason}");
            }
            if (notApplicable.Count > 0)
                lines.Add($"  Not applicable: {string.Join(", ", notApplicable)}.");
        }
        return string.Join(Environment.NewLine, lines);
    }

    public static string Heading(DiagnosedPoint point, string message)
    {
        bool isInterior = point.ActiveRows.Length + point.ActiveBounds.Length == 0;
        string active = isInterior ? "nothing" : point.Names(point.ActiveRows, point.ActiveBounds);
        List<string> lines = [$"{point.System.Names.Model}: {message}", $"Active: {active}."];
        if (!point.IsFeasible)
        {
            int[] worstFirst = [.. point.ViolatedRows.OrderByDescending(point.Violation)];
            string violated = Phrases.List(worstFirst, row =>
                Invariant($"{point.System.Names.Row(row)} (by {point.Violation(row):G4})")
            );
            lines.Add(Invariant($"Violated: {violated}. The infeasibility Ψ is {point.Infeasibility:G4}."));
        }
        return string.Join(Environment.NewLine, lines);
    }

    public static string Summary(DiagnosedPoint point, FindingSet findings)
    {
        Finding emfcq = findings[Conditions.Emfcq];
        string culprits = point.Names(emfcq.Rows, emfcq.Bounds);
        if (!point.IsFeasible)
            return $"The point is not feasible. {AdviceIfInfeasible(point, emfcq, culprits)}";

        if (findings.Fails(Conditions.BoundedMultipliers))
        {
            return "An approximate KKT point that is no KKT point: its multipliers grow without bound, and are no prices. "
                + $"Restate {culprits}, as a bound or an equality if that is meant.";
        }
        if (findings.Fails(Conditions.Kkt))
            return $"The point is feasible, but no KKT point. {AdviceIfNotKkt(point, findings, culprits)}";
        if (!findings.Holds(Conditions.Kkt))
            return $"The point is feasible, but may be no KKT point. {findings[Conditions.Kkt].Reason}";

        Finding licq = findings[Conditions.Licq];
        return licq.Verdict switch
        {
            Verdict.Holds =>
                "A regular KKT point: its multipliers are unique. Verify tells whether it is an equilibrium.",
            Verdict.Fails =>
                $"A KKT point whose multipliers need not be unique, so do not read those of {point.Names(licq.Rows, licq.Bounds)} as prices.",
            _ => "A KKT point whose active gradients are nearly dependent, so its multipliers are sensitive.",
        };
    }

    static string AdviceIfInfeasible(DiagnosedPoint point, Finding emfcq, string culprits)
    {
        if (emfcq.Rows.Intersect(point.ViolatedRows).Any())
            return $"To first order no move of y brings it nearer to meeting {culprits}. Check the data there; the finding is local.";
        return emfcq.Verdict == Verdict.Holds
            ? "A small move of y lessens every violation, so nothing here shows that the rows conflict."
            : "Nothing here shows whether the rows conflict.";
    }

    static string AdviceIfNotKkt(DiagnosedPoint point, FindingSet findings, string culprits)
    {
        // The KKT conditions give a shared row one multiplier, while at a generalised Nash equilibrium each player has its own.
        int[] shared = [.. point.ActiveRows.Where(point.IsSharedByPlayers)];
        if (shared.Length > 0)
            return $"It may still be a generalised Nash equilibrium, in which the players put different multipliers on {point.Names(shared, [])}: ask Verify.";
        return findings.Holds(Conditions.Ccp)
            ? "So it is no equilibrium, unless the model has a kink there. Solve from another start."
            : $"It may still be an equilibrium, as {culprits} may allow no multipliers: ask Verify.";
    }
}
