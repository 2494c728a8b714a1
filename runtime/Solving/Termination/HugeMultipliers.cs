using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// Where multipliers are not unique, they can grow along a direction in which they cancel each other. These are measured
/// against the data by the terms of the reduced gradient, and scaled down.
/// </summary>
internal static class HugeMultipliers
{
    /// <summary>Multipliers are huge from this <see cref="Ratio"/> on.</summary>
    public const double LeastRatio = 1e4;

    const double ModestRatio = 10;

    /// <summary>The terms of the reduced gradient over its constants, as the workspace's scales last measured them.</summary>
    public static double Ratio(Workspace work)
    {
        if (work.Size == work.Variables)
            return 0;

        ReadOnlySpan<double> sizes = work.Divergence.StartSizes;
        double terms = 0;
        double data = work.Divergence.StartEffect * work.Variables;
        for (int j = 0; j < work.Variables; j++)
        {
            terms += sizes[j] * work.Scales.Terms.At(j);
            data += sizes[j] * Math.Abs(work.Scales.Constants.At(j));
        }

        return terms / data;
    }

    /// <summary>Scales the multipliers down to a modest ratio, which keeps the same rows active, and evaluates.</summary>
    public static void ScaleDown(KktPoint point, double ratio)
    {
        foreach (ref double multiplier in point.Multipliers)
            multiplier *= ModestRatio / ratio;
        point.Evaluate();
    }
}
