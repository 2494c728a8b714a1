using static QepGen.Tests.Solving.Models.PaperProblems;

namespace QepGen.Tests.Analysis.Decoupling;

/// <summary>The end of the paper's Section 6, from the starts of its tables.</summary>
public class PaperProblemTests
{
    [Theory]
    [InlineData(1, new[] { 5.0 }, new double[0])]
    [InlineData(2, new[] { 5.0 }, new double[0])]
    [InlineData(3, new[] { 1.3, 2 }, new double[0])]
    [InlineData(4, new[] { 0.5, 0.5, 0.5 }, new[] { 0, 0.8, 0.8, 0.8 })]
    [InlineData(5, new[] { 2.0, 2, 2 }, new[] { 0.5, 0.5, 0.5 })]
    [InlineData(6, new[] { 1.0, 3, 1, 1, 2 }, new double[0])]
    public void The_first_six_have_the_same_answers(int problem, double[] start, double[] multipliers)
    {
        Solution together = Create(problem, SolverOptions.Paper).Solve(start, multipliers);
        Solution apart = Create(problem, SolverOptions.Paper with { Decoupled = true }).Solve(start, multipliers);
        Assert.Equal((SolveStatus.Solved, SolveStatus.Solved), (together.Status, apart.Status));
        Near.Equal([.. together.X, .. together.Multipliers], [.. apart.X, .. apart.Multipliers], 1e-3);
    }

    // At y = x no residual of these is below 1.
    [Theory]
    [InlineData(7, new[] { 5.0 }, new[] { 10.0 }, 1e-4)]
    [InlineData(8, new[] { 1.0, 0 }, new double[0], 1.42)]
    [InlineData(9, new[] { -1.0, 0 }, new double[0], 1.005)]
    public void The_last_three_stall_with_a_residual_apart_no_larger_than_the_published_one(
        int problem,
        double[] start,
        double[] multipliers,
        double most
    )
    {
        double last = double.NaN;
        SolverOptions options = SolverOptions.Paper with
        {
            Decoupled = true,
            OnIteration = iteration => last = iteration.Residual,
        };
        Solution solution = Create(problem, options).Solve(start, multipliers);
        Assert.Equal(SolveStatus.Stalled, solution.Status);
        Assert.InRange(solution.Residual, 1 - 1e-9, 1.42);
        Assert.InRange(last, 0, most);
    }

    static Solver Create(int problem, SolverOptions options) =>
        problem switch
        {
            1 => new One().CreateSolver(options),
            2 => new Two().CreateSolver(options),
            3 => new Three().CreateSolver(options),
            4 => new Four().CreateSolver(options),
            5 => new Five().CreateSolver(options),
            6 => new Six().CreateSolver(options),
            7 => new Seven().CreateSolver(options),
            8 => new Eight().CreateSolver(options),
            _ => new Nine().CreateSolver(options),
        };
}
