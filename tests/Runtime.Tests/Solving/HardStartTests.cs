using QepGen.Tests.Solving.Models;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving;

/// <summary>Starts, domains and scales on which Newton's method alone goes wrong.</summary>
public sealed partial class HardStartTests
{
    [Fact]
    public void A_degenerate_start_is_left() => Expect.Solved(new Degenerate().Solve([0, 0]), [0, 1]);

    [Theory]
    [InlineData(1e-6)]
    [InlineData(double.NegativeInfinity)]
    public void A_step_out_of_the_domain_is_shortened(double floor) =>
        Expect.Solved(new Logarithm(floor).Solve([5]), [Math.Exp(-3)], 1e-9);

    [Theory]
    [InlineData(SolverMethod.Automatic, 0.4)]
    [InlineData(SolverMethod.Automatic, 50)]
    [InlineData(SolverMethod.Paper, 0.4)]
    public void Nothing_is_evaluated_outside_the_bounds(SolverMethod method, double level)
    {
        var model = new Fenced(level);
        foreach (double start in new[] { -7, 0.5, 2, 9 })
            model.Solve([start], new() { Method = method });
        Assert.InRange(model.Least, 0.5, 3);
        Assert.InRange(model.Most, model.Least, 3);
    }

    [Fact]
    public void A_start_outside_a_constraints_domain_is_left() => Expect.Solved(new LogRow().Solve([0, -1]), [0, 1]);

    [Fact]
    public void An_infinite_slope_is_not_taken_for_zero() => Expect.Solved(new SteepAtZero().Solve([0]), [0.25]);

    [Fact]
    public void A_model_that_is_not_finite_on_its_bounds_is_solved_near_them()
    {
        double[] weights = [.. Enumerable.Range(0, 4).Select(i => Math.Exp(-5 * i))];
        Solution solution = new Entropy().Solve();
        Expect.Solved(solution, [.. weights.Select(weight => weight / weights.Sum())], 1e-9);
        Assert.InRange(solution.NewtonSteps, 1, 40);
    }

    [Theory]
    [InlineData(1e-10)]
    [InlineData(1)]
    [InlineData(1e10)]
    public void A_factor_on_a_row_changes_only_its_multiplier(double factor)
    {
        Solution solution = new Capped(factor: factor).Solve();
        Expect.Solved(solution, [1]);
        Assert.Equal(8, solution.Multipliers[0] * factor, 1e-6);
    }

    [Theory]
    [InlineData(1e-30)]
    [InlineData(1e-10)]
    [InlineData(1e10)]
    public void A_factor_on_the_objective_changes_nothing(double scale) =>
        Expect.Solved(new Capped(scale: scale) { Limit = 9 }.Solve([0]), [5]);

    [Theory]
    [InlineData(SolverMethod.Automatic)]
    [InlineData(SolverMethod.Paper)]
    public void An_infinite_limit_is_no_limit(SolverMethod method)
    {
        Solution solution = new Capped { Limit = double.PositiveInfinity }.Solve(
            options: new() { Method = method, TimeLimit = Timeout.InfiniteTimeSpan }
        );
        Expect.Solved(solution, [5]);
        Assert.Equal([0], solution.Multipliers);
    }

    [Fact]
    public void A_tiny_factor_on_a_flat_minimum_does_not_loosen_the_answer() =>
        Expect.Solved(new Quartic().Solve([1000]), [5], 1e-2);

    [Fact]
    public void A_local_minimum_of_the_residue_is_left()
    {
        Expect.Solved(new Cubic().Solve([1]), [-2.1038034027]);
        Expect.Solved(new CubicRow().Solve([1]), [-2.1038034027]);
        Expect.Solved(new CappedCubic(double.PositiveInfinity).Solve([1]), [-2.1038034027]);
    }

    [Fact]
    public void A_game_may_end_on_any_KKT_point_but_a_minimisation_leaves_a_saddle()
    {
        Expect.Solved(new SaddleGame().Solve(), [0, 0]);
        Solution solution = new Saddle().Solve();
        Expect.Solved(solution, [Math.Sign(solution.X[0]), Math.Sign(solution.X[0])]);
        Assert.NotEqual(0, Math.Sign(solution.X[0]));
    }

    [Fact]
    public void A_problem_without_a_KKT_point_is_solved_to_the_tolerance()
    {
        Solution solution = new PaperProblems.One().Solve([5]);
        Expect.Solved(solution, [0], 1e-4);
        Assert.Equal(0, 1 + 2 * solution.X[0] * solution.Multipliers[0], 1e-8);
    }

    [Qep(2, Lower = 0)]
    sealed partial class Degenerate
    {
        [Operator]
        double Field(Point x, int i) => x[i] - i;
    }

    [Qep(1)]
    sealed partial class Logarithm(double floor)
    {
        [Operator]
        double Field(Point x, int i) => Math.Log(x[0]) + 3;

        [Bounds]
        void Floor(Span<double> lower, Span<double> upper) => lower[0] = floor;
    }

    /// <summary>Watches its arguments from inside a function whose body is run, not read. A level above 9 cannot be met.</summary>
    [Qep(1, Lower = 0.5, Upper = 3)]
    sealed partial class Fenced(double level)
    {
        public double Least { get; private set; } = double.MaxValue;

        public double Most { get; private set; } = double.MinValue;

        [Objective]
        double Cost(Point x) => Math.Log(x[0]);

        [Constraint]
        bool Reach(Point x) => Square(x[0]) >= level;

        [Derivative(nameof(Twice))]
        double Square(double x)
        {
            (Least, Most) = (Math.Min(Least, x), Math.Max(Most, x));
            return x * x;
        }

        static double Twice(double x) => 2 * x;
    }

    [Qep(2)]
    sealed partial class LogRow
    {
        [Objective]
        double Length(Point x) => x[0] * x[0] + x[1] * x[1];

        [Constraint]
        bool Positive(Point x) => Math.Log(x[1]) >= 0;
    }

    [Qep(1, Lower = 0, Upper = 4)]
    sealed partial class SteepAtZero
    {
        [Objective]
        double Cost(Point x) => x[0] - Math.Sqrt(x[0]);
    }

    [Qep(4, Lower = 0)]
    sealed partial class Entropy
    {
        [Objective]
        double FreeEnergy(Point p)
        {
            double sum = 0;
            for (int i = 0; i < 4; i++)
                sum += p[i] * (Math.Log(p[i]) + 5 * i);
            return sum;
        }

        [Constraint]
        bool Whole(Point p) => p[0] + p[1] + p[2] + p[3] == 1;
    }

    [Qep(1)]
    sealed partial class Quartic
    {
        [Objective]
        double Cost(Point x) => 1e-12 * Math.Pow(x[0] - 5, 4);
    }

    [Qep(1)]
    sealed partial class Cubic
    {
        [Operator]
        double Field(Point x, int i) => Math.Pow(x[0], 3) - 3 * x[0] + 3;
    }

    [Qep(1)]
    sealed partial class CappedCubic(double cap)
    {
        [Operator]
        double Field(Point x, int i) => Math.Pow(x[0], 3) - 3 * x[0] + 3;

        [Constraint]
        bool Below(Point x) => x[0] <= cap;
    }

    [Qep(1)]
    sealed partial class CubicRow
    {
        [Objective]
        double Cost(Point x) => x[0] * x[0];

        [Constraint]
        bool Root(Point x) => Math.Pow(x[0], 3) - 3 * x[0] + 3 == 0;
    }

    [Qep(2)]
    sealed partial class SaddleGame
    {
        [Player(0)]
        double First(Point x) => Math.Pow(x[0] * x[0] - 1, 2);

        [Player(1)]
        double Second(Point x) => Math.Pow(x[1] - x[0], 2);
    }

    [Qep(2)]
    sealed partial class Saddle
    {
        [Objective]
        double Cost(Point x) => Math.Pow(x[0] * x[0] - 1, 2) + Math.Pow(x[1] - x[0], 2);
    }
}
