using QepGen.Tests.Solving.Models;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Verifying;

public partial class GapTests
{
    [Fact]
    public void The_set_of_a_quasi_equilibrium_problem_moves_with_x()
    {
        // K(x) is the unit disc about x/2, so the gap is ⟨F, x/2⟩ + |F|, with F = x − (3, 4).
        Solver solver = new MovingDisc().CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(0.6, 0.8));
        Near.Equal([2, 2, 0.9, 1.2], [verdict.Gap, .. verdict.Gains, .. verdict.BestResponse], 1e-6);
        Assert.True(solver.Verify(solver.Solved()).IsEquilibrium);
    }

    [Theory]
    [InlineData(1e7, false)]
    [InlineData(1e9, false)]
    [InlineData(1e5, true)]
    public void A_large_variable_at_its_best_hides_no_gain_in_a_small_one(double size, bool isExpanded)
    {
        Solver solver = new Lopsided(size, isExpanded).CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(size, 0.5));
        Assert.False(verdict.IsEquilibrium);
        Assert.Equal(0.25, verdict.Gap, 1e-4);
        Assert.True(solver.Verify(solver.Holding(size, 1)).IsEquilibrium);
    }

    [Fact]
    public void Rounding_among_large_terms_is_no_gain()
    {
        Solver solver = new Lopsided(1e9 / 3, isExpanded: true).CreateSolver();
        Assert.True(solver.Verify(solver.Holding(1e9 / 3, 1)).IsEquilibrium);
    }

    [Fact]
    public void An_operator_beside_an_objective_adds_its_linear_term()
    {
        // At x = (1, 1), F = (0, −1), and ⟨F, y − x⟩ + |y|² − 2 is least at y = (0, 1/2).
        Solver solver = new Mixed().CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(1, 1));
        Near.Equal([1.25, 0, 0.5], [verdict.Gap, .. verdict.BestResponse]);
        Assert.True(solver.Verify(solver.Solved()).IsEquilibrium);
    }

    [Fact]
    public void A_gain_without_limit_stops_at_the_radius_and_says_so()
    {
        Solver solver = new Slope().CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(0), new() { Radius = 3 });
        Near.Equal([6, -3, 3], [verdict.Gap, .. verdict.BestResponse, verdict.Radius]);
        Assert.Contains("radius 3", verdict.Message);
        Assert.False(solver.Verify(solver.Holding(0)).IsEquilibrium);
    }

    [Fact]
    public void A_best_response_beyond_the_default_radius_is_followed()
    {
        Solver solver = new Bowl(500).CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(0));
        Near.Equal([250_000, 500], [verdict.Gap, .. verdict.BestResponse]);
    }

    [Fact]
    public void An_infeasible_point_is_no_equilibrium_although_nothing_is_better()
    {
        Solver solver = new Bowl(2000).CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(1001));
        Assert.False(verdict.IsEquilibrium || verdict.IsFeasible);
        Near.Equal([999 * 999 - 1e6, 1000], [verdict.Gap, .. verdict.BestResponse]);
        Assert.Contains("Ceiling by 1", verdict.Message);
    }

    [Fact]
    public void Points_outside_the_bounds_or_the_domain_are_refuted_by_name()
    {
        Solver solver = new Logarithm().CreateSolver();
        Assert.Contains("Loss is not finite", solver.Verify(solver.Holding(-1)).Message);
        Verification outside = solver.Verify(solver.Holding(7));
        Assert.False(outside.IsFeasible);
        Assert.Contains("outside its bounds", outside.Message);
        Assert.True(solver.Verify(solver.Holding(1)).IsEquilibrium);
    }

    [Fact]
    public void An_equilibrium_that_is_no_KKT_point_is_confirmed()
    {
        // K(x) = {x}, where the row's gradient vanishes.
        Solver solver = new PaperProblems.Seven().CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(5));
        Assert.True(verdict.IsEquilibrium, verdict.Message);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    [InlineData(9)]
    public void A_multiple_root_is_confirmed_as_closely_as_the_solver_finds_it(int power)
    {
        Solver solver = new Flat(power).CreateSolver();
        Assert.True(solver.Verify(solver.Solved(5)).IsEquilibrium);
        Assert.False(solver.Verify(solver.Holding(2.5)).IsEquilibrium);
    }

    [Fact]
    public void A_jump_is_found_although_no_slope_leads_to_it()
    {
        Solver solver = new Rebate().CreateSolver();
        Verification verdict = solver.Verify(solver.Solved());
        Assert.False(verdict.IsEquilibrium);
        Assert.InRange(verdict.Gap, 1.98, 2);
    }

    [Fact]
    public void A_large_complementarity_problem_has_the_gap_of_its_one_wrong_entry()
    {
        var chain = new Chain(5000);
        Solver solver = chain.CreateSolver();
        Solution solution = solver.Solved();
        Assert.True(solver.Verify(solution).IsEquilibrium);
        solution.X[77] += 0.01;
        double gap = Enumerable
            .Range(0, 5000)
            .Sum(i =>
                chain.Force(solution.X, i) is var force && force > 0
                    ? force * solution.X[i]
                    : force * (solution.X[i] - 1)
            );
        Verification verdict = solver.Verify(solution);
        Assert.False(verdict.IsEquilibrium);
        Assert.Equal(gap, verdict.Gap, 1e-7);
    }

    [Fact]
    public void A_candidate_leads_to_a_well_that_no_start_reaches()
    {
        Solver solver = new Pinhole().CreateSolver();
        Solution solution = solver.Holding(0, 0);
        Assert.True(solver.Verify(solution).IsEquilibrium);

        Verification verdict = solver.Verify(
            solution,
            new()
            {
                Candidates =
                [
                    [9, 9],
                    [3.0005, -4],
                ],
            }
        );
        Near.Equal([75, 3, -4], [verdict.Gap, .. verdict.BestResponse], 1e-6);
        Assert.Contains(
            "Candidates[0]",
            Assert
                .Throws<ArgumentException>(() =>
                    solver.Verify(
                        solution,
                        new()
                        {
                            Candidates =
                            [
                                [1],
                            ],
                        }
                    )
                )
                .Message
        );
    }

    [Fact]
    public void A_trajectory_on_the_long_side_of_an_obstacle_is_refuted()
    {
        // Reaching the offset d in n equal steps costs d²/n. The obstacle spans the offsets from −0.5 to 1.5.
        Solver solver = new Detour().CreateSolver();
        double[] longWay =
        [
            .. Enumerable.Range(0, 2 * Detour.Steps).Select(k => 1.5 / Detour.Steps * (k % 2 == 0 ? 1 : k / 2 + 1)),
        ];
        Verification verdict = solver.Verify(solver.Holding(longWay));
        Near.Equal([(2.25 - 0.25) / Detour.Steps, -0.5], [verdict.Gap, verdict.BestResponse[^1]], 1e-6);
    }

    [Fact]
    public void A_scan_ends_when_it_is_cancelled()
    {
        // The problem is linear, so the search is one scan of 10¹¹ values, without any solve.
        Solver solver = new Slope().CreateSolver();
        Solution solution = solver.Holding(0);
        var endless = new VerifyOptions { Starts = int.MaxValue };
        using var source = new CancellationTokenSource(millisecondsDelay: 100);
        Assert.Throws<OperationCanceledException>(() => solver.Verify(solution, endless, source.Token));
    }

    [Fact]
    public void Misuse_is_named_and_leaves_the_solver_usable()
    {
        Solver solver = new Bowl(1).CreateSolver();
        Solution solution = solver.Solved();
        Assert.Throws<ArgumentNullException>(() => solver.Verify(null!));
        Assert.Contains(
            "Slope",
            Assert.Throws<ArgumentException>(() => solver.Verify(new Slope().CreateSolver().Holding(0))).Message
        );
        Assert.Contains(
            "X[0]",
            Assert
                .Throws<ArgumentException>(() =>
                {
                    Solution broken = solver.Solved();
                    broken.X[0] = double.NaN;
                    return solver.Verify(broken);
                })
                .Message
        );
        Assert.Contains(
            "Radius",
            Assert.Throws<ArgumentException>(() => solver.Verify(solution, new() { Radius = -1 })).Message
        );
        Assert.Throws<OperationCanceledException>(() =>
            solver.Verify(solution, cancellationToken: new(canceled: true))
        );
        Assert.True(solver.Verify(solution).IsEquilibrium);
        Near.Equal([1], solver.Solved(7).X);
    }

    [Qep(2)]
    sealed partial class Lopsided(double size, bool isExpanded)
    {
        [Objective]
        double Cost(Point x) =>
            isExpanded
                ? x[0] * x[0] + Math.Pow(x[1] - 1, 2) - 2 * size * x[0] + size * size
                : Math.Pow(x[0] - size, 2) + Math.Pow(x[1] - 1, 2);
    }

    /// <summary>Each step has a sideways move, and the offset after it.</summary>
    [Qep(2 * Steps)]
    sealed partial class Detour
    {
        public const int Steps = 20;

        [Objective]
        double Effort(Point x)
        {
            double effort = 0;
            for (int t = 0; t < Steps; t++)
                effort += x[2 * t] * x[2 * t];
            return effort;
        }

        [Constraint(Steps)]
        bool Motion(Point x, int t) => x[2 * t + 1] == x[2 * t] + (t == 0 ? 0 : x[2 * t - 1]);

        [Constraint]
        bool Obstacle(Point x) => Math.Pow(x[2 * Steps - 1] - 0.5, 2) >= 1;
    }

    [Qep(2)]
    sealed partial class Pinhole
    {
        [Objective]
        double Cost(Point x) =>
            x[0] * x[0] + x[1] * x[1] - 100 * Math.Exp(-1e6 * (Math.Pow(x[0] - 3, 2) + Math.Pow(x[1] + 4, 2)));
    }

    [Qep(2)]
    sealed partial class MovingDisc
    {
        [Bifunction]
        double F(Point x, Point y) => (x[0] - 3) * (y[0] - x[0]) + (x[1] - 4) * (y[1] - x[1]);

        [Constraint]
        double Disc(Point x, Point y) => Math.Pow(y[0] - x[0] / 2, 2) + Math.Pow(y[1] - x[1] / 2, 2) - 1;
    }

    [Qep(2)]
    sealed partial class Mixed
    {
        [Operator]
        double Turn(Point x, int i) => i == 0 ? x[1] - 1 : -x[0];

        [Objective]
        double Length(Point x) => x[0] * x[0] + x[1] * x[1];
    }

    [Qep(1)]
    sealed partial class Slope
    {
        [Objective]
        double Cost(Point x) => 2 * x[0];
    }

    [Qep(1)]
    sealed partial class Bowl(double center)
    {
        [Objective]
        double Cost(Point x) => Math.Pow(x[0] - center, 2);

        [Constraint]
        bool Ceiling(Point x) => x[0] <= 1000;
    }

    [Qep(1)]
    sealed partial class Flat(int power)
    {
        [Operator]
        double Excess(Point x, int i) => Math.Pow(x[i] - 2, power);
    }

    [Qep(1, Lower = 0, Upper = 10)]
    sealed partial class Rebate
    {
        [Objective]
        double Bill(Point x) => x[0] - (x[0] >= 3 ? 5 : 0);
    }

    [Qep(1, Upper = 5)]
    sealed partial class Logarithm
    {
        [Objective]
        double Loss(Point x) => x[0] - Math.Log(x[0]);
    }

    [Qep(nameof(Size), Lower = 0, Upper = 1)]
    sealed partial class Chain(int size)
    {
        int Size => size;

        [Operator]
        public double Force(Point x, int i) =>
            3 * x[i] - x[(i + 1) % size] - x[(i + size - 1) % size] - 2 * Math.Sin(i / 50.0);
    }
}
