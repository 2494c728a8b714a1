using QepGen.Numerics;

namespace QepGen.Solving;

/// <summary>Other points to start from. They depend on the first alone, so a solve repeats bit for bit.</summary>
internal static class Starts
{
    /// <summary>Leaves a start at which the model is not finite: first by a little, as off a bound, then by more.</summary>
    public static bool FindFinite(Iterate iterate, Progress progress)
    {
        double[] start = progress.Best;
        for (double reach = 0.01; reach < 1e4; reach *= 10)
        {
            for (int pattern = 0; pattern < 6 && !progress.IsInterrupted(); pattern++)
            {
                for (int j = 0; j < iterate.Variables; j++)
                {
                    // A domain is most often an orthant, so the first patterns move all variables the same way.
                    double draw = Vectors.Scatter(pattern, j),
                        size = 0.75 + draw / 4;
                    Place(
                        iterate,
                        j,
                        start[j],
                        reach
                            * (
                                pattern == 0 ? size
                                : pattern == 1 ? -size
                                : draw
                            )
                    );
                }
                if (iterate.Evaluate())
                    return true;
            }
        }
        return false;
    }

    /// <summary>Moves to the point of that number around the start, with multipliers of 0.</summary>
    public static bool Scatter(Iterate iterate, ReadOnlySpan<double> start, int number)
    {
        iterate.Multipliers.Clear();
        for (double reach = 1 + number % 4; reach > 0.01; reach /= 4)
        {
            for (int j = 0; j < iterate.Variables; j++)
                Place(iterate, j, start[j], reach * Vectors.Scatter(number, j));
            if (iterate.Evaluate())
                return true;
        }
        return false;
    }

    // Goes a share of the variable's own size, but only part of the way to a bound, and inwards from one that it is on.
    static void Place(Iterate iterate, int j, double from, double share)
    {
        double lower = iterate.Lower[j],
            upper = iterate.Upper[j];
        if (from == (share > 0 ? upper : lower))
            share = -share;
        double wanted = Math.Abs(share) * Math.Max(1, Math.Abs(from)),
            room = share > 0 ? upper - from : from - lower;
        double moved = wanted == 0 || room == 0 ? 0 : Math.Min(wanted, room * Math.Abs(share) / (1 + Math.Abs(share)));
        iterate.Z[j] = Vectors.Clamp(from + Math.CopySign(moved, share), lower, upper);
    }
}
