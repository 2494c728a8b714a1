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

    readonly KktPoint probe = work.Start.NewPoint(goalWeight: 0);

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

        return removable < violation / 2 && (work.System.IsAffine || IsLocalMinimum(point, violation));
    }

    // Slopes vanish at a maximum of the violation too, and where they underflow. So yᵀc is probed along several directions,
    // from very near, until it changes.
    bool IsLocalMinimum(KktPoint point, double violation)
    {
        const int Directions = 8;
        const double NearestShare = 1e-12;
        const double FarthestShare = 1e12;
        const double Growth = 4;
        const double Felt = 1e-3;
        for (int direction = 0; direction < Directions && work.System.HasFixedSet; direction++)
        {
            double change = 0;
            for (double share = NearestShare; share < FarthestShare && Math.Abs(change) < Felt; share *= Growth)
                change = WeightedViolation(point, direction, share) / violation - 1;
            if (change <= -Felt)
                return false;
        }

        return !work.FlatPlaces.IsOnTail(point);
    }

    double WeightedViolation(KktPoint point, int direction, double share)
    {
        for (int j = 0; j < point.Variables; j++)
            probe.Z[j] = Starts.Displace(point, j, share * Starts.Direction(direction, j), work.Scaling.Sizes[j]);
        if (!probe.Evaluate())
            return double.PositiveInfinity;

        double sum = 0;
        for (int i = point.Variables; i < point.Size; i++)
            sum -= point.Z[i] * probe.Phi[i];
        return sum;
    }
}
