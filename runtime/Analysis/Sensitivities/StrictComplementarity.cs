using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Numerics;

namespace QepGen.Analysis.Sensitivities;

/// <summary>
/// Finds out which weakly active unknowns have slack at some solution nearby, which have a dual at one, and which have neither.
/// The directions d to those solutions have Md = s, where s is 0 off the weak unknowns, and on them 0 ≤ d ⟂ s ≥ 0.
/// </summary>
/// <remarks>
/// It follows the central path (M + ε)d = s, dᵢsᵢ = 1 of the scaled matrix as ε falls. Then sᵢ/dᵢ falls like ε where dᵢ can be
/// positive, grows like 1/ε where sᵢ can, and otherwise comes to rest. Where M is not monotone the path may be lost, and all stay weak.
/// </remarks>
/// <param name="matrix">M, with the weak unknowns free. Its factors are overwritten.</param>
/// <param name="active">Takes the unknowns that turn out to be held.</param>
/// <param name="weak">The weakly active unknowns.</param>
internal sealed class StrictComplementarity(ReducedKktMatrix matrix, ActiveSet active, int[] weak)
{
    const int MostSteps = 80;
    const double FractionToBoundary = 0.99;

    // The ratios are compared between these two values of ε. One that changes by more than the root of their quotient has no limit.
    const double EarlyShift = 1e-7;
    const double FinalShift = ReducedKktMatrix.Regularization;
    const double ShiftDecrease = 0.1;

    // A point is on the path if a full step changes nothing by more than this share.
    const double CentralChange = 0.25;

    // Both are scaled, and turned so that positive means away from the bound.
    readonly double[] slacks = Dense.Ones(weak.Length);
    readonly double[] duals = Dense.Ones(weak.Length);

    /// <summary>Updates the active set, and returns the unknowns that stay weak.</summary>
    public int[] Partition()
    {
        if (!Follow(1, EarlyShift))
            return weak;
        double[] early = Ratios();
        if (!Follow(EarlyShift, FinalShift))
            return weak;
        double[] late = Ratios();

        double threshold = Math.Sqrt(EarlyShift / FinalShift);
        List<int> stillWeak = [];
        for (int k = 0; k < weak.Length; k++)
        {
            double growth = late[k] / early[k];
            if (growth > threshold)
                active.Free[weak[k]] = false;
            else if (growth > 1 / threshold)
                stillWeak.Add(weak[k]);
        }
        return [.. stillWeak];
    }

    double[] Ratios() => Dense.Create(weak.Length, k => duals[k] / slacks[k]);

    /// <summary>True if it ends on the path, at the last shift.</summary>
    bool Follow(double shift, double lastShift)
    {
        for (int count = 0; count < MostSteps; count++)
        {
            double change = Step(shift);
            if (!double.IsFinite(change))
                return false;
            if (shift == lastShift && change < CentralChange)
                return true;

            // A change of at most 1 allows about a full step.
            if (change <= 1)
                shift = Math.Max(ShiftDecrease * shift, lastShift);
        }
        return false;
    }

    /// <summary>One damped Newton step. Returns the largest relative change that the full step asks for.</summary>
    double Step(double shift)
    {
        // With ds = 1/d − s − (s/d)dd the new d solves (M + ε + s/d)d = 1/d + s, so the other unknowns need no memory.
        double[] scales = matrix.Scales;
        double[] diagonal = Array.ConvertAll(scales, scale => scale > 0 ? shift / (scale * scale) : 0);
        double[] target = new double[scales.Length];
        for (int k = 0; k < weak.Length; k++)
        {
            int i = weak[k];
            diagonal[i] += duals[k] / slacks[k] / (scales[i] * scales[i]);
            target[i] = active.Inward(i) * (1 / slacks[k] + duals[k]) / scales[i];
        }
        if (!matrix.FactorWith(diagonal))
            return double.NaN;
        matrix.SolveOnce(target);

        double[] slackStep = Dense.Create(weak.Length, k =>
            active.Inward(weak[k]) * target[weak[k]] / scales[weak[k]] - slacks[k]
        );
        double[] dualStep = Dense.Create(weak.Length, k => (1 - duals[k] * slackStep[k]) / slacks[k] - duals[k]);
        double largestFall = 0;
        double largestChange = 0;
        for (int k = 0; k < weak.Length; k++)
        {
            largestFall = Math.Max(largestFall, Math.Max(-slackStep[k] / slacks[k], -dualStep[k] / duals[k]));
            largestChange = Math.Max(
                largestChange,
                Math.Max(Math.Abs(slackStep[k]) / slacks[k], Math.Abs(dualStep[k]) / duals[k])
            );
        }

        double length = Math.Min(1, FractionToBoundary / largestFall);
        Vectors.AddMultiple(slacks, length, slackStep);
        Vectors.AddMultiple(duals, length, dualStep);
        return largestChange;
    }
}
