using QepGen.Solving;
using QepGen.Tests.Solving.Models;

namespace QepGen.Tests.Solving;

public sealed class PlantedTests
{
    // The tolerance is in the user's units, so a variable whose unit is far from 1 may be that much less accurate in its own.
    [Theory]
    [InlineData(0, 1e-6, false)]
    [InlineData(0, 1e-6, true)]
    [InlineData(3, 1e-4, false)]
    [InlineData(6, 5e-2, false)]
    [InlineData(6, 5e-2, true)]
    public void The_planted_solution_is_found(double decades, double distance, bool isSparse)
    {
        var options = new SolverOptions { Algebra = isSparse ? Algebra.Sparse : Algebra.Dense };
        for (int seed = 0; seed < 1000; seed++)
            Check(seed, new Planted(seed, decades), distance, options);
    }

    [Theory]
    [InlineData(0, 1e-6)]
    [InlineData(3, 1e-4)]
    [InlineData(6, 5e-2)]
    public void So_is_that_of_a_model_too_large_for_pivoting(double decades, double distance)
    {
        for (int seed = 0; seed < 10; seed++)
            Check(seed, new Planted(seed, decades, fewest: 65), distance, options: null);
    }

    // The paper's method is unscaled, so it often fails on these. The set is convex and has points, so Ψ has no other minimum.
    [Fact]
    public void A_failure_on_a_feasible_set_is_not_called_infeasible()
    {
        Solution[] solutions =
        [
            .. Enumerable
                .Range(0, 12)
                .Select(seed => new Planted(seed, 6))
                .Select(model => model.Solve(model.Start, SolverOptions.Paper)),
        ];
        Assert.Contains(solutions, solution => solution.Status == SolveStatus.Stalled);
        Assert.DoesNotContain(solutions, solution => solution.Status == SolveStatus.Infeasible);
    }

    static void Check(int seed, Planted model, double distance, SolverOptions? options)
    {
        Solution solution = model.Solve(model.Start, options);
        Assert.True(
            solution.Status == SolveStatus.Solved
                && model.Error(solution) <= 1e-8
                && model.Distance(solution.X) <= distance,
            $"Seed {seed} is off by {model.Distance(solution.X)}, with an error of {model.Error(solution)}. {solution}"
        );
    }
}
