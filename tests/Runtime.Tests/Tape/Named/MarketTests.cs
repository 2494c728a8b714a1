using QepGen.Problems;

namespace QepGen.Tests.Tape.Named;

/// <summary>Who chooses each member, and conditions alone and beside other goals.</summary>
public partial class MarketTests
{
    [Fact]
    public void Conditions_take_the_keys_of_ragged_members_in_any_order_of_declaration()
    {
        Solver<Ragged> solver = new Paired().CreateSolver();
        Solution<Ragged> solution = solver.Solve();
        Near.Equal([7, 1, 2, 3, 0, 1, 10, 11], solution.X);
        Assert.Equal("Stocks(ab, 1)", solver.System.Names.GoalOf(3));
        Assert.True(solver.Verify(solution).IsEquilibrium);
    }

    [Fact]
    public void With_conditions_alone_a_constraint_binds_every_variable()
    {
        // F = x − (3, 1) projects that point on the half-plane.
        Solution<Market> solution = new Projected().Solve();
        Near.Equal([2, 0, 1], [.. solution.X, solution.MultiplierOf("Total")]);
    }

    [Fact]
    public void An_objective_takes_the_price_as_given_and_a_constraint_binds_only_it()
    {
        // The firm would supply q = p, but may earn at most 16. With q = 10 − p, that leaves p = 8, and p − q = λp.
        Solver<Market> solver = new PriceTaker().CreateSolver();
        Solution<Market> solution = solver.Solve(new Market(2.5, 7));
        Near.Equal([2, 8, 0.75], [.. solution.X, solution.MultiplierOf("Revenue")]);
        Assert.True(solver.Verify(solution).IsEquilibrium);
        Assert.Equal(0, Near.Allocated(() => solver.Resolve(solution)));

        // pq = R and q = 10 − p give dp/dR = 1 / (10 − 2p).
        Near.Equal([1.0 / 6, -1.0 / 6], solver.Sensitivity(solution, nameof(PriceTaker.Cap)).X);

        // The firm's reply to a price of 9 is right, but the market does not clear.
        solution.X[0] = 16.0 / 9;
        solution.X[1] = 9;
        Assert.False(solver.Verify(solution).IsEquilibrium);
    }

    [Fact]
    public void A_comparison_that_a_bound_leaves_false_is_named()
    {
        ProblemNames names = new PriceTaker().CreateSolver().System.Names;
        Assert.Equal("Clears", names.UnmetCondition(1, field: -1, tolerance: 1e-8));
        Assert.Null(names.UnmetCondition(1, field: 1, tolerance: 1e-8));
        Assert.Null(names.UnmetCondition(0, field: -1, tolerance: 1e-8));
    }

    [Fact]
    public void Owners_are_read_at_each_solve()
    {
        // With the price 12 − total and the cost q² a plant, one firm's plants make 12/8 each, and three firms' 12/6.
        string[] owners = ["a", "a", "a"];
        Solver<Fleet> solver = new Firms(["a", "b", "c"], owners).CreateSolver();
        Solution<Fleet> solution = solver.Solve();
        Near.Equal([1.5, 1.5, 1.5], solution.X);
        Assert.Equal(0, Near.Allocated(() => solver.Resolve(solution)));

        owners[1] = "b";
        owners[2] = "c";
        Near.Equal([2, 2, 2], solver.Solve().X);
    }

    [Fact]
    public void A_variable_that_nobody_or_two_choose_is_named()
    {
        Assert.Contains(
            "Output[1] is chosen by no player",
            Assert.Throws<ArgumentException>(() => new Firms(["a"], ["a", "z"]).CreateSolver()).Message
        );
        Assert.Contains(
            "x[1, 0] is chosen by both Early(1) and Late(1)",
            Assert.Throws<ArgumentException>(() => new TwoFamilies([1, 2]).CreateSolver()).Message
        );
        Near.Equal([1, 1, 1, 1, 2, 2], new TwoFamilies([2]).Solve().X);
    }

    [Fact]
    public void A_typed_parameter_is_followed_through_the_methods_and_the_bounds()
    {
        var model = new Costed();
        Solver<Market> solver = model.CreateSolver();
        Solution<Market> solution = solver.Solve();
        Near.Equal([3, 2], solution.X);
        Near.Equal(
            [0, 0, 1, 0, 0, 2],
            [.. Enumerable.Range(0, 3).SelectMany(k => solver.Sensitivity(solution, "Data", k).X)]
        );
    }

    [Fact]
    public void A_parameter_whose_numbers_are_also_read_another_way_is_refused()
    {
        var model = new Costed();
        model.Other = model.Data.Targets["a"];
        Solver<Market> solver = model.CreateSolver();
        Assert.Contains(
            "Other",
            Assert.Throws<InvalidOperationException>(() => solver.Sensitivity(solver.Solve(), "Data")).Message
        );
    }

    sealed record Ragged(double Level, Dictionary<string, List<double>> Stock, double[,] Grid);

    [Qep]
    sealed partial class Paired
    {
        [Variables]
        static Ragged Start() =>
            new(
                0,
                new()
                {
                    ["a"] = [0],
                    [""] = [],
                    ["ab"] = [0, 0],
                },
                new double[2, 2]
            );

        [Condition(nameof(Ragged.Grid))]
        static double Cells(Ragged x, int row, int column) => x.Grid[row, column] - 10 * row - column;

        [Condition(nameof(Ragged.Stock))]
        static bool Stocks(Ragged x, string key, int t) =>
            t == 0 ? x.Stock[key][0] == key.Length : x.Stock[key][t - 1] + 1 <= x.Stock[key][t];

        [Condition(nameof(Ragged.Level))]
        static bool Levels(Ragged x) => x.Level >= 7;
    }

    record struct Market(double Quantity, double Price);

    [Qep]
    sealed partial class Projected
    {
        [Condition(nameof(Market.Quantity))]
        static double First(Market x) => x.Quantity - 3;

        [Condition(nameof(Market.Price))]
        static double Second(Market x) => x.Price - 1;

        [Constraint]
        static bool Total(Market x) => x.Quantity + x.Price <= 2;
    }

    [Qep(Lower = 0)]
    sealed partial class PriceTaker
    {
        [Parameter]
        public double Cap { get; set; } = 16;

        [Objective(Maximize = true)]
        static double Profit(Market x) => x.Price * x.Quantity - x.Quantity * x.Quantity / 2;

        [Constraint]
        bool Revenue(Market x) => x.Price * x.Quantity <= Cap;

        [Condition(nameof(Market.Price))]
        static bool Clears(Market x) => x.Quantity >= 10 - x.Price;
    }

    sealed record Fleet(double[] Output);

    [Qep(Lower = 0)]
    sealed partial class Firms(string[] firms, string[] owners)
    {
        [Variables]
        Fleet Start() => new(new double[owners.Length]);

        string OwnerOf(int plant) => owners[plant];

        [Players(nameof(firms), Maximize = true), Chooses(nameof(Fleet.Output), Owner = nameof(OwnerOf))]
        double Profit(Fleet x, string firm) =>
            x.Output.Select((q, plant) => owners[plant] == firm ? (12 - x.Output.Sum() - q) * q : 0).Sum();
    }

    [Qep]
    sealed partial class TwoFamilies(int[] late)
    {
        [Variables]
        static double[,] Start() => new double[3, 2];

        [Players(2)]
        static double Early(double[,] x, int i) => Math.Pow(x[i, 0] - 1, 2) + Math.Pow(x[i, 1] - 1, 2);

        [Players(nameof(late))]
        static double Late(double[,] x, int i) => Math.Pow(x[i, 0] - 2, 2) + Math.Pow(x[i, 1] - 2, 2);
    }

    sealed record Settings(Dictionary<string, double[]> Targets, double Cap);

    [Qep]
    sealed partial class Costed
    {
        [Parameter]
        public Settings Data { get; } = new(new() { ["a"] = [0, 3] }, 1);

        public double[] Other { get; set; } = [0];

        [Bounds]
        void Limits(ref Market lower, ref Market upper) => upper.Price = 2 * Data.Cap;

        [Objective]
        double Cost(Market x) => Math.Pow(x.Quantity - Data.Targets["a"][1] - Other[0], 2) - x.Price;
    }
}
