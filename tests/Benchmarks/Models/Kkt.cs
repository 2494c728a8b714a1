namespace QepGen.Benchmarks.Models;

internal static class Kkt
{
    /// <summary>A hundred times the solvers' tolerance, which they apply to other measures than this one.</summary>
    public const double Tolerance = 1e-6;

    /// <summary>How far a and b are from 0 ≤ a ⟂ b ≥ 0.</summary>
    public static double Gap(double a, double b) => Math.Abs(Math.Min(a, b));

    public static bool IsSolvedBy(this IProblem problem, Solution solution) =>
        solution.Status == SolveStatus.Solved && problem.Error(solution.X, solution.Multipliers) <= Tolerance;

    public static void Confirm(this IProblem problem, Solution solution)
    {
        if (problem.IsSolvedBy(solution))
            return;
        double error = problem.Error(solution.X, solution.Multipliers);
        throw new InvalidOperationException(
            $"{problem.GetType().Name} has a KKT error of {error:G3}. The solver said: {solution.Message}"
        );
    }
}
