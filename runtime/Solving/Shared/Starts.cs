using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>Other points to start from. They depend on the first alone, so a solve repeats bit for bit.</summary>
internal static class Starts
{
    /// <summary>Leaves a start at which the model is not finite: first by a little, as off a bound, then by more.</summary>
    public static bool FindFinite(KktPoint point, KktPoint start, Progress progress)
    {
        const double NearestReach = 0.01;
        const double FarthestReach = 1e4;
        const int Patterns = 6;
        for (double reach = NearestReach; reach < FarthestReach; reach *= 10)
        {
            for (int pattern = 0; pattern < Patterns && !progress.IsInterrupted(); pattern++)
            {
                for (int j = 0; j < point.Variables; j++)
                {
                    double size = Math.Max(1, Math.Abs(start.Z[j]));
                    point.Z[j] = Displace(start, j, reach * Direction(pattern, j), size);
                }

                if (point.Evaluate())
                    return true;
            }
        }

        return false;
    }

    /// <summary>Moves to the point of that number around the start, with multipliers of 0.</summary>
    public static bool Scatter(KktPoint point, KktPoint start, ReadOnlySpan<double> sizes, int number)
    {
        const int FarthestReach = 4;
        const double NearestReach = 1e-9;
        point.Multipliers.Clear();
        for (double reach = 1 + number % FarthestReach; reach > NearestReach; reach /= 4)
        {
            for (int j = 0; j < point.Variables; j++)
                point.Z[j] = Displace(start, j, reach * Vectors.Scatter(number, j), sizes[j] * SizeFactor(number, j));
            if (point.Evaluate())
                return true;
        }

        return false;
    }

    // The start may show a variable's size badly, so every fourth point tries others, off by up to a million.
    static double SizeFactor(int number, int j) => number % 4 == 3 ? Math.Pow(1e6, Vectors.Scatter(-number, j)) : 1;

    /// <summary>
    /// An entry of an irregular direction, of up to 1. A domain is most often an orthant, so the first two patterns move all
    /// variables the same way.
    /// </summary>
    public static double Direction(int pattern, int j)
    {
        double draw = Vectors.Scatter(pattern, j);
        double sign = pattern switch
        {
            0 => 1,
            1 => -1,
            _ => Math.CopySign(1, draw),
        };
        return sign * (1 + Math.Abs(draw)) / 2;
    }

    /// <summary>Moves a variable by a share of its size, but only part of the way to a bound, and inwards from one that it is on.</summary>
    public static double Displace(KktPoint from, int j, double share, double size)
    {
        double x = from.Z[j];
        bool isBlocked = x == (share > 0 ? from.Upper[j] : from.Lower[j]);
        bool goesUp = share > 0 != isBlocked;
        double room = goesUp ? from.Upper[j] - x : x - from.Lower[j];
        double fraction = Math.Abs(share);
        double distance = fraction == 0 ? 0 : Math.Min(fraction * size, room * (fraction / (1 + fraction)));
        return Vectors.Clamp(goesUp ? x + distance : x - distance, from.Lower[j], from.Upper[j]);
    }
}
