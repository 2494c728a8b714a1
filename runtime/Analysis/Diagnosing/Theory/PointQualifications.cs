namespace QepGen.Analysis.Diagnosing;

/// <summary>The conditions of Definition 7 that the gradients at the point decide: LICQ, MFCQ and EMFCQ.</summary>
internal sealed class PointQualifications(DiagnosedPoint point, GradientMatrix gradients, FindingSet findings)
{
    /// <summary>Returns whether the gradients are positively independent.</summary>
    public Independence Examine()
    {
        Independence linear = gradients.LinearIndependence(gradients.All);
        Independence positive = gradients.PositiveIndependence(gradients.All, linear);
        if (point.IsFeasible)
            AtFeasiblePoint(linear, positive);
        else
            AtInfeasiblePoint(positive);
        return positive;
    }

    void AtFeasiblePoint(Independence linear, Independence positive)
    {
        bool isInterior = gradients.Constraints.Count == 0;
        Add(
            Conditions.Licq,
            linear,
            isInterior ? "Nothing is active." : "The active gradients are linearly independent."
        );

        bool hasLicq = linear.Verdict == Verdict.Holds;
        Add(
            Conditions.Mfcq,
            positive,
            hasLicq ? "It follows from LICQ-QEP." : "One direction leads strictly inside all active inequalities."
        );
        findings.AddLike(Conditions.Emfcq, findings[Conditions.Mfcq], "At a feasible point it is MFCQ-QEP.");
    }

    void AtInfeasiblePoint(Independence positive)
    {
        string[] undefined = [Conditions.Licq, Conditions.Mfcq, .. Conditions.OfNeighborhood];
        foreach (string name in undefined)
            findings.Add(name, Verdict.NotApplicable, "It is defined at feasible points.");
        Add(Conditions.Emfcq, positive, "One direction of y lessens every violation.");
    }

    void Add(string condition, Independence independence, string reasonIfHolds) =>
        findings.Add(
            independence.Verdict switch
            {
                Verdict.Fails => point.Failure(condition, gradients, independence),
                Verdict.Holds => new Finding(condition, Verdict.Holds, reasonIfHolds),
                _ => new Finding(condition, Verdict.Unknown, "The gradients are too close to dependent to tell."),
            }
        );
}
