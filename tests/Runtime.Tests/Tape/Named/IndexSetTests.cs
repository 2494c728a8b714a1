using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Tape.Named;

/// <summary>Counts that name collections, on a flat span.</summary>
public partial class IndexSetTests
{
    static readonly Plant Coal = new("coal", 0, 1);
    static readonly Plant Gas = new("gas", 1, 2);

    [Fact]
    public void A_method_takes_the_elements_and_an_aggregate_is_found_by_them()
    {
        // Each x wants to be 10 and is held at Size + hour / 2, so 2(x − 10) + 2λ = 0.
        Solution solution = new Capped([Coal, Gas], 2).Solve();
        Near.Equal([1, 1.5, 2, 2.5], solution.X);
        Near.Equal([7.5, 8.5], [solution.MultiplierOf("Cap", Gas, 1), solution.MultiplierOf("Cap", Coal, 1)]);
        Near.Equal([0], [solution.MultiplierOf("Pool", "north", 2)]);
    }

    [Fact]
    public void A_message_names_rows_by_their_keys()
    {
        Solution solution = new Capped([Coal, Gas], 2) { Floor = 5 }.Solve();
        Assert.Equal(SolveStatus.Infeasible, solution.Status);
        Assert.Contains("Cap(gas, 1)", solution.Message);
        Assert.Contains("Pool(north), comparison 2", solution.Message);
    }

    [Theory]
    [InlineData("Cap", new object[] { 0 }, "takes 2 indices or keys")]
    [InlineData("Cap", new object[] { "coal", 0 }, "Index 1 of Cap is an element of plants, which coal is not")]
    [InlineData("Pool", new object[] { "north" }, "the number of a comparison, from 1 to 2")]
    [InlineData("Pool", new object[] { "north", 3 }, "from 1 to 2")]
    [InlineData("Cup", new object[0], "It has Cap, Pool")]
    public void A_row_that_does_not_exist_is_refused(string method, object[] keys, string words)
    {
        Solution solution = new Capped([Coal, Gas], 2).Solve();
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => solution.MultiplierOf(method, keys)).Message);
    }

    [Fact]
    public void A_solve_reads_the_elements_anew_and_an_old_solution_keeps_its_keys()
    {
        List<Plant> plants = [Coal, Gas];
        Solver solver = new Capped(plants, 2).CreateSolver();
        Solution before = solver.Solve();
        plants.Reverse();
        Solution after = solver.Solve();
        Near.Equal([9, 9], [before.MultiplierOf("Cap", Coal, 0), after.MultiplierOf("Cap", Coal, 0)]);

        plants[0] = Gas with { Size = 4 };
        solver.Resolve(after);
        Near.Equal([1, 1.5, 4, 4.5], after.X);

        plants.RemoveAt(0);
        Assert.Contains(
            "(plants) changed from 2 to 1",
            Assert.Throws<InvalidOperationException>(() => solver.Solve()).Message
        );
    }

    [Fact]
    public void Reading_the_same_elements_allocates_nothing()
    {
        Solver solver = new Capped([Coal, Gas], 2).CreateSolver();
        Solution solution = solver.Solve();
        Assert.Equal(0, Near.Allocated(() => solver.Solve(into: solution)));
    }

    [Fact]
    public void Players_and_their_constraints_run_through_a_collection()
    {
        // The first firm is held at 30, and the second replies with (100 − 20 − 30) / 2.
        Plant first = new("first", 0, 10);
        Solution solution = new Duopoly([first, new("second", 1, 20)]).Solve();
        Near.Equal([30, 25, 5], [.. solution.X, solution.MultiplierOf("Well", first)]);
    }

    [Fact]
    public void Any_number_of_counts_run_with_the_last_fastest()
    {
        Solution solution = new Cube().Solve();
        Near.Equal(
            [.. Enumerable.Range(0, 12).Select(k => (k / 6 * 100) + (k / 2 % 3 * 10) + (k % 2) + 0.0)],
            solution.X
        );
        Near.Equal([-121], [solution.MultiplierOf("Digits", 1, 2, 1)]);
    }

    [Fact]
    public void A_key_that_is_an_element_of_a_parameter_moves_with_it()
    {
        Solver solver = new Floors().CreateSolver();
        Solution solution = solver.Solve();
        Near.Equal([0, 2], [.. Enumerable.Range(0, 2).Select(k => solver.Sensitivity(solution, "Levels", k).X[0])]);
    }

    [Theory]
    [InlineData(typeof(Anonymous), "Row(#1)")]
    [InlineData(typeof(Routes), "Row((b, 2))")]
    [InlineData(typeof(Shown), "Row(<2>)")]
    public void A_key_is_shown_by_what_tells_it_apart(Type model, string name) =>
        Assert.Equal(name, ((Solver)((dynamic)Activator.CreateInstance(model)).CreateSolver()).System.Names.Row(1));

    sealed record Plant(string Name, int Index, double Size);

    [Qep(4)]
    sealed partial class Capped(List<Plant> plants, int hours)
    {
        readonly Dictionary<string, double> pools = new() { ["north"] = 100 };

        public double Floor { get; init; }

        [Aggregate(nameof(plants), nameof(hours))]
        double Twice(Point x, Plant plant, int hour) => 2 * x[plant.Index * hours + hour];

        [Objective]
        static double Cost(Point x) => Gap(x[0]) + Gap(x[1]) + Gap(x[2]) + Gap(x[3]);

        [Constraint(nameof(plants), nameof(hours))]
        bool Cap(Point x, Plant plant, int hour) => Twice(x, plant, hour) <= 2 * plant.Size + hour;

        [Constraint(nameof(pools))]
        bool Pool(Point x, string pool) => x[0] + x[1] <= pools[pool] && x[3] >= Floor;

        static double Gap(double value) => (value - 10) * (value - 10);
    }

    [Qep(2)]
    sealed partial class Duopoly(Plant[] firms)
    {
        [Players(nameof(firms))]
        static double Loss(Point q, Plant firm) => (firm.Size - 100 + q[0] + q[1]) * q[firm.Index];

        [Constraint(nameof(firms), Of = nameof(Loss))]
        static bool Well(Point q, Plant firm) => q[firm.Index] <= 30;
    }

    [Qep(12)]
    sealed partial class Cube
    {
        [Operator]
        static double Pull(Point x, int i) => x[i];

        [Aggregate(2, 3, 2)]
        static double Cell(Point x, int i, int j, int k) => x[6 * i + 2 * j + k];

        [Constraint(2, 3, 2)]
        static bool Digits(Point x, int i, int j, int k) => Cell(x, i, j, k) == 100 * i + 10 * j + k;
    }

    [Qep(1)]
    sealed partial class Floors
    {
        [Parameter]
        public double[] Levels { get; } = [1, 3];

        [Objective]
        static double Cost(Point x) => x[0] * x[0];

        [Constraint(nameof(Levels))]
        static bool Above(Point x, double level) => x[0] >= 2 * level;
    }

    public abstract class OneRowEach
    {
        [Objective]
        static double Cost(Point x) => x[0] * x[0];
    }

    [Qep(1)]
    public sealed partial class Anonymous : OneRowEach
    {
        readonly object[] keys = [new(), new()];

        [Constraint(nameof(keys))]
        static bool Row(Point x, object key) => x[0] <= 1;
    }

    [Qep(1)]
    public sealed partial class Routes : OneRowEach
    {
        readonly HashSet<Route> keys = [new("a", 1, 0.5), new("b", 2, 0.5)];

        [Constraint(nameof(keys))]
        static bool Row(Point x, Route key) => x[0] <= key.Length;

        readonly record struct Route(string From, int To, double Length);
    }

    [Qep(1)]
    public sealed partial class Shown : OneRowEach
    {
        static IEnumerable<Tag> Keys => [new("a", 1), new("b", 2)];

        [Constraint(nameof(Keys))]
        static bool Row(Point x, Tag key) => x[0] <= key.Size;

        sealed record Tag(string Name, int Size)
        {
            public override string ToString() => $"<{Size}>";
        }
    }
}
