using QepGen.Analysis.Shared;
using QepGen.Numerics;
using QepGen.Results;

namespace QepGen.Api;

/// <summary>Judges a point of the user's by the solver's own test, without moving it.</summary>
internal static class PointVerdict
{
    public static void Judge(SolverCore core, ReadOnlySpan<double> x, ReadOnlySpan<double> multipliers, Solution into)
    {
        core.FactorsOwner = null;
        core.Engine.Judge(x, multipliers, into);

        // No method is evaluated outside the bounds, so the engine has judged the nearest point within them.
        // One that misses them by less than the tolerance, in the user's units and beside its own size, is taken to be that point.
        double negligible = core.Options.Tolerance * Math.Min(1, Vectors.LargestMagnitude(x));
        int furthest = -1;
        double largest = 0;
        double residual = into.Residual;
        for (int j = 0; j < x.Length; j++)
        {
            double distance = Math.Abs(x[j] - into.X[j]);
            if (distance <= negligible)
                continue;

            residual = double.Hypot(residual, distance);
            if (distance > largest)
            {
                furthest = j;
                largest = distance;
            }
        }

        if (furthest < 0)
        {
            into.OwnMessage = Messages.Evaluated(into);
            return;
        }

        x.CopyTo(into.X);
        into.Status = SolveStatus.IterationLimit;
        into.Residual = residual;
        into.OwnMessage = Messages.OutsideBounds(into, furthest, largest);
    }
}
