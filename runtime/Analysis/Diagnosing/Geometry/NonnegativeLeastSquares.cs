using QepGen.Analysis.Operators;
using QepGen.Numerics;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// Least squares with signs, by a primal-dual interior-point method: it minimises ½‖Aλ + b‖² + μ(½‖λ‖² − Σ log λᵢ), with a
/// logarithm for each inequality, while μ falls to <see cref="GradientMatrix.Regularization"/>.
/// </summary>
internal static class NonnegativeLeastSquares
{
    const int MostSteps = 100;
    const double FinalBarrier = GradientMatrix.Regularization;
    const double FractionToBoundary = 0.99;

    // After a step of at least this length the barrier parameter falls by this factor.
    const double LongStep = 0.7;
    const double BarrierDecrease = 0.1;

    // A full step that changes no weight by more than this share ends on the central path.
    const double CentralChange = 0.1;

    /// <summary>λ, which is 0 outside the chosen members; null if the steps do not converge.</summary>
    public static double[]? Solve(GradientMatrix gradients, bool[] chosen, double[] b)
    {
        bool[] hasSign = Dense.Create(chosen.Length, k => chosen[k] && gradients.Constraints.IsInequality[k]);
        double[] weights = Array.ConvertAll(hasSign, signed => signed ? 1.0 : 0);
        double[] duals = [.. weights];
        double[] dualStep = new double[weights.Length];
        double barrier = hasSign.Contains(true) ? 1 : FinalBarrier;

        for (int count = 0; count < MostSteps; count++)
        {
            double[] right = gradients.Map.Transposed.Apply(Residual(gradients, weights, b));
            for (int k = 0; k < right.Length; k++)
                right[k] = (hasSign[k] ? barrier / weights[k] : 0) - barrier * weights[k] - right[k];
            if (!gradients.Equations.Factor(k => barrier + (hasSign[k] ? duals[k] / weights[k] : 0), chosen))
                return null;
            double[] step = gradients.Equations.Solve(right);
            if (!Vectors.AreFinite(step))
                return null;

            double largestFall = 0;
            double largestChange = 0;
            for (int k = 0; k < step.Length; k++)
            {
                if (!hasSign[k])
                    continue;
                dualStep[k] = (barrier - duals[k] * step[k]) / weights[k] - duals[k];
                largestFall = Math.Max(largestFall, Math.Max(-step[k] / weights[k], -dualStep[k] / duals[k]));
                largestChange = Math.Max(largestChange, Math.Abs(step[k]) / weights[k]);
            }

            double length = Math.Min(1, FractionToBoundary / largestFall);
            Vectors.AddMultiple(weights, length, step);
            Vectors.AddMultiple(duals, length, dualStep);
            if (barrier == FinalBarrier && length == 1 && largestChange < CentralChange)
                return weights;
            if (length > LongStep)
                barrier = Math.Max(BarrierDecrease * barrier, FinalBarrier);
        }
        return null;
    }

    /// <summary>Aλ + b at the best λ: what is left of b outside the negative of the gradients' cone. Null if that is not found.</summary>
    public static double[]? LeastResidual(GradientMatrix gradients, double[] b)
    {
        if (gradients.Constraints.Count == 0)
            return b;
        return Solve(gradients, gradients.All, b) is { } weights ? Residual(gradients, weights, b) : null;
    }

    static double[] Residual(GradientMatrix gradients, double[] weights, double[] b) =>
        Dense.Plus(gradients.Map.Apply(weights), 1, b);
}
