using QepGen.Numerics;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Improves a predictor, which aims every product at 0, with further solves by the same factors: Mehrotra's choice of μ and
/// his second-order corrector, and then Gondzio's centrality correctors.
/// </summary>
internal sealed class Correctors(Workspace work, Barrier barrier)
{
    const int MostCentralityCorrectors = 3;

    // A centrality corrector aims at a step that is this much longer, and stays if it gains a tenth of that.
    const double Aspiration = 0.3;
    const double LeastGain = 0.1;

    /// <summary>Products within this factor of μ need no correction.</summary>
    const double Neighborhood = 10;

    readonly double[] corrected = work.NewVector();
    readonly double[] formerTargets = new double[2 * work.Variables + work.System.Rows];

    /// <summary>The mean product times the cube of the share of it that the predictor would leave.</summary>
    public double ChooseMu(double[] predictor, StepLengths lengths)
    {
        double before = 0;
        double after = 0;
        foreach (ref Bound bound in barrier.Bounds)
        {
            before += bound.OldDistance * bound.OldComplement;
            after += barrier.ProductAfter(bound, predictor, lengths);
        }

        double share = Clamp(after / before, 0, 1);
        return share * share * share * before / barrier.Bounds.Length;
    }

    /// <summary>Turns the predictor into the step towards μ that allows for this share of its second-order term.</summary>
    public bool Correct(double[] step, double mu, double weight)
    {
        foreach (ref Bound bound in barrier.Bounds)
            bound.Target = mu - weight * bound.DistanceChange(step) * bound.ComplementChange(step);
        return barrier.Solve(step);
    }

    /// <summary>Lengthens the step by aiming the products that would block it back towards μ.</summary>
    public void Recenter(double[] step, double mu, bool hasOneLength)
    {
        const double LongEnough = 0.9;
        StepLengths lengths = barrier.LongestSteps(step, margin: 0, hasOneLength);
        for (int round = 0; round < MostCentralityCorrectors && lengths.Shorter < LongEnough; round++)
        {
            var wanted = new StepLengths(Min(1, lengths.Primal + Aspiration), Min(1, lengths.Dual + Aspiration));
            Span<Bound> bounds = barrier.Bounds;
            for (int b = 0; b < bounds.Length; b++)
            {
                double product = barrier.ProductAfter(bounds[b], step, wanted);
                double correction = Clamp(product, mu / Neighborhood, mu * Neighborhood) - product;
                formerTargets[b] = bounds[b].Target;
                bounds[b].Target += Max(correction, -mu * Neighborhood);
            }

            StepLengths gained = barrier.Solve(corrected)
                ? barrier.LongestSteps(corrected, margin: 0, hasOneLength)
                : default;
            double gain = gained.Primal + gained.Dual - lengths.Primal - lengths.Dual;
            if (gain < LeastGain * Aspiration || gained.Shorter < lengths.Shorter)
            {
                for (int b = 0; b < bounds.Length; b++)
                    bounds[b].Target = formerTargets[b];
                return;
            }

            corrected.CopyInto(step);
            lengths = gained;
        }
    }
}
