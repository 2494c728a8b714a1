using QepGen.Analysis.Operators;
using QepGen.Numerics;

namespace QepGen.Analysis.Shared;

/// <summary>
/// Solves with an operator A that may be singular, given the factors of a regular matrix close to it. What refinement cannot
/// recover of a vector from its product with A is that vector's part in the null space.
/// </summary>
/// <param name="scales">Scaled by these on both sides, A has rows of about length 1. An unknown whose scale is 0 takes no part.</param>
/// <param name="multiply">Writes A times its first argument into its second.</param>
/// <param name="solve">Solves in place with the factors.</param>
internal sealed class IterativeRefinement(double[] scales, Action<double[], double[]> multiply, Action<double[]> solve)
{
    const int MostRounds = 12;

    // These are shares of the right side: a residual that is mere rounding, and the largest of a consistent system.
    const double Rounding = 1e-15;
    const double Accuracy = 1e-6;

    public LinearSolution Solve(double[] right)
    {
        double[] solution = new double[scales.Length];
        double[] residual = Dense.Create(scales.Length, i => scales[i] > 0 ? right[i] : 0);
        double first = ResidualNorm(residual);
        double norm = first;
        for (int round = 0; round < MostRounds && norm > Rounding * first; round++)
        {
            solve(residual);
            Vectors.AddMultiple(solution, 1, residual);
            multiply(solution, residual);
            for (int i = 0; i < residual.Length; i++)
                residual[i] = scales[i] > 0 ? right[i] - residual[i] : 0;

            double previous = norm;
            norm = ResidualNorm(residual);
            if (!(norm < previous / 2))
                break;
        }
        return new LinearSolution(solution, norm <= Accuracy * first);
    }

    /// <summary>Whether one solve recovers an arbitrary vector, so that A is regular.</summary>
    public bool RecoversAll() => Norm(Unrecovered(Arbitrary(), rounds: 1)) <= Accuracy;

    /// <summary>An arbitrary null vector of scaled length 1, with exact zeros; null if there is none.</summary>
    public double[]? FindNullVector()
    {
        double[] vector = NullComponent(Arbitrary());
        double norm = Norm(vector);
        if (norm <= Accuracy)
            return null;
        return Dense.Create(vector.Length, i =>
            Math.Abs(vector[i]) <= Accuracy * norm * scales[i] ? 0 : vector[i] / norm
        );
    }

    public double[] NullComponent(double[] vector) => Unrecovered([.. vector], MostRounds);

    /// <summary>The largest scaled entry of a vector of unknowns.</summary>
    public double Norm(double[] vector)
    {
        double norm = 0;
        for (int i = 0; i < scales.Length; i++)
        {
            if (scales[i] > 0)
                norm = Math.Max(norm, Math.Abs(vector[i]) / scales[i]);
        }
        return norm;
    }

    double ResidualNorm(double[] residual)
    {
        double norm = 0;
        for (int i = 0; i < scales.Length; i++)
            norm = Math.Max(norm, Math.Abs(residual[i]) * scales[i]);
        return norm;
    }

    double[] Arbitrary() => Dense.Create(scales.Length, i => scales[i] * Dense.Draw(5, i));

    double[] Unrecovered(double[] vector, int rounds)
    {
        double[] recovered = new double[scales.Length];
        double negligible = Accuracy * Accuracy * Norm(vector);
        for (int round = 0; round < rounds; round++)
        {
            multiply(vector, recovered);
            solve(recovered);
            Vectors.AddMultiple(vector, -1, recovered);
            if (Norm(recovered) <= negligible)
                break;
        }
        return vector;
    }
}
