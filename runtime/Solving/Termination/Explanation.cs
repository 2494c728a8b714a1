using QepGen.Problems;
using QepGen.Results;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>Finds the numbers for the message of a solve that failed.</summary>
internal sealed class Explanation(Workspace work)
{
    /// <summary>A row with less than this share of the largest contribution to the violation is not named.</summary>
    const double NamedShare = 1e-4;

    readonly double[] shares = new double[work.System.Rows];

    /// <summary>Names the variable that ran furthest.</summary>
    public Findings OfRunaway(KktPoint point)
    {
        int variable = work.Divergence.Furthest(point);
        return Findings.None with { Worst = variable, WorstValue = point.Z[variable] };
    }

    /// <summary>Names the function that is not finite at the point.</summary>
    public Findings OfNotFinite(KktPoint point)
    {
        point.Evaluate();
        return Findings.None with { NotFinite = work.System.FirstNotFinite() };
    }

    /// <summary>Names the worst entry of the residual.</summary>
    public Findings OfBestPoint(KktPoint point)
    {
        Findings findings = Findings.None;
        findings.IsPaper = work.Options.Method == SolverMethod.Paper;
        findings.IsOnPlateau = point.Residual <= work.Options.Tolerance;
        for (int i = 0; i < point.Size; i++)
            findings.Note(i, point.ResidualOf(i));

        // Where the residual is small in the user's units, only the convergence test knows what is wrong with it.
        if (findings.IsOnPlateau)
        {
            findings.Worst = work.Convergence.Worst(point);
            findings.WorstValue = findings.Worst < 0 ? 0 : point.Phi[findings.Worst];
        }

        return findings;
    }

    /// <summary>Names the rows that have a share in a proof of infeasibility.</summary>
    public Findings OfProof(KktPoint proof)
    {
        // Row i adds λᵢcᵢ to twice the least Ψ, so the root of that is its weighted violation.
        for (int row = 0; row < shares.Length; row++)
        {
            int i = proof.Variables + row;
            shares[row] = Math.Sqrt(Math.Abs(proof.Z[i]) * proof.Violation(i));
        }

        Findings findings = Findings.None;
        double least = NamedShare * LargestMagnitude(shares);
        findings.BoundsResist = BoundsResist(proof);
        foreach (double share in shares)
            findings.Unmet += share >= least ? 1 : 0;
        for (int place = 0; place < Math.Min(findings.Unmet, Findings.MostRows); place++)
        {
            int worst = Array.IndexOf(shares, LargestMagnitude(shares));
            findings.UnmetRows[place] = worst;
            findings.Violations[place] = proof.Violation(proof.Variables + worst);
            shares[worst] = 0;
        }

        return findings;
    }

    // Ψ is at rest, so a slope that does not cancel presses on a bound.
    bool BoundsResist(KktPoint proof)
    {
        const double Uncancelled = 1e-2;
        work.Jacobian.Update(proof);
        work.Scales.Measure(proof);
        double largest = LargestMagnitude(shares);
        for (int j = 0; j < proof.Variables; j++)
        {
            double slope = Math.Abs(proof.Phi[j]);
            double room = proof.Phi[j] > 0 ? proof.Z[j] - proof.Lower[j] : proof.Upper[j] - proof.Z[j];
            bool isOnBound = slope * room < NamedShare * largest * largest;
            bool matters =
                slope * Max(Math.Abs(proof.Z[j]), work.Divergence.StartSizes[j]) > NamedShare * largest * largest;
            if (isOnBound && matters && slope > Uncancelled * work.Scales.Terms[j])
                return true;
        }

        return false;
    }
}
