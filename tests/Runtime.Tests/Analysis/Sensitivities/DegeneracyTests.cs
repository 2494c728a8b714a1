using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Sensitivities;

public partial class DegeneracyTests
{
    const double Unknown = double.NaN;

    [Theory]
    [InlineData(-3.0)]
    [InlineData(1.0)]
    [InlineData(4.0)]
    public void A_row_that_is_about_to_bind_makes_a_kink_in_what_it_reaches(double start)
    {
        Solver solver = new Touching().CreateSolver();
        Sensitivity result = solver.Sensitivity(solver.Solved(start, start), nameof(Touching.First));
        Assert.True(result.IsDegenerate);
        Near.Equal([Unknown, 0, Unknown], [.. result.X, .. result.Multipliers]);
        Assert.Contains("Ceiling is active with a multiplier of 0", result.Message);
    }

    [Fact]
    public void A_kink_that_the_parameter_does_not_reach_leaves_the_derivative()
    {
        Solver solver = new Touching().CreateSolver();
        Sensitivity result = solver.Sensitivity(solver.Solved(), nameof(Touching.Second));
        Assert.True(result.IsDegenerate);
        Near.Equal([0, 1, 0], [.. result.X, .. result.Multipliers]);
    }

    [Theory]
    [InlineData(-1e-5, 1)]
    [InlineData(1e-5, 0)]
    public void Beside_a_kink_the_derivative_is_that_of_its_side(double offset, double expected)
    {
        Solver solver = new Touching { First = 1 + offset }.CreateSolver();
        Near.Equal([expected, 0], solver.Sensitivity(solver.Solved(), nameof(Touching.First)).X);
    }

    [Theory]
    [InlineData(-1e-5, 1)]
    [InlineData(1e-5, 0)]
    public void A_loose_solve_beside_a_kink_does_not_take_the_wrong_side(double offset, double expected)
    {
        Solver solver = new Touching { First = 1 + offset }.CreateSolver(SolverOptions.Paper);
        Solution solution = solver.Solve([1 - 2 * offset, 2], [offset < 0 ? 4e-5 : 0]);
        Near.Equal([expected, 0], solver.Sensitivity(solution, nameof(Touching.First)).X);
    }

    [Fact]
    public void A_bound_that_is_about_to_bind_makes_a_kink()
    {
        Solver solver = new Root(1) { Level = 0 }.CreateSolver();
        Sensitivity result = solver.Sensitivity(solver.Solved(1), nameof(Root.Level));
        Near.Equal([Unknown], result.X);
        Assert.Contains("x[0] is on a bound", result.Message);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void An_infinite_derivative_is_not_given_as_a_large_number(int power)
    {
        Solver solver = new Root(power) { Level = 0, Floor = double.NegativeInfinity }.CreateSolver();
        var solution = new Solution(solver.System) { Status = SolveStatus.Solved };

        // A solve may end at any distance from a multiple root that the tolerance allows.
        foreach (double x in new[] { 1e-4, 1e-9, 1e-30, 1e-200, 0 })
        {
            solution.X[0] = x;
            Sensitivity result = solver.Sensitivity(solution, nameof(Root.Level));
            Assert.True(result.IsDegenerate);
            Near.Equal([Unknown], result.X);
        }
    }

    [Fact]
    public void A_continuum_of_solutions_has_no_derivative()
    {
        Solver solver = new Valley().CreateSolver();
        Sensitivity result = solver.Sensitivity(solver.Solved(), nameof(Valley.Sum));
        Near.Equal([Unknown, Unknown], result.X);
        Assert.Contains("not unique", result.Message);
    }

    [Fact]
    public void Redundant_rows_leave_the_derivative_of_the_point_but_not_of_their_multipliers()
    {
        Solver solver = new Repeated().CreateSolver();
        Sensitivity result = solver.Sensitivity(solver.Solved(), nameof(Repeated.Both));
        Assert.True(result.IsDegenerate);
        Near.Equal([0.5, 0.5, Unknown, Unknown], [.. result.X, .. result.Multipliers]);
    }

    [Fact]
    public void Redundant_rows_that_the_parameter_pulls_apart_have_no_derivative()
    {
        Solver solver = new Repeated().CreateSolver();
        Near.Equal([Unknown, Unknown], solver.Sensitivity(solver.Solved(), nameof(Repeated.One)).X);
    }

    [Fact]
    public void A_solution_on_a_kink_of_the_model_has_no_derivative()
    {
        // x = Level above 0 and Level / 3 below.
        Solver solver = new Bent().CreateSolver();
        Near.Equal([Unknown], solver.Sensitivity(solver.Solved(), nameof(Bent.Level)).X);
    }

    [Theory]
    [InlineData("corner", 0, Unknown)]
    [InlineData("corner", 1e-7, 1)]
    [InlineData("corner", -1e-7, 0)]
    [InlineData("bracket", 5000, Unknown)]
    [InlineData("bracket", 5001, 0.5)]
    [InlineData("step", 3, Unknown)]
    [InlineData("step", 4, 0)]
    [InlineData("stiffer", 0, Unknown)]
    [InlineData("stiffer", 1, 0.5)]
    [InlineData("smooth", 0, 0)]
    [InlineData("steep", 1, 1e6)]
    public void A_branch_on_the_parameter_leaves_a_derivative_only_where_the_answer_is_smooth(
        string form,
        double rate,
        double expected
    )
    {
        Solver solver = new Tariff(form) { Rates = [0, rate] }.CreateSolver();
        Near.Equal([expected], solver.Sensitivity(solver.Solved(), nameof(Tariff.Rates), 1).X);
    }

    [Fact]
    public void The_end_of_a_segment_of_equilibria_has_no_derivative()
    {
        // Every split of the road in which neither takes more than its wish is an equilibrium. Here the second has its wish.
        Solver solver = new SharedRoad().CreateSolver();
        Solution solution = solver.Solve([0.25, 0.75], [1.5, 0]);
        Near.Equal([0.25, 0.75], solution.X);
        Sensitivity result = solver.Sensitivity(solution, nameof(SharedRoad.Wish));
        Near.Equal([Unknown, Unknown], result.X);
        Assert.Contains("not unique", result.Message);
    }

    [Fact]
    public void A_flat_minimum_is_noticed_beside_a_far_flatter_one_that_a_row_holds()
    {
        // x[0] − 1 is the cube root of −Tilt / 4.
        Solver solver = new Flat().CreateSolver();
        Near.Equal([Unknown, Unknown, Unknown], solver.Sensitivity(solver.Solved(3, 2, 0), nameof(Flat.Tilt)).X);
    }

    [Qep(1)]
    sealed partial class Tariff(string form)
    {
        [Parameter]
        public double[] Rates = [];

        [Operator]
        double Excess(Point x, int i) =>
            Math.Abs(Rates[0])
            + form switch
            {
                "corner" => x[i] - Math.Max(Rates[1], 0),
                "bracket" => x[i] - (Rates[1] <= 5000 ? Rates[1] / 4 : Rates[1] / 2 - 1250),
                "step" => x[i] - (Rates[1] >= 3 ? 2 : 1),
                "stiffer" => (Rates[1] > 0 ? 2 : 1) * (x[i] - 1) - Rates[1],
                "smooth" => x[i] - Math.Pow(Math.Max(Rates[1], 0), 2),
                _ => x[i] - 1e6 * (Rates[1] - 1),
            };
    }

    [Qep(2)]
    sealed partial class SharedRoad
    {
        [Parameter]
        public double Wish = 0.75;

        [Player(0)]
        double First(Point x) => Math.Pow(x[0] - 1, 2);

        [Player(1)]
        double Second(Point x) => Math.Pow(x[1] - Wish, 2);

        [Constraint(Of = nameof(First)), Constraint(Of = nameof(Second))]
        bool Road(Point x) => x[0] + x[1] <= 1;
    }

    [Qep(3)]
    sealed partial class Flat
    {
        [Parameter]
        public double Tilt { get; set; }

        [Objective]
        double Cost(Point x) =>
            Math.Pow(x[0] - 1, 4) + Math.Pow(x[1] - 1, 6) + Math.Pow(x[2] - 1, 2) + Tilt * (x[0] + x[1]);

        [Constraint]
        bool Link(Point x) => 5 * x[1] + x[2] == 6;
    }

    [Qep(2)]
    sealed partial class Touching
    {
        [Parameter]
        public double First = 1;

        [Parameter]
        public double Second = 2;

        [Objective]
        double Distance(Point x) => Math.Pow(x[0] - First, 2) + Math.Pow(x[1] - Second, 2);

        [Constraint]
        bool Ceiling(Point x) => x[0] <= 1;
    }

    [Qep(1)]
    sealed partial class Root(int power)
    {
        [Parameter]
        public double Level;

        public double Floor { get; init; }

        [Operator]
        double Excess(Point x, int i) => Math.Pow(x[i], power) - Level;

        [Bounds]
        void Above(Span<double> lower, Span<double> upper) => lower[0] = Floor;
    }

    [Qep(2)]
    sealed partial class Valley
    {
        [Parameter]
        public double Sum = 1;

        [Objective]
        double Miss(Point x) => Math.Pow(x[0] + x[1] - Sum, 2);
    }

    [Qep(2)]
    sealed partial class Repeated
    {
        [Parameter]
        public double Both = 1;

        [Parameter]
        public double One { get; set; }

        [Objective]
        double Length(Point x) => x[0] * x[0] + x[1] * x[1];

        [Constraint]
        bool Twice(Point x) => x[0] + x[1] == Both && 2 * x[0] + 2 * x[1] == 2 * Both + One;
    }

    [Qep(1)]
    sealed partial class Bent
    {
        [Parameter]
        public double Level { get; set; }

        [Operator]
        double Excess(Point x, int i) => Math.Min(x[i], 3 * x[i]) - Level;
    }
}
