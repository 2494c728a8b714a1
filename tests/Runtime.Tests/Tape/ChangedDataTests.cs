using QepGen.Tests.Analysis;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Tape;

public partial class ChangedDataTests
{
    [Theory]
    [InlineData(3)]
    [InlineData(200)]
    public void New_values_are_seen_without_allocating(int size)
    {
        var model = new Linked(size);
        Solver solver = model.CreateSolver();
        Solution solution = solver.Solved();
        model.Stiffness = 4;
        model.Targets[1] = 6;
        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Resolve(solution);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Near.Equal([1, 1.5, .. Enumerable.Repeat(0.25, size - 2)], solution.X);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(200)]
    public void New_indices_and_branches_on_data_are_seen(int size)
    {
        var model = new Linked(size);
        Solver solver = model.CreateSolver();
        Solution solution = solver.Solved();
        model.Leaders[2] = 1;
        model.Targets[1] = 6;
        solver.Resolve(solution);
        Near.Equal([1, 3, 2], solution.X[..3]);
        model.Leaders[2] = 0;
        model.Pinned = 1;
        solver.Resolve(solution);
        Near.Equal([0.5, 1, 0.75], solution.X[..3]);
    }

    [Fact]
    public void A_new_count_asks_for_a_new_solver_and_the_old_count_serves_again()
    {
        var model = new Linked(3);
        Solver solver = model.CreateSolver();
        model.Size = 2;
        Assert.Contains(
            "(Size) changed from 3 to 2",
            Assert.Throws<InvalidOperationException>(() => solver.Solve()).Message
        );
        model.Size = 3;
        model.Pins = 2;
        Assert.Contains("create a new solver", Assert.Throws<InvalidOperationException>(() => solver.Solve()).Message);
        model.Pins = 1;
        Near.Equal([1, 0.5, 0.5], solver.Solved().X);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(-2)]
    public void An_index_outside_the_point_names_the_method(int index)
    {
        var model = new Linked(3);
        Solver solver = model.CreateSolver();
        model.Leaders[2] = index;
        string message = Assert.Throws<InvalidOperationException>(() => solver.Solve()).Message;
        Assert.Contains("Linked.Pull(2)", message);
        Assert.Contains("outside the 3 variables", message);
        model.Leaders[2] = 1;
        Near.Equal([1, 0.5, 0.75], solver.Solved().X);
    }

    [Theory]
    [InlineData("b", "Priced.Cost(1)")]
    [InlineData("floor", "Priced.Floors")]
    [InlineData("cap", "Priced.Cap")]
    public void An_exception_in_data_code_names_the_method_and_keeps_its_cause(string key, string place)
    {
        var model = new Priced();
        Solver solver = model.CreateSolver();
        model.Table.Remove(key, out double value);
        var error = Assert.Throws<InvalidOperationException>(() => solver.Solve());
        Assert.Contains(place, error.Message);
        Assert.IsType<KeyNotFoundException>(error.InnerException);

        model.Table[key] = value;
        Near.Equal([1, 2], solver.Solved().X);
    }

    [Theory]
    [InlineData(0, "First")]
    [InlineData(1, "Second")]
    [InlineData(2, "Floor")]
    [InlineData(3, "Ceiling")]
    public void Of_several_formulas_only_the_one_that_threw_is_named(int missing, string method)
    {
        var model = new Formulas();
        model.Table.Remove(missing);
        Assert.StartsWith(
            $"Formulas.{method} failed",
            Assert.Throws<InvalidOperationException>(() => model.Solve()).Message
        );
    }

    [Fact]
    public void Data_may_arrive_after_the_solver_was_created()
    {
        var model = new Linked(3) { Leaders = null! };
        Solver solver = model.CreateSolver();
        model.Leaders = [-1, -1, -1];
        Near.Equal([1, 0.5, 0.5], solver.Solved().X);
    }

    [Theory]
    [InlineData(new[] { 0, 2, 1, 3 }, "variable 1 is chosen by both Cost(0) and Cost(1)")]
    [InlineData(new[] { 0, 1, 2, 3 }, "variable 1 is chosen by no player")]
    public void Each_variable_needs_exactly_one_player(int[] ends, string expected)
    {
        var game = new Blocks { Ends = ends };
        Assert.Contains(expected, Assert.Throws<ArgumentException>(() => game.CreateSolver()).Message);
        game.Ends = [0, 1, 1, 3];
        Solver solver = game.CreateSolver();
        game.Ends = ends;
        Assert.Contains(expected, Assert.Throws<ArgumentException>(() => solver.Solve()).Message);
        Assert.Contains(expected, Assert.Throws<ArgumentException>(() => solver.Solve()).Message);
        game.Ends = [0, 2, 2, 3];
        Near.Equal([0, 0, 1], solver.Solved().X);
    }

    [Fact]
    public void A_block_outside_the_point_names_its_player() =>
        Assert.Contains(
            "Blocks.Cost(1)",
            Assert.Throws<InvalidOperationException>(() => new Blocks { Ends = [0, 1, 1, 4] }.Solve()).Message
        );

    [Fact]
    public void A_negative_count_is_named() =>
        Assert.Contains(
            "(Pins) is -1",
            Assert.Throws<ArgumentException>(() => new Linked(3) { Pins = -1 }.CreateSolver()).Message
        );

    [Fact]
    public void Counts_may_be_zero()
    {
        var withoutRows = new Linked(2) { Pins = 0 };
        Near.Equal([0.5, 0.5], withoutRows.CreateSolver().Solved().X);

        var empty = new Linked(0) { Pins = 0 };
        Assert.Empty(empty.CreateSolver().Solved().X);
    }

    /// <summary>Stiffness xᵢ = target + the leader's x, except that pinned variables are 1.</summary>
    [Qep(nameof(Size))]
    sealed partial class Linked(int size)
    {
        public int Size = size;
        public int Pins = 1;
        public int Pinned;
        public double Stiffness = 2;
        public double[] Targets = [.. Enumerable.Repeat(1.0, size)];
        public int[] Leaders = [.. Enumerable.Repeat(-1, size)];

        [Operator]
        double Pull(Point x, int i) => Stiffness * x[i] - Targets[i] - (Leaders[i] == -1 ? 0 : x[Leaders[i]]);

        [Constraint(nameof(Pins))]
        bool Pin(Point x, int k) => x[Pinned + k] == 1;
    }

    [Qep(2)]
    sealed partial class Priced
    {
        public Dictionary<string, double> Table { get; } =
            new()
            {
                ["a"] = 1,
                ["b"] = 2,
                ["floor"] = 0,
                ["cap"] = 9,
            };

        [Players(2)]
        double Cost(Point x, int i) => Math.Pow(x[i] - Table[i == 0 ? "a" : "b"], 2);

        [Constraint]
        bool Cap(Point x) => x[0] + x[1] <= Table["cap"];

        [Bounds]
        void Floors(Span<double> lower, Span<double> upper) => lower.Fill(Table["floor"]);
    }

    [Qep(2)]
    sealed partial class Formulas
    {
        public Dictionary<int, double> Table { get; } =
            new()
            {
                [0] = 1,
                [1] = 2,
                [2] = -9,
                [3] = 9,
            };

        [Player(0)]
        double First(Point x) => Math.Cosh(x[0] - Table[0]);

        [Player(1)]
        double Second(Point x) => x[1] * x[1] + Table[1];

        [Constraint]
        bool Floor(Point x) => x[0] >= Table[2];

        [Constraint]
        bool Ceiling(Point x) => x[1] <= Table[3];
    }

    [Qep(3)]
    sealed partial class Blocks
    {
        public int[] Ends = [];

        Range Block(int i) => Ends[2 * i]..Ends[2 * i + 1];

        [Players(2, Owns = nameof(Block))]
        double Cost(Point x, int i) => Math.Pow(x[0] - i, 2) + Math.Pow(x[1] - i, 2) + Math.Pow(x[2] - i, 2);
    }
}
