using QepGen.Tests.Solving.Models;

namespace QepGen.Tests.Solving;

public sealed class ResolveTests
{
    [Fact]
    public void An_answer_is_solved_again_without_a_step()
    {
        Solver solver = new Capped(target: 2).CreateSolver();
        Solution solution = solver.Solve();
        solver.Resolve(solution);
        Expect.Solved(solution, [1]);
        Assert.Equal(0, solution.NewtonSteps);
    }

    [Fact]
    public void A_row_that_comes_and_goes_costs_one_step()
    {
        var model = new Capped();
        Solver solver = model.CreateSolver();
        Solution solution = solver.Solve();
        foreach (double limit in new[] { 1.1, 6, 4.9, 5, 0 })
        {
            model.Limit = limit;
            solver.Resolve(solution);
            Expect.Solved(solution, [Math.Min(5, limit)]);
            Assert.Equal(1, solution.NewtonSteps);
        }
    }

    [Theory]
    [InlineData(10)]
    [InlineData(2000)]
    public void A_small_change_of_data_takes_one_to_three_steps(int firms)
    {
        var market = new CrowdedMarket(firms);
        Solver solver = market.CreateSolver();
        Solution solution = solver.Solve();
        for (int change = 0; change < 10; change++)
        {
            market.Demand *= 1.001;
            solver.Resolve(solution);
            Expect.Solved(solution, market.Solve().X, 1e-6);
            Assert.InRange(solution.NewtonSteps, 1, 3);
        }
    }

    [Fact]
    public void The_start_may_be_the_solutions_own_point()
    {
        Solver solver = new Valley().CreateSolver();
        Solution solution = solver.Solve();
        (solution.X[0], solution.X[1]) = (-1.2, 1);
        Expect.SameBits(solver.Solve([-1.2, 1]), solver.Solve(solution.X, solution.Multipliers, solution));
    }

    [Fact]
    public void Solvers_in_parallel_give_the_same_bits_as_in_sequence()
    {
        static Solution Solve(int seed) =>
            seed % 8 == 0 ? new GridTraffic(3, 1 + seed / 8).Solve() : new Planted(seed, 3).Solve();
        var parallel = new Solution[64];
        Parallel.For(0, parallel.Length, seed => parallel[seed] = Solve(seed));
        for (int seed = 0; seed < parallel.Length; seed++)
            Expect.SameBits(Solve(seed), parallel[seed]);
    }
}
