using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>Gathers what the failed attempts of a solve have shown, and names its ending.</summary>
internal sealed class Evidence(Workspace work)
{
    /// <summary>A minimisation that is not affine may have a local minimum as well, so it runs off this often before it ends.</summary>
    const int MostDivergences = 3;

    /// <summary>A local proof says little if another point came this many times closer to meeting the rows.</summary>
    const double FarCloser = 1e3;

    bool hasProof;
    int divergences;

    // The relative violations at the proof, and the least at any point.
    double proofViolation;
    double leastViolation;

    /// <summary>The point of least violation among those that prove infeasibility, with the multipliers that do.</summary>
    public KktPoint Proof { get; } = work.Start.NewPoint(goalWeight: 0);

    /// <summary>The first point that ran off along a falling goal.</summary>
    public KktPoint Runaway { get; } = work.Start.NewPoint();

    /// <summary>Whether some point has met the rows.</summary>
    public bool WasFeasible => leastViolation <= work.Convergence.RelativeTolerance;

    /// <summary>The ending that the evidence supports.</summary>
    public SolveStatus Ending
    {
        get
        {
            if (WasFeasible)
                return divergences > 0 ? SolveStatus.Diverged : SolveStatus.Stalled;

            bool proofStands = hasProof && (HoldsEverywhere || proofViolation < FarCloser * leastViolation);
            return proofStands ? SolveStatus.Infeasible : SolveStatus.Stalled;
        }
    }

    /// <summary>Whether more attempts would be wasted.</summary>
    public bool IsFinal =>
        Ending != SolveStatus.Stalled
        && (HoldsEverywhere || (work.System.IsMinimization && divergences >= MostDivergences));

    // With linear rows on a fixed set, what is found at one point holds at all.
    bool HoldsEverywhere => work.System.IsAffine && work.System.HasFixedSet;

    public void Reset()
    {
        hasProof = false;
        divergences = 0;
        leastViolation = double.PositiveInfinity;
    }

    /// <summary>Takes note of an attempt that ended at this point without a solution.</summary>
    public void Add(Outcome outcome, KktPoint point)
    {
        if (outcome == Outcome.Infeasible)
            AddProof(point);
        else if (outcome == Outcome.RanOff)
            AddRunaway(point);
        else if (outcome == Outcome.Feasible)
            leastViolation = 0;
        else
            Consider(point);

        Consider(work.Start);
        Consider(work.Progress.Best);
    }

    void AddProof(KktPoint point)
    {
        const double Better = 0.999;
        if (hasProof && point.Violation() >= Better * Proof.Violation())
            return;

        Proof.CopyFrom(point);
        proofViolation = work.Convergence.RelativeViolation(point);
        hasProof = true;
    }

    void AddRunaway(KktPoint point)
    {
        if (!work.Divergence.IsEvidence(point, work.Progress.Best))
            return;
        if (divergences == 0)
            Runaway.CopyFrom(point);
        divergences++;
    }

    void Consider(KktPoint point)
    {
        const double NearStart = 100;
        if (WasFeasible || !double.IsFinite(point.Residual) || work.Divergence.IsFar(point))
            return;

        // A violation looks smaller further out, beside terms that have grown. There only a point that meets the rows counts.
        double violation = work.Convergence.RelativeViolation(point);
        if (violation <= work.Convergence.RelativeTolerance || work.Divergence.Growth(point) < NearStart)
            leastViolation = Math.Min(leastViolation, violation);
    }
}
