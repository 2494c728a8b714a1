using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// QEP(u, ρ), as the KKT system with one change: Φ(z) becomes Φ(z) + D(z − z̄). For a row, z̄ is the estimate u and D is 1/ρ,
/// which makes λ = max(0, u + ρc). For a variable, they are the centre and the weight σ of a proximal term.
/// </summary>
internal sealed class Subproblem(Workspace work)
{
    public readonly double[] Centre = work.NewVector(),
        Weight = work.NewVector();

    readonly Iterate iterate = work.Iterate;

    public double Value(int i) => iterate.Phi[i] + Weight[i] * (iterate.Z[i] - Centre[i]);

    /// <summary>max(0, u + ρc) for the row with unknown i; an equality has no max.</summary>
    public double Multiplier(int i) =>
        Max(Centre[i] + iterate.System.RowValues[i - iterate.Variables] / Weight[i], iterate.Lower[i]);

    public void Penalize(double penalty)
    {
        for (int i = iterate.Variables; i < iterate.Size; i++)
            Weight[i] = work.Scaling.Stiffness[i] / penalty;
    }

    /// <summary>u = min(λ, u_max).</summary>
    public void Estimate(double maxMultiplier)
    {
        for (int i = iterate.Variables; i < iterate.Size; i++)
        {
            double most = maxMultiplier * work.Scaling.Unit(i);
            Centre[i] = Clamp(iterate.Z[i], -most, most);
        }
    }

    /// <summary>Ties x to where it is now, with the weight σ.</summary>
    public void Anchor(double proximity)
    {
        for (int j = 0; j < iterate.Variables; j++)
            (Centre[j], Weight[j]) = (iterate.Z[j], proximity * work.Scaling.Stiffness[j]);
    }

    /// <summary>Σ Dᵢ(zᵢ − z̄ᵢ)², in the units of f.</summary>
    public double Work()
    {
        double sum = 0;
        for (int i = 0; i < iterate.Size; i++)
            sum += Weight[i] * (iterate.Z[i] - Centre[i]) * (iterate.Z[i] - Centre[i]);
        return sum;
    }

    /// <summary>The scaled norm of the residue of the rows of h.</summary>
    public double KeptError()
    {
        double sum = 0;
        for (int i = iterate.Variables; i < iterate.Size; i++)
        {
            if (IsKept(i))
                sum += Math.Pow(work.Scaling.Residue(i), 2) * work.Scaling.Compliance[i];
        }
        return work.Scaling.Mean(sum);
    }

    /// <summary>A step of the method of multipliers on the rows of h alone.</summary>
    public void TightenKept(double growth)
    {
        for (int i = iterate.Variables; i < iterate.Size; i++)
        {
            if (IsKept(i))
                (Centre[i], Weight[i]) = (iterate.Z[i], Weight[i] / growth);
        }
    }

    bool IsKept(int i) => iterate.System.IsKept[i - iterate.Variables];
}
