using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Sensitivities;

public partial class GradientTests
{
    const double Unknown = double.NaN;

    [Theory]
    [InlineData(3)]
    [InlineData(10_000)]
    public void The_gradient_by_all_costs_of_a_market_has_its_closed_form(int firms)
    {
        // (1 + 1/n) qᵢ = Demand − mean − costᵢ − Tax.
        var market = new Oligopoly(firms);
        Solver solver = market.CreateSolver();
        Solution solution = solver.Solved();
        double[] weights = [.. Enumerable.Range(0, firms).Select(i => Math.Cos(i))];
        double own = 1 + 1.0 / firms;
        double throughMean = weights.Average() / (1 + own);

        long before = market.Reads;
        double[] gradient = solver.Gradient(solution, weights, nameof(market.Costs));
        Near.Equal([.. weights.Select(weight => (throughMean - weight) / own)], gradient, 1e-10);
        Near.Equal([-firms * throughMean], solver.Gradient(solution, weights, nameof(market.Tax)), 1e-10);

        // One pass over the model reads the data a few times for each firm, so this is no pass for each cost.
        Assert.InRange(market.Reads - before, 1, 1000L * firms);
    }

    [Fact]
    public void Gradients_are_those_of_the_natural_units()
    {
        var random = new Random(4);
        for (int trial = 0; trial < 30; trial++)
        {
            var program = new PlantedProgram(random, decades: trial * 0.3);
            Solver solver = program.CreateSolver();
            double[] weights = [.. program.Units.Select(_ => random.NextDouble() - 0.5)];
            double[] expected =
            [
                .. program.Shifts.Select(
                    (_, shift) => program.Derivative(shift).Zip(weights, (slope, weight) => slope * weight).Sum()
                ),
            ];
            double[] inUnits = [.. weights.Zip(program.Units, (weight, unit) => weight / unit)];
            Near.Equal(expected, solver.Gradient(program.Place(solver, _ => 1), inUnits, nameof(program.Shifts)));
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(150)]
    public void A_game_that_is_not_symmetric_agrees_with_forward_sensitivities_and_with_differences(int players)
    {
        var game = new Rivals(players);
        Solver solver = game.CreateSolver(new() { Tolerance = 1e-12 });
        Solution solution = solver.Solved();
        double[] weights = [.. Enumerable.Range(0, players).Select(i => 1 + Math.Sin(i))];
        Assert.Contains(solution.X.Select((x, i) => x == game.Capacity[i] / 2), isOnBound => isOnBound);
        Assert.True(solution.Multipliers[0] > 0);

        foreach (
            (string name, double[] values) in new[]
            {
                (nameof(game.Appeal), game.Appeal),
                (nameof(game.Capacity), game.Capacity),
            }
        )
        {
            double[] gradient = solver.Gradient(solution, weights, name);
            for (int k = 0; k < 5; k++)
            {
                const double Step = 1e-5;
                Assert.Equal(Dot(solver.Sensitivity(solution, name, k).X), gradient[k], 1e-9);
                Assert.Equal((SumAt(values, k, Step) - SumAt(values, k, -Step)) / (2 * Step), gradient[k], 1e-5);
            }
        }

        double Dot(double[] x) => x.Zip(weights, (value, weight) => value * weight).Sum();

        double SumAt(double[] values, int k, double change)
        {
            double before = values[k];
            values[k] += change;
            double sum = Dot(solver.Solved(solution.X).X);
            values[k] = before;
            return sum;
        }
    }

    /// <summary>Two classes share two roads, whose times are 10 + 2v + toll and 15 + v. The third road takes 99, and is not used.</summary>
    [Theory]
    [InlineData(2)]
    [InlineData(0)]
    [InlineData(14 / 3.0)]
    public void Volumes_have_derivatives_wherever_the_flows_are_among_their_equilibria(double firstClassOnFirstRoad)
    {
        const double First = 14 / 3.0;
        double a = firstClassOnFirstRoad;
        Solver solver = new Roads().CreateSolver();
        Solution solution = solver.Solved();
        new[] { a, 5 - a, 0, First - a, 5 - First + a, 0 }.CopyTo(solution.X, 3);

        Sensitivity byToll = solver.Sensitivity(solution, nameof(Roads.Tolls), 0);
        Near.Equal([-1 / 3.0, 1 / 3.0, 0, Unknown, Unknown, 0, Unknown, Unknown, 0], byToll.X);
        Near.Equal([1 / 3.0, 1 / 3.0], byToll.Multipliers[3..]);
        Near.Equal([-1 / 3.0, 1 / 3.0, 0], solver.Gradient(solution, [1, 0, 0, 0, 0, 0, 0, 0, 0], nameof(Roads.Tolls)));

        // The sum of two flows is a volume, while one flow is not determined.
        Near.Equal([-1 / 3.0, 1 / 3.0, 0], solver.Gradient(solution, [0, 0, 0, 1, 0, 0, 1, 0, 0], nameof(Roads.Tolls)));
        Near.Equal(
            [Unknown, Unknown, Unknown],
            solver.Gradient(solution, [0, 0, 0, 1, 0, 0, 0, 0, 0], nameof(Roads.Tolls))
        );
    }

    [Fact]
    public void Only_the_elements_that_meet_a_kink_or_a_jump_are_NaN()
    {
        Solver solver = new Corners().CreateSolver();
        Solution solution = solver.Solved();
        Near.Equal([Unknown, Unknown, 3, 0], solver.Gradient(solution, [1, 1, 3, 1], nameof(Corners.Levels)));
        Near.Equal([0, 0, 3, 0], solver.Gradient(solution, [0, 0, 3, 1], nameof(Corners.Levels)));

        solver = new Corners { Levels = [2, 2, 2, 5] }.CreateSolver();
        Near.Equal([1, 1, 3, Unknown], solver.Gradient(solver.Solved(), [1, 1, 3, 1], nameof(Corners.Levels)));
    }

    [Theory]
    [InlineData("own", 3, 1, 0)]
    [InlineData("product", 3, 4, 3)]
    [InlineData("root", 9, 1 / 6.0, 0)]
    [InlineData("least", 4, Unknown, Unknown)]
    [InlineData("least", 4.001, 0, 1)]
    [InlineData("offset", 1e-9, 1, 0)]
    public void A_bound_is_followed_where_it_is_smooth(string form, double first, double byFirst, double bySecond)
    {
        double[] limits = [first, 4];
        Solver solver = new Limited(form) { Limits = limits }.CreateSolver();
        Solution solution = solver.Solved();
        Near.Equal([byFirst, byFirst / 2], solver.Sensitivity(solution, nameof(Limited.Limits), 0).X, 1e-6);
        Near.Equal([2 * byFirst, 2 * bySecond], solver.Gradient(solution, [1, 2], nameof(Limited.Limits)), 1e-6);
        Assert.Equal([first, 4], limits);
    }

    [Fact]
    public void The_kept_factors_follow_the_data_and_survive_other_work()
    {
        var market = new Oligopoly(3);
        Solver solver = market.CreateSolver();
        Solution free = solver.Solved();
        Near.Equal([-9 / 7.0], solver.Gradient(free, [1, 1, 1], nameof(market.Tax)));

        market.Cap = 2;
        Assert.Throws<InvalidOperationException>(() => solver.Gradient(free, [1, 1, 1], nameof(market.Tax)));
        Near.Equal([0], solver.Gradient(solver.Solved(), [1, 1, 1], nameof(market.Tax)));

        market.Cap = 100;
        Near.Equal([-9 / 7.0], solver.Gradient(free, [1, 1, 1], nameof(market.Tax)));
        solver.FindAll(3);
        Near.Equal([-9 / 7.0], solver.Gradient(free, [1, 1, 1], nameof(market.Tax)));
        Assert.Contains(
            "weights",
            Assert.Throws<ArgumentException>(() => solver.Gradient(free, [1], nameof(market.Tax))).Message
        );
    }

    [Qep(nameof(Players), Lower = 0)]
    sealed partial class Rivals(int players)
    {
        [Parameter]
        public readonly double[] Appeal = [.. Enumerable.Range(0, players).Select(i => 1 + i % 3 / 4.0)];

        [Parameter]
        public double[] Capacity { get; } = [.. Enumerable.Range(0, players).Select(i => i % 4 == 1 ? 0.5 : 20)];

        int Players => players;

        [Aggregate]
        double Crowding(Point x)
        {
            double sum = 0;
            for (int i = 0; i < players; i++)
                sum += Appeal[i] * x[i];
            return sum / players;
        }

        [Players(nameof(Players))]
        double Cost(Point x, int i) =>
            Math.Cosh(x[i] - 2 * Appeal[i]) + x[i] * (0.2 * x[(i + 1) % players] + Math.Exp(Crowding(x)) / 10);

        [Constraint]
        bool Limit(Point x) => Crowding(x) <= 1;

        [Bounds]
        void Box(Span<double> lower, Span<double> upper)
        {
            for (int i = 0; i < players; i++)
                upper[i] = Capacity[i] / 2;
        }
    }

    /// <summary>The volumes, then the flows of each class.</summary>
    [Qep(9, Lower = 0)]
    sealed partial class Roads
    {
        [Parameter]
        public double[] Tolls = [1, 0, 0];

        readonly double[] freeTimes = [10, 15, 99];
        readonly double[] congestion = [2, 1, 1];

        [Operator]
        double Time(Point x, int i) => i < 3 ? freeTimes[i] + congestion[i] * x[i] + Tolls[i] : 0;

        [Constraint(3)]
        bool Volume(Point x, int road) => x[3 + road] + x[6 + road] == x[road];

        [Constraint(2)]
        bool Trips(Point x, int k) => 5 == x[3 + 3 * k] + x[4 + 3 * k] + x[5 + 3 * k];
    }

    [Qep(4, Lower = 0)]
    sealed partial class Corners
    {
        [Parameter]
        public double[] Levels = [0, 1, 2, 3];

        [Operator]
        void Excess(Point x, Span<double> f)
        {
            f[0] = x[0] - Levels[0];
            f[1] = x[1] - Math.Max(Levels[1], 1);
            f[2] = x[2] - Levels[2];
            f[3] = x[3] - (Levels[3] >= 5 ? 2 : 1);
        }
    }

    /// <summary>The first variable is on its upper bound, and the second is half of it.</summary>
    [Qep(2)]
    sealed partial class Limited(string form)
    {
        [Parameter]
        public double[] Limits { get; init; }

        [Operator]
        double Excess(Point x, int i) => i == 0 ? x[0] - 100 : 2 * x[1] - x[0];

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) =>
            upper[0] = form switch
            {
                "own" => Limits[0],
                "product" => Limits[0] * Limits[1],
                "root" => Math.Sqrt(Limits[0]),
                "least" => Math.Min(Limits[0], Limits[1]),
                _ => 0.01 + Limits[0],
            };
    }
}
