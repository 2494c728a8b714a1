namespace QepGen.Analysis.Diagnosing;

/// <summary>The conditions of Definition 7 that the gradients at the point decide: LICQ, MFCQ and EMFCQ.</summary>
internal static class Qualifications
{
    const string TooClose = "The gradients are too close to dependent to tell.";

    /// <summary>Returns whether the gradients are positively independent.</summary>
    public static Independence Examine(Site site, Gradients gradients, Ledger ledger)
    {
        Independence linear = gradients.Linear(gradients.All),
            positive = gradients.Positive(gradients.All, linear);
        if (site.IsFeasible)
            AtFeasiblePoint(site, gradients, linear, positive, ledger);
        else
            AtInfeasiblePoint(site, gradients, positive, ledger);
        return positive;
    }

    static void AtFeasiblePoint(
        Site site,
        Gradients gradients,
        Independence linear,
        Independence positive,
        Ledger ledger
    )
    {
        ledger.Add(
            linear.Verdict switch
            {
                Verdict.Fails => site.Failure(Conditions.Licq, gradients, linear, clause => $"The {clause}."),
                Verdict.Holds => new(
                    Conditions.Licq,
                    Verdict.Holds,
                    gradients.Family.Count == 0
                        ? "Nothing is active."
                        : "The active gradients are linearly independent."
                ),
                _ => new(Conditions.Licq, Verdict.Unknown, TooClose),
            }
        );
        ledger.Add(
            positive.Verdict switch
            {
                Verdict.Fails => site.Failure(Conditions.Mfcq, gradients, positive, clause => $"The {clause}."),
                Verdict.Holds => new(
                    Conditions.Mfcq,
                    Verdict.Holds,
                    linear.Verdict == Verdict.Holds
                        ? "It follows from LICQ-QEP."
                        : "One direction leads strictly inside all active inequalities."
                ),
                _ => new(Conditions.Mfcq, Verdict.Unknown, TooClose),
            }
        );
        ledger.AddLike(Conditions.Emfcq, ledger[Conditions.Mfcq], "At a feasible point it is MFCQ-QEP.");
    }

    static void AtInfeasiblePoint(Site site, Gradients gradients, Independence positive, Ledger ledger)
    {
        foreach (string name in (string[])[Conditions.Licq, Conditions.Mfcq, .. Conditions.OfNeighborhood])
            ledger.Add(name, Verdict.NotApplicable, "It is defined at feasible points.");
        ledger.Add(
            positive.Verdict switch
            {
                Verdict.Fails => site.Failure(Conditions.Emfcq, gradients, positive, clause => $"The {clause}."),
                Verdict.Holds => new(Conditions.Emfcq, Verdict.Holds, "One direction of y lessens every violation."),
                _ => new(Conditions.Emfcq, Verdict.Unknown, TooClose),
            }
        );
    }
}
