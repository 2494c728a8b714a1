using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>How the solution of a subproblem stands after a step.</summary>
internal enum SubproblemState
{
    Open,
    Solved,
    Failed,
}

/// <summary>
/// QEP(u, ρ), as the KKT system with one change: Φ(z) becomes Φ(z) + W(z − z̄). For a row, z̄ is the estimate u and W is 1/ρ,
/// which makes λ = max(0, u + ρc). For a variable, they are the centre and the weight σ of a proximal term.
/// </summary>
internal sealed class Subproblem(Workspace work)
{
    /// <summary>z̄.</summary>
    public readonly double[] Center = work.NewVector();

    /// <summary>W.</summary>
    public readonly double[] Weight = work.NewVector();

    readonly DiagonalScaling scaling = work.Scaling;

    /// <summary>The point that the solver of the subproblem moves.</summary>
    public KktPoint Point { get; private set; } = work.Start;

    public void Begin(KktPoint point) => Point = point;

    public double Value(int i) => Point.Phi[i] + Weight[i] * (Point.Z[i] - Center[i]);

    /// <summary>max(0, u + ρc) for the row with unknown i; an equality has no max.</summary>
    public double Multiplier(int i) => Max(Center[i] - Point.Phi[i] / Weight[i], Point.Lower[i]);

    /// <summary>Sets the scaled ρ.</summary>
    public void Penalize(double penalty)
    {
        for (int i = Point.Variables; i < Point.Size; i++)
            Weight[i] = scaling.Diagonal[i] / penalty;
    }

    /// <summary>u = min(λ, u_max).</summary>
    public void Estimate(double maxMultiplier)
    {
        for (int i = Point.Variables; i < Point.Size; i++)
        {
            double most = maxMultiplier * scaling.Unit(i);
            Center[i] = Clamp(Point.Z[i], -most, most);
        }
    }

    /// <summary>Ties x to where it is now, with the scaled weight σ.</summary>
    public void SetProximalTerm(double weight)
    {
        for (int j = 0; j < Point.Variables; j++)
        {
            Center[j] = Point.Z[j];
            Weight[j] = weight * scaling.Diagonal[j];
        }
    }

    /// <summary>Σ Wᵢ(zᵢ − z̄ᵢ)², in the units of the goal.</summary>
    public double Displacement()
    {
        double sum = 0;
        for (int i = 0; i < Point.Size; i++)
        {
            double offset = Point.Z[i] - Center[i];
            sum += Weight[i] * offset * offset;
        }

        return sum;
    }

    /// <summary>The scaled norm of the residual of the rows of h.</summary>
    public double KeptError()
    {
        double sum = 0;
        for (int i = Point.Variables; i < Point.Size; i++)
        {
            double residual = IsKept(i) ? scaling.ResidualOf(Point, i) : 0;
            sum += residual * residual * scaling.Inverse[i];
        }

        return scaling.Mean(sum);
    }

    /// <summary>A step of the method of multipliers on the rows of h alone, whose penalty grows by that factor.</summary>
    public void TightenKept(double growth)
    {
        for (int i = Point.Variables; i < Point.Size; i++)
        {
            if (!IsKept(i))
                continue;

            Center[i] = Point.Z[i];
            Weight[i] /= growth;
        }
    }

    bool IsKept(int i) => work.System.IsKept[i - Point.Variables];
}
