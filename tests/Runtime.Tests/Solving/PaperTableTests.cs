using static QepGen.Tests.Solving.Models.PaperProblems;

namespace QepGen.Tests.Solving;

/// <summary>Tables 1 and 2 of the paper, which cuts its figures off after three digits.</summary>
public sealed class PaperTableTests
{
    static readonly SolverOptions Paper = SolverOptions.Paper;

    [Fact]
    public void Problem_1() => Row(new One().Solve([5], Paper), [-5.91e-3], [84.4], 14, 3.50e-5);

    [Fact]
    public void Problem_1_with_a_tighter_tolerance() =>
        Row(new One().Solve([5], Paper with { Tolerance = 1e-8 }), [-5.91e-5], [8447.28], 26, 3.50e-9);

    [Fact]
    public void Problem_2() => Row(new Two().Solve([5], Paper), [-9.99], [19.9], 8, 9.52e-5);

    [Fact]
    public void Problem_3() => Expect.Solved(new Three().Solve([1.3, 2], Paper), [1, 1], 2e-3);

    [Fact]
    public void Problem_4() =>
        Row(
            new Four().CreateSolver(Paper).Solve([0.5, 0.5, 0.5], [0, 0.8, 0.8, 0.8]),
            [0.666, 0.333, 0.999],
            [0, 1, 0.666, 1],
            5,
            1.91e-5
        );

    // The first player is at its optimum unless the total binds, and the second is as low as its rows allow.
    [Fact]
    public void Problem_5_reaches_one_of_its_equilibria()
    {
        Solution solution = new Five().CreateSolver(Paper).Solve([2, 2, 2], [0.5, 0.5, 0.5]);
        double level = Math.Min(1, (3 - solution.X[2]) / 2);
        Expect.Solved(solution, [level, level, Math.Sqrt(0.5) / level], 1e-3);
    }

    [Fact]
    public void Problem_6() =>
        Row(
            new Six().Solve([1, 3, 1, 1, 2], Paper),
            [-0.550, 0.938, 0.867, -0.702, 0.446],
            [1.23, 1.23, 1.23, 1.23, 1.23],
            6,
            3.35e-5
        );

    [Fact]
    public void Problem_7_stays_where_it_starts()
    {
        Solution solution = new Seven().CreateSolver(Paper).Solve([5], [10]);
        Expect.Ending(SolveStatus.Stalled, solution);
        Expect.Near([5, 10, 1], [.. solution.X, .. solution.Multipliers, solution.Residual], 1e-12);
        Assert.InRange(solution.Iterations, 1, 2);
    }

    [Fact]
    public void Problems_8_and_9_stall_with_a_residue_of_at_least_1()
    {
        Solution eight = new Eight().Solve([1, 0], Paper),
            nine = new Nine().Solve([-1, 0], Paper);
        Assert.Equal(eight.X[0], eight.X[1], 0.1);
        foreach (Solution solution in new[] { eight, nine })
        {
            Expect.Ending(SolveStatus.Stalled, solution);
            Assert.InRange(solution.Residual, 1 - 1e-9, 1.5);
        }
    }

    // Problem 2 has λ − 20 = (u − 20) × 2/(2 + ρ), and its residue is |λ − u|/ρ.
    [Theory]
    [InlineData(null, 20.0 / 3)]
    [InlineData(18.0, 18)]
    public void The_first_penalty_is_the_users(double? penalty, double multiplier) =>
        Assert.Equal(
            multiplier,
            new Two().Solve([5], Paper with { InitialPenalty = penalty, MaxIterations = 1 }).Multipliers[0],
            1e-6
        );

    [Fact]
    public void The_penalty_grows_as_the_options_say()
    {
        List<double> penalties = [];
        new Two().Solve(
            [5],
            Paper with
            {
                PenaltyGrowth = 3,
                RequiredDecrease = 0.3,
                OnIteration = at => penalties.Add(at.Penalty),
            }
        );
        Assert.Equal([1, 3, 9, 9], penalties.Take(4));
    }

    [Fact]
    public void Without_multiplier_estimates_it_is_the_penalty_method()
    {
        double penalty = 0;
        Solution solution = new Two().Solve(
            [5],
            Paper with
            {
                MaxMultiplier = 0,
                OnIteration = at => penalty = at.Penalty,
            }
        );
        Expect.Solved(solution, [-10 * penalty / (2 + penalty)], 1e-9);
    }

    static void Row(Solution solution, double[] x, double[] multipliers, int iterations, double residue)
    {
        Expect.Solved(solution);
        Assert.Equal(iterations, solution.Iterations);
        foreach (
            (double published, double ours) in x.Concat(multipliers)
                .Append(residue)
                .Zip([.. solution.X, .. solution.Multipliers, solution.Residual])
        )
            Assert.Equal(published, ours, 0.01 * Math.Abs(published));
    }
}
