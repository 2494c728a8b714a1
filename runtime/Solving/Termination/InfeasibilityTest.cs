using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Decides whether the multipliers y of a point of the feasibility problem prove that no point nearby meets the rows.
/// Every feasible point has yᵀc ≤ 0. So they do, as in Farkas's lemma, if yᵀc is positive here and its gradient Gy is
/// too small to remove that within the bounds.
/// </summary>
internal sealed class InfeasibilityTest(Workspace work)
{
    /// <summary>No move of up to this many times a variable's size may remove the violation, to first order.</summary>
    const double Reach = 1e6;

    /// <summary>The backward error up to which an entry of Gy counts as 0.</summary>
    const double Stationary = 1e-6;

    /// <summary>A slope that is not 0 beside its own terms counts this many times further.</summary>
    const double Further = 1e3;

    const double RoundingShare = 1e-14;

    public bool IsProof(KktPoint point)
    {
        ResidualScales scales = work.Scales;
        work.Jacobian.Update(point);
        scales.Measure(point);
        scales.IncludeTypicalSizes(point);
        double violation = 0;
        double terms = 0;
        for (int i = point.Variables; i < point.Size; i++)
        {
            violation -= point.Z[i] * point.Phi[i];
            terms += Math.Abs(point.Z[i]) * scales.Terms[i];
        }

        if (!(violation > work.Options.Tolerance * terms))
            return false;

        scales.Measure(point);
        double removable = 0;
        for (int j = 0; j < point.Variables; j++)
        {
            double slope = Math.Abs(point.Phi[j]);
            double room = point.Phi[j] > 0 ? point.Z[j] - point.Lower[j] : point.Upper[j] - point.Z[j];
            double reach = Reach * Max(1, Max(work.Scaling.Sizes[j], Math.Abs(point.Z[j])));
            bool isStationary = slope <= Stationary * scales.Terms[j];
            if (room > 0 && slope > RoundingShare * scales.Terms[j])
                removable += slope * Min(room, isStationary ? reach : Further * reach);
        }

        return removable < violation / 2 && !work.FlatPlaces.IsOnTail(point);
    }
}
