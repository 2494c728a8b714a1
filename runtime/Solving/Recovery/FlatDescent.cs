using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// Looks for a way down from a KKT point at which slopes and curvature vanish, as those of a product of three variables do
/// at 0. No derivative shows it, so the slope is probed along several directions. Such a point shows no size either, so the
/// probes go out from very near.
/// </summary>
internal sealed class FlatDescent(Workspace work)
{
    const int Directions = 8;
    const double NearestShare = 1e-12;
    const double NearShare = 1e-3;
    const double Growth = 4;

    /// <summary>True if it put the probe at a point that lies downhill from the given one.</summary>
    public bool Find(KktPoint point, KktPoint probe)
    {
        if (!work.FlatPlaces.Find(point))
            return false;

        for (int direction = 0; direction < Directions; direction++)
        {
            double share = NearestShare;
            double slope = Slope(point, probe, direction, share);
            while (slope == 0 && share < NearShare)
            {
                share *= Growth;
                slope = Slope(point, probe, direction, share);
            }

            // The point is a local minimum if the slope that is first felt rises, or if none is felt nearby.
            if (!(slope < 0))
                continue;

            while (
                share < 1
                && Slope(point, probe, direction, Growth * share) < 0
                && probe.Violation() <= point.Violation()
            )
                share *= Growth;
            return Slope(point, probe, direction, share) < 0;
        }

        return false;
    }

    // The slope of the Lagrangian along the move, at its end; NaN where the model is not finite.
    double Slope(KktPoint point, KktPoint probe, int direction, double share)
    {
        point.Z.CopyTo(probe.Z, 0);
        for (int j = 0; j < point.Variables; j++)
        {
            double size = Math.Max(work.Scaling.Sizes[j], Math.Abs(point.Z[j]));
            if (work.FlatPlaces.IsFlat(j))
                probe.Z[j] = Starts.Displace(point, j, share * Starts.Direction(direction, j), size);
        }

        if (!probe.Evaluate())
            return double.NaN;

        double slope = 0;
        for (int j = 0; j < point.Variables; j++)
            slope += probe.Z[j] == point.Z[j] ? 0 : probe.Phi[j] * (probe.Z[j] - point.Z[j]);
        return slope;
    }
}
