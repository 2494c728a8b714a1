using QepGen.Numerics;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// Least squares with signs, by an interior-point method: it minimises ½‖Aλ + b‖² + μ(½‖λ‖² − Σ log λᵢ), with a logarithm for each
/// signed member, while μ falls to <see cref="Gradients.Shift"/>.
/// </summary>
internal static class ConeFit
{
    const int MostSteps = 100;

    /// <summary>λ, which is 0 outside the chosen members; null if the steps do not converge.</summary>
    public static double[]? Solve(Gradients gradients, bool[] chosen, double[] b)
    {
        bool[] isSigned = [.. chosen.Zip(gradients.Family.IsSigned, (isChosen, signed) => isChosen && signed)];
        double[] weights = [.. isSigned.Select(signed => signed ? 1.0 : 0)],
            slacks = [.. weights],
            slackStep = new double[weights.Length];
        double barrier = isSigned.Contains(true) ? 1 : Gradients.Shift;
        for (int count = 0; count < MostSteps; count++)
        {
            double[] right = gradients.Map.Transposed.Apply(Residue(gradients, weights, b));
            for (int k = 0; k < right.Length; k++)
                right[k] = (isSigned[k] ? barrier / weights[k] : 0) - barrier * weights[k] - right[k];
            if (!gradients.Equations.Factor(k => barrier + (isSigned[k] ? slacks[k] / weights[k] : 0), chosen))
                return null;
            double[] step = gradients.Equations.Solve(right);
            if (!Vectors.AreFinite(step))
                return null;

            double fall = 0,
                change = 0;
            for (int k = 0; k < step.Length; k++)
            {
                if (!isSigned[k])
                    continue;
                slackStep[k] = (barrier - slacks[k] * step[k]) / weights[k] - slacks[k];
                fall = Math.Max(fall, Math.Max(-step[k] / weights[k], -slackStep[k] / slacks[k]));
                change = Math.Max(change, Math.Abs(step[k]) / weights[k]);
            }
            double length = Math.Min(1, 0.99 / fall);
            Vectors.AddMultiple(weights, length, step);
            Vectors.AddMultiple(slacks, length, slackStep);
            if (barrier == Gradients.Shift && length == 1 && change < 0.1)
                return weights;
            if (length > 0.7)
                barrier = Math.Max(barrier / 10, Gradients.Shift);
        }
        return null;
    }

    /// <summary>Aλ + b at the best λ: what is left of b outside the negative of the gradients' cone.</summary>
    public static double[]? Misfit(Gradients gradients, double[] b) =>
        gradients.Family.Count == 0 ? b
        : Solve(gradients, gradients.All, b) is { } weights ? Residue(gradients, weights, b)
        : null;

    static double[] Residue(Gradients gradients, double[] weights, double[] b)
    {
        double[] residue = gradients.Map.Apply(weights);
        Vectors.AddMultiple(residue, 1, b);
        return residue;
    }
}
