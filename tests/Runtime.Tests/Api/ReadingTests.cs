using QepGen.Tests.Solving;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Api;

/// <summary>What a solution says besides its point, and the verdict on a point of the user's.</summary>
public sealed partial class ReadingTests
{
    const double Digits = 1e-7;

    // The well binds at (30, 20) with the price 10. The third firm's cost of 70 is 20 above the market's price of 50.
    static readonly double[] Answer = [30, 20, 0];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Rows_goals_and_reduced_costs_have_the_users_signs(bool isDecoupled) =>
        ExpectReadingsOfAnswer(new Firms().Solve(options: new() { Decoupled = isDecoupled }));

    [Fact]
    public void They_outlive_a_change_of_data_and_later_solves()
    {
        var firms = new Firms();
        Solver solver = firms.CreateSolver();
        Solution first = solver.Solve();
        firms.Choke = 200;
        firms.Cap = 25;
        solver.Solve();
        ExpectReadingsOfAnswer(first);
        Assert.Contains("x[0] 30 0 90 0", Words(first.Report()));
    }

    [Fact]
    public void They_can_be_read_while_the_solver_is_busy()
    {
        Solution? first = null;
        double[] seen = [];
        Solver solver = new Firms().CreateSolver(new() { OnIteration = _ => seen = first?.Goals ?? [] });
        first = solver.Solve();
        solver.Solve([1, 1, 1]);
        Expect.Near([1200, 600, 0], seen, Digits);
    }

    [Fact]
    public void Solving_into_a_solution_renews_them_and_allocates_nothing()
    {
        var firms = new Firms { Choke = 40 };
        Solver solver = firms.CreateSolver();
        Solution solution = solver.Solve();
        double[] before = solution.Rows;
        _ = (solution.Goals, solution.ReducedCosts);
        firms.Choke = 100;
        Expect.NoAllocation(() => solver.Solve(into: solution));
        ExpectReadingsOfAnswer(solution);

        // The two firms made 40/3 and 10/3.
        Assert.Equal(50.0 / 3 - 50, before[0], Digits);
    }

    [Fact]
    public void A_solve_that_fails_has_those_of_the_point_returned()
    {
        var model = new Valley();
        Solution solution = model.Solve([-1.2, 1], new() { MaxNewtonSteps = 3 });
        Expect.Ending(SolveStatus.IterationLimit, solution, "MaxIterations or MaxNewtonSteps");
        Assert.Equal(model.Height(solution.X), Assert.Single(solution.Goals), 1e-12);
        Assert.Equal(200 * (solution.X[1] - solution.X[0] * solution.X[0]), solution.ReducedCosts[1], 1e-10);
    }

    [Fact]
    public void A_goal_that_jumps_at_a_bound_has_the_value_on_it()
    {
        Solution solution = new Entry().Solve();
        Expect.Solved(solution, [0, 1]);
        Expect.Near([0, 1], solution.Goals, Digits);
    }

    [Fact]
    public void A_maximised_objective_keeps_its_sign() => Expect.Near([4], new Hill().Solve().Goals, Digits);

    [Fact]
    public void A_multiplier_is_found_by_its_indices()
    {
        Solution solution = new Firms().Solve();
        Assert.Equal(10, solution.MultiplierOf(nameof(Firms.Well)), Digits);
        Assert.Equal(0, solution.MultiplierOf(nameof(Firms.Size), 1));
        Assert.Throws<ArgumentException>(() => solution.MultiplierOf(nameof(Firms.Size), 3));
        Assert.Throws<ArgumentException>(() => solution.MultiplierOf("Pump"));
    }

    [Fact]
    public void A_report_has_a_line_for_each_goal_variable_and_row()
    {
        string[] lines = Words(new Firms().Solve().Report());
        Assert.Contains("Profit(1) 600", lines);
        Assert.Contains("x[0] 30 0 90 0", lines);
        Assert.Contains("x[2] 0 0 90 30", lines);
        Assert.Contains("Size(1) -25 <= 0 0", lines);
    }

    [Fact]
    public void A_long_report_is_cut_and_begins_with_the_worst()
    {
        double[] point = [.. Enumerable.Repeat(1.0, 1000)];
        point[700] = 3;
        point[800] = 4;
        string[] lines = Words(new Ones().CreateSolver().Evaluate(point).Report());
        Assert.Equal(["x[800] 4 none none 3", "x[700] 3 none none 2"], lines[3..5]);
        Assert.Equal("... 980 more", lines[^1]);
    }

    [Fact]
    public void An_answer_evaluates_as_solved()
    {
        Solution solution = new Firms().CreateSolver().Evaluate(Answer, [10, 0, 0, 0]);
        Expect.Ending(SolveStatus.Solved, solution, "is a solution");
        Assert.Equal(0, solution.NewtonSteps);
        ExpectReadingsOfAnswer(solution);
    }

    [Theory]
    [InlineData(SolverMethod.Automatic)]
    [InlineData(SolverMethod.Paper)]
    public void Another_point_stays_where_it_is_and_can_start_a_solve(SolverMethod method)
    {
        Solver solver = new Firms().CreateSolver(new() { Method = method });
        Solution solution = solver.Evaluate([10, 10, 0]);
        Expect.Ending(SolveStatus.IterationLimit, solution, "not a solution", "Profit(0)");
        Assert.Equal([10, 10, 0], solution.X);
        Assert.Equal([-60, -50, -10], solution.ReducedCosts);
        solver.Resolve(solution);
        Expect.Solved(solution, Answer, 1e-6);
        Assert.StartsWith("Solved after", solution.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_point_outside_the_bounds_is_no_solution_though_the_nearest_is()
    {
        Solution solution = new Firms().CreateSolver().Evaluate([30, 20, -2], [10, 0, 0, 0]);
        Expect.Ending(SolveStatus.IterationLimit, solution, "x[2] lies 2 outside");
        Assert.Equal([30, 20, -2], solution.X);
        Assert.Equal(2, solution.Residual, Digits);
    }

    [Fact]
    public void A_point_where_the_model_is_not_finite_names_the_method()
    {
        Solution solution = new Logarithm().CreateSolver().Evaluate([-1]);
        Expect.Ending(SolveStatus.NotFinite, solution, "Cost");
        Assert.Equal([-1], solution.X);
    }

    [Fact]
    public void A_maximum_is_not_left_for_a_minimum() =>
        Assert.Equal([0], new TwoWells().CreateSolver().Evaluate([0]).X);

    static void ExpectReadingsOfAnswer(Solution solution)
    {
        Expect.Solved(solution, Answer);
        Expect.Near([0, -15, -25], solution.Rows[..3], Digits);
        Assert.Equal(double.NegativeInfinity, solution.Rows[3]);
        Expect.Near([1200, 600, 0], solution.Goals, 1e-5);
        Expect.Near([0, 0, 30], solution.ReducedCosts, Digits);
    }

    static string[] Words(string report) =>
        [
            .. report
                .Split(Environment.NewLine)
                .Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries))),
        ];

    [Qep(3, Lower = 0)]
    sealed partial class Firms
    {
        readonly double[] costs = [10, 20, 70];
        readonly double[] sizes = [45, 45, double.PositiveInfinity];

        public double Choke { get; set; } = 100;

        public double Cap { get; set; } = 90;

        [Constraint]
        public bool Well(Point q) => q[0] + q[1] + q[2] <= 50;

        [Constraint(3)]
        public bool Size(Point q, int i) => sizes[i] >= q[i];

        [Players(3, Maximize = true)]
        double Profit(Point q, int i) => (Choke - q[0] - q[1] - q[2] - costs[i]) * q[i];

        [Bounds]
        void Caps(Span<double> lower, Span<double> upper) => upper.Fill(Cap);
    }

    [Qep(2)]
    sealed partial class Valley
    {
        [Objective]
        public double Height(Point x) => 100 * Math.Pow(x[1] - x[0] * x[0], 2) + Math.Pow(1 - x[0], 2);
    }

    [Qep(2, Lower = 0)]
    sealed partial class Entry
    {
        [Player(0)]
        double Entrant(Point x) => x[0] > 0 ? 5 + x[0] : 0;

        [Player(1, Maximize = true)]
        double Incumbent(Point x) => (2 - x[1] - x[0]) * x[1];
    }

    [Qep(1)]
    sealed partial class Hill
    {
        [Objective(Maximize = true)]
        double Height(Point x) => (4 - x[0]) * x[0];
    }

    [Qep(1000)]
    sealed partial class Ones
    {
        [Operator]
        double Gap(Point x, int i) => x[i] - 1;
    }

    [Qep(1)]
    sealed partial class Logarithm
    {
        [Objective]
        double Cost(Point x) => x[0] - Math.Log(x[0]);
    }

    [Qep(1)]
    sealed partial class TwoWells
    {
        [Objective]
        double Cost(Point x) => Math.Pow(x[0] * x[0] - 1, 2);
    }
}
