using System.Numerics;
using QepGen.Derivatives;
using QepGen.Generated;

namespace QepGen.Tests.Tape.Named;

/// <summary>Where the variables of the user's type lie, and what is said when they cannot be placed.</summary>
public partial class ShapeTests
{
    static readonly string[] Names =
    [
        "Inherited",
        "Field",
        "Pair.Left",
        "Pair.Item2[0]",
        "Grid[0, 0]",
        "Grid[0, 1]",
        "Grid[1, 0]",
        "Grid[1, 1]",
        "Parts[0].Size",
        "Parts[1].Size",
        "ByKey[(b, 2)][0].Size",
        "ByKey[(a, 1)][0].Size",
        "Phase.Real",
        "Phase.Imaginary",
        "Tree.Weight",
        "Tree.Children[0].Weight",
        "hidden",
    ];

    [Fact]
    public void Variables_are_listed_by_member_and_then_in_order_of_enumeration()
    {
        Solver<Everything> solver = new Numbered().CreateSolver();
        Assert.Equal(Names, Enumerable.Range(0, solver.System.Variables).Select(solver.System.Names.Variable));

        Everything value = solver.Solve().Value;
        Near.Equal(
            [0, 1, 3, 6, 9, 11, 13, 15, 16],
            [
                value.Inherited,
                value.Field,
                value.Pair.Item2[0],
                value.Grid[1, 0],
                value.Parts[1].Size,
                value.ByKey[("a", 1)][0].Size,
                value.Phase.Imaginary,
                value.Tree.Children[0].Weight,
                value.Hidden,
            ]
        );
        Assert.Equal((7.5, "kept"), (value.Rate, value.Parts[0].Note));
    }

    [Fact]
    public void The_innermost_bound_wins_on_each_side()
    {
        Solver solver = new Numbered().CreateSolver();
        int[] variables = [0, 8, 10];
        Near.Equal([-100, 2, 2], [.. variables.Select(variable => solver.System.Lower[variable])]);
        Near.Equal([100, 50, 100], [.. variables.Select(variable => solver.System.Upper[variable])]);
    }

    [Fact]
    public void A_start_is_matched_by_index_and_key_and_completed_from_the_default()
    {
        var model = new Sized(() =>
            new(
                new()
                {
                    ["a"] = new double[,]
                    {
                        { 1, 2 },
                        { 3, 4 },
                    },
                    ["b"] = new double[,]
                    {
                        { 5 },
                    },
                }
            )
        );
        var point = (NamedPoint<Table>)((ModelSystem)model.CreateSolver().System).Model.Point;
        double[] x = new double[5];
        point.ReadStart(
            new(
                new()
                {
                    ["c"] = new double[1, 1],
                    ["a"] = new double[,]
                    {
                        { 10 },
                        { 30 },
                        { 50 },
                    },
                }
            ),
            x,
            "start"
        );
        Assert.Equal([10, 2, 30, 4, 5], x);

        ArgumentException error = Assert.Throws<ArgumentException>(() =>
            model.Solve(new Table(new() { ["c"] = new double[1, 1] }))
        );
        Assert.Contains("Cells[a] is missing", error.Message);
    }

    [Fact]
    public void A_null_or_an_object_reached_twice_is_refused_by_name()
    {
        double[,] cells = new double[1, 1];
        Assert.Contains(
            "Cells[b] is an object that was reached before",
            Refusal(new() { ["a"] = cells, ["b"] = cells })
        );
        Assert.Contains("In Start() of Sized, Cells[a] is null", Refusal(new() { ["a"] = null }));
        Assert.Contains("Cells is null", Refusal(null));

        static string Refusal(Dictionary<string, double[,]> cells) =>
            Assert.Throws<ArgumentException>(() => new Sized(() => new(cells)).CreateSolver()).Message;
    }

    [Fact]
    public void A_cycle_or_an_object_of_a_derived_type_is_refused_by_name()
    {
        var root = new Node();
        root.Children.Add(root);
        Assert.Contains("Children[0] is an object that was reached before", Refusal());
        root.Children[0] = new Leaf();
        Assert.Contains("Children[0] is a Leaf where a Node is declared", Refusal());

        string Refusal() => Assert.Throws<ArgumentException>(() => new Grown(root).CreateSolver()).Message;
    }

    [Fact]
    public void A_shape_that_changed_is_named_and_leaves_the_solver_usable()
    {
        var model = new Growing();
        Solver<Dictionary<string, double>> solver = model.CreateSolver();
        Solution<Dictionary<string, double>> solution = solver.Solve();
        model.Towns.Add("new");
        Assert.Contains(
            "x[new] is not in the model",
            Assert.Throws<InvalidOperationException>(() => solver.Resolve(solution)).Message
        );

        model.Towns.Remove("new");
        Near.Equal([3], solver.Solve().X);
    }

    [Fact]
    public void Bounds_start_afresh_at_each_solve_and_leave_the_users_arrays_alone()
    {
        var model = new Limited { Caps = [1, 2] };
        Solver<Plan> solver = model.CreateSolver();
        Solution<Plan> solution = solver.Solve();
        Near.Equal([1, 2, 4], solution.X);

        double[] caps = model.Caps;
        model.Caps = null;
        solver.Resolve(solution);
        Near.Equal([5, 5, 4], solution.X);
        Assert.Equal([1, 2], caps);
        Assert.Equal(0, Near.Allocated(() => solver.Resolve(solution)));

        model.Caps = [1];
        Assert.Contains(
            "Levels has the length 1 where the model's has 2",
            Assert.Throws<InvalidOperationException>(() => solver.Solve()).Message
        );
    }

    [Fact]
    public void An_operator_fills_a_struct_and_a_bifunction_takes_two_points()
    {
        Near.Equal([1, 2], new Filled().Solve().X);

        // Each y stays below half of the other's x plus 1, and wants more.
        Near.Equal([2, 2], new Moving().Solve().X);
    }

    class Ancestor
    {
        public double Inherited { get; init; }
    }

    readonly record struct Part([Variable(Lower = 2)] double Size, string Note = "kept");

    class Node
    {
        public double Weight { get; }

        public List<Node> Children { get; } = [];
    }

    sealed class Leaf : Node;

    sealed class Everything : Ancestor
    {
        public readonly double Field = 1;

        public (double Left, double[]) Pair { get; set; } = (0, [0]);

        [NotVariable]
        public double Rate { get; } = 7.5;

        public double[,] Grid { get; } = new double[2, 2];

        [Variable(Lower = 1, Upper = 50)]
        public List<Part> Parts { get; } = [new(3), new(3)];

        public int[] Counts { get; } = [1];

        public Dictionary<(string, int), Part[]> ByKey { get; } =
            new() { [("b", 2)] = [new(3)], [("a", 1)] = [new(3)] };

        public Complex Phase { get; set; }

        public Node Tree { get; } = new() { Children = { new Node() } };

        readonly double hidden = 1;

        public double Hidden => hidden;
    }

    [Qep(Lower = -100, Upper = 100)]
    sealed partial class Numbered
    {
        [Operator]
        static double Gap(Everything x, int i) => Flat(x)[i] - i;

        static double[] Flat(Everything x) =>
            [
                x.Inherited,
                x.Field,
                x.Pair.Left,
                x.Pair.Item2[0],
                x.Grid[0, 0],
                x.Grid[0, 1],
                x.Grid[1, 0],
                x.Grid[1, 1],
                x.Parts[0].Size,
                x.Parts[1].Size,
                x.ByKey[("b", 2)][0].Size,
                x.ByKey[("a", 1)][0].Size,
                x.Phase.Real,
                x.Phase.Imaginary,
                x.Tree.Weight,
                x.Tree.Children[0].Weight,
                x.Hidden,
            ];
    }

    sealed record Table(Dictionary<string, double[,]> Cells);

    [Qep]
    sealed partial class Sized(Func<Table> create)
    {
        [Variables]
        Table Start() => create();

        [Objective]
        static double Cost(Table x) => x.Cells["a"][0, 0] * x.Cells["a"][0, 0];
    }

    [Qep]
    sealed partial class Grown(Node root)
    {
        [Variables]
        Node Start => root;

        [Objective]
        static double Cost(Node x) => x.Weight * x.Weight;
    }

    [Qep]
    sealed partial class Growing
    {
        public List<string> Towns { get; } = ["old"];

        [Variables]
        Dictionary<string, double> Start() => Towns.ToDictionary(town => town, _ => 0.0);

        [Objective]
        double Cost(Dictionary<string, double> x) => Towns.Sum(town => Math.Pow(x[town] - town.Length, 2));
    }

    record struct Plan(double[] Levels, double Spare);

    [Qep]
    sealed partial class Limited
    {
        public double[] Caps { get; set; }

        [Variables]
        static Plan Start() => new(new double[2], 0);

        [Bounds]
        void Limits(ref Plan lower, ref Plan upper) => upper = new(Caps ?? upper.Levels, 4);

        [Objective]
        static double Cost(Plan x) => x.Levels.Sum(level => Math.Pow(level - 5, 2)) + Math.Pow(x.Spare - 5, 2);
    }

    record struct Two(double A, double B);

    [Qep]
    sealed partial class Filled
    {
        [Operator]
        static void Gap(in Two x, ref Two value)
        {
            value.A = x.A - 1;
            value.B = x.B - 2 * x.A;
        }
    }

    [Qep]
    sealed partial class Moving
    {
        [Bifunction]
        static double Gain(Two x, Two y) => x.A + x.B - y.A - y.B;

        [Constraint]
        static bool Room(Two x, Two y) => y.A <= x.B / 2 + 1 && y.B <= x.A / 2 + 1;
    }
}
