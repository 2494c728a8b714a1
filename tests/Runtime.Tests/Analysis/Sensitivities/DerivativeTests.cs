using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Sensitivities;

public partial class DerivativeTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(5000)]
    public void A_market_answers_a_tax_and_one_cost_as_in_closed_form(int firms)
    {
        // (1 + 1/n) qᵢ = Demand − mean − costᵢ − Tax.
        Solver solver = new Oligopoly(firms).CreateSolver();
        Solution solution = solver.Solved();
        double own = 1 + 1.0 / firms;
        double mean = -1 / (1 + own);
        Sensitivity tax = solver.Sensitivity(solution, nameof(Oligopoly.Tax));
        Assert.False(tax.IsDegenerate, tax.Message);
        Near.Equal([.. Enumerable.Repeat(mean, firms), 0], [.. tax.X, .. tax.Multipliers], 1e-11);

        Sensitivity cost = solver.Sensitivity(solution, nameof(Oligopoly.Costs), 2);
        Near.Equal(
            [.. Enumerable.Range(0, firms).Select(i => (-mean / firms - (i == 2 ? 1 : 0)) / own)],
            cost.X,
            1e-11
        );
        Assert.Contains("x[2]", cost.Message);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5000)]
    public void A_binding_cap_passes_a_tax_to_its_multiplier(int firms)
    {
        Solver solver = new Oligopoly(firms) { Cap = 2 }.CreateSolver();
        Solution solution = solver.Solved();
        Sensitivity tax = solver.Sensitivity(solution, nameof(Oligopoly.Tax));
        Sensitivity cap = solver.Sensitivity(solution, nameof(Oligopoly.Cap));
        Near.Equal([.. new double[firms], -firms], [.. tax.X, .. tax.Multipliers], 1e-10);
        Near.Equal([.. Enumerable.Repeat(1.0, firms), -2.0 * firms - 1], [.. cap.X, .. cap.Multipliers], 1e-10);
    }

    [Fact]
    public void A_parameter_is_followed_into_a_formula_that_players_share()
    {
        var game = new Zones(40);
        Compare(game.CreateSolver(new() { Tolerance = 1e-12 }), nameof(game.Steepness), 1, change =>
            game.Steepness[1] += change
        );
    }

    [Theory]
    [InlineData(4)]
    [InlineData(100)]
    public void A_shared_formula_that_is_not_finite_does_no_harm_in_a_branch_not_taken(int players)
    {
        Solver solver = new Shortage(players).CreateSolver();
        Near.Equal([.. Enumerable.Repeat(1.0, players)], solver.Sensitivity(solver.Solved(), nameof(Shortage.Wish)).X);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(120)]
    public void A_game_with_every_path_to_a_parameter_agrees_with_solving_again(int players)
    {
        var game = new Tangled(players);
        Solver solver = game.CreateSolver(new() { Tolerance = 1e-12 });
        Compare(solver, nameof(game.Rate), 0, change => game.Rate += change);
        Compare(solver, nameof(game.Power), 0, change => game.Power += change);
        Compare(solver, nameof(Tangled.Shared), 0, change => game.Shared += change);
        for (int k = 0; k < 3; k++)
            Compare(solver, nameof(game.Weights), k, change => game.Weights[k] += change);
    }

    [Fact]
    public void A_quasi_equilibrium_problem_agrees_with_solving_again()
    {
        var model = new MovingEllipse();
        Solver solver = model.CreateSolver(new() { Tolerance = 1e-12 });
        Compare(solver, nameof(model.Drift), 0, change => model.Drift += change);
        Compare(solver, nameof(model.Target), 1, change => model.Target[1] += change);
    }

    [Fact]
    public void An_operator_with_bounds_agrees_with_solving_again()
    {
        var model = new Sagging(300);
        Compare(model.CreateSolver(new() { Tolerance = 1e-12 }), nameof(model.Load), 0, change => model.Load += change);
    }

    [Theory]
    [InlineData(1e-10, 1.0)]
    [InlineData(1e10, 1.0)]
    [InlineData(1.0, 1e-10)]
    [InlineData(1.0, 1e10)]
    [InlineData(1e8, 1e-8)]
    public void Factors_on_the_goal_and_the_row_do_not_look_degenerate(double goal, double row)
    {
        Solver solver = new Scaled(goal, row).CreateSolver();
        Sensitivity result = solver.Sensitivity(solver.Solved(), nameof(Scaled.Limit));
        Assert.False(result.IsDegenerate, result.Message);
        Near.Equal([0.5, 0.5, -1], [.. result.X, result.Multipliers[0] * row / goal]);
    }

    [Fact]
    public void A_loose_solve_still_gives_the_derivative_at_the_exact_solution()
    {
        Solver solver = new Scaled(1, 1).CreateSolver(SolverOptions.Paper);
        Solution solution = solver.Solved();
        double[] before = [.. solution.X];
        Near.Equal([0.5, 0.5], solver.Sensitivity(solution, nameof(Scaled.Limit)).X, 1e-12);
        Assert.Equal(before, solution.X);
    }

    static void Compare(Solver solver, string parameter, int index, Action<double> move)
    {
        const double Step = 1e-5;
        Solution solution = solver.Solved();
        Sensitivity exact = solver.Sensitivity(solution, parameter, index);
        double[] above = Moved(Step);
        double[] below = Moved(-2 * Step);
        move(Step);
        Assert.Contains(exact.X, entry => Math.Abs(entry) > 1e-4);
        Near.Equal([.. above.Zip(below, (a, b) => (a - b) / (2 * Step))], [.. exact.X, .. exact.Multipliers], 1e-5);

        double[] Moved(double change)
        {
            move(change);
            solver.Resolve(solution);
            return [.. solution.X, .. solution.Multipliers];
        }
    }

    [Qep(nameof(Size), Lower = 0.01)]
    sealed partial class Tangled(int players)
    {
        [Parameter]
        public double Rate = 0.3;

        [Parameter]
        public readonly double[] Weights = [1, 1.5, 2];

        [Parameter]
        public double Power { get; set; } = 2.5;

        [Parameter]
        public double Shared { get; set; } = 0.9;

        int Players => players;
        int Size => 2 * players;
        double Discount => 1 / (1 + Rate);

        static Range Pair(int i) => (2 * i)..(2 * i + 2);

        static double Effort(double work, double power) => Math.Pow(work, power) / power;

        [Aggregate(2)]
        double Level(Point x, int period)
        {
            double sum = 0;
            for (int i = 0; i < players; i++)
                sum += Weights[i % 3] * x[2 * i + period];
            return sum / players * (period == 0 ? 1 : Discount);
        }

        [Players(nameof(Players), Owns = nameof(Pair))]
        double Cost(Point x, int i)
        {
            double cost = 0;
            double worth = 1;
            for (int period = 0; period < 2; period++)
            {
                cost += worth * (Effort(x[2 * i + period], Power) - x[2 * i + period] * 4 / (1 + Level(x, period)));
                worth *= Discount;
            }
            foreach (double weight in Weights)
                cost += 0.01 * weight * x[2 * i];
            return cost;
        }

        [Constraint]
        bool Crowd(Point x) => Level(x, 0) <= Shared;

        [Constraint(nameof(Players), Of = nameof(Cost))]
        bool Budget(Point x, int i) => x[2 * i + 1] * Math.Exp(Rate * x[2 * i]) <= 1 + i % 2;
    }

    [Qep(2)]
    sealed partial class MovingEllipse
    {
        [Parameter]
        public double Drift = 0.4;

        [Parameter]
        public double[] Target = [3, 4];

        [Bifunction]
        double F(Point x, Point y) =>
            (x[0] + 0.5 * y[0] - Target[0]) * (y[0] - x[0]) + (x[1] - x[0] - Target[1]) * (y[1] - x[1]);

        [Constraint(Kept = true)]
        double Ellipse(Point x, Point y) => Math.Pow(y[0] - Drift * x[1], 2) + 2 * Math.Pow(y[1] - Drift * x[0], 2) - 1;
    }

    [Qep(nameof(Size), Lower = -0.7)]
    sealed partial class Sagging(int size)
    {
        [Parameter]
        public double Load = 0.1;

        int Size => size;

        [Operator]
        double Force(Point u, int k) =>
            2 * u[k] - (k > 0 ? u[k - 1] : 0) - (k + 1 < size ? u[k + 1] : 0) + Load * Math.Exp(Load * u[k]);
    }

    [Qep(nameof(Size))]
    sealed partial class Zones(int size)
    {
        [Parameter]
        public double[] Steepness = [0.3, 0.1];

        int Size => size;

        [Aggregate(2)]
        double Use(Point x, int zone)
        {
            double use = 0;
            for (int i = zone; i < size; i += 2)
                use += x[i];
            return use / size;
        }

        [Players(nameof(Size))]
        double Cost(Point x, int i) => x[i] * (x[i] - 3 + Math.Exp(Steepness[i % 2] * Use(x, i % 2)));
    }

    // Supply always exceeds demand, so each player gets its wish.
    [Qep(nameof(Size), Lower = 0, Upper = 4)]
    sealed partial class Shortage(int size)
    {
        [Parameter]
        public double Wish = 1;

        int Size => size;

        [Aggregate(2)]
        double Demand(Point x, int zone) => Mean(x, zone);

        [Aggregate(2)]
        double Supply(Point x, int zone) => 5 + Mean(x, 1 - zone);

        [Players(nameof(Size))]
        double Cost(Point x, int i) =>
            Math.Cosh(x[i] - Wish)
            + (Demand(x, i % 2) - Supply(x, i % 2) is > 0 and double gap ? x[i] * Math.Pow(gap, 1.5) : 0);

        double Mean(Point x, int zone)
        {
            double sum = 0;
            for (int i = zone; i < size; i += 2)
                sum += x[i];
            return sum / size;
        }
    }

    [Qep(2)]
    sealed partial class Scaled(double goal, double row)
    {
        [Parameter]
        public double Limit = 1;

        [Objective]
        double Distance(Point x) => goal * (Math.Pow(x[0] - 5, 2) + Math.Pow(x[1] - 3, 2));

        [Constraint]
        double Sum(Point x) => row * (x[0] + x[1] - Limit);
    }
}
