// Section 6 of Bueno, Haeser, Lara and Rojas, "An Augmented Lagrangian method for quasi-equilibrium problems" (2020),
// solved by the algorithm as published, from the published starts.
using QepGen;
using Point = System.ReadOnlySpan<double>;

namespace Examples;

static partial class Paper
{
    public static void Run()
    {
        SolverOptions paper = SolverOptions.Paper;

        Heading("Table 1: problems whose solutions are approximate KKT points");
        Compare("1", new Problem1().Solve([5], paper), 14, 3.50e-5, [-5.91e-3], [84.4]);
        Compare(
            "1, to 1e-8",
            new Problem1().Solve([5], paper with { Tolerance = 1e-8 }),
            26,
            3.50e-9,
            [-5.91e-5],
            [8447.28]
        );
        Compare("2", new Problem2().Solve([5], paper), 8, 9.52e-5, [-9.99], [19.9]);
        Compare("3", new Problem3().Solve([1.3, 2], paper), 4, 3.80e-5, [0.999, 1], [0.0652, 0.0435]);
        Compare(
            "4",
            new Problem4().CreateSolver(paper).Solve([0.5, 0.5, 0.5], [0, 0.8, 0.8, 0.8]),
            5,
            1.91e-5,
            [0.666, 0.333, 0.999],
            [0, 1, 0.666, 1]
        );
        Compare(
            "5",
            new Problem5().CreateSolver(paper).Solve([2, 2, 2], [0.5, 0.5, 0.5]),
            6,
            9.47e-5,
            [0.292, 0.292, 2.41],
            [0.707, 0.25, 0.25]
        );
        Compare(
            "6",
            new Problem6().Solve([1, 3, 1, 1, 2], paper),
            6,
            3.35e-5,
            [-0.55, 0.938, 0.867, -0.702, 0.446],
            [1.23, 1.23, 1.23, 1.23, 1.23]
        );

        Heading("\nTable 2: problems with no approximate KKT point, whose residue is never below 1");
        Compare("7", new Problem7().CreateSolver(paper).Solve([5], [10]), 1, 1, [5], [10]);
        Compare("8", new Problem8().Solve([1, 0], paper), 18, 1.79e7, [617, 617], [7.43e9, 7.43e9]);
        Compare("9", new Problem9().Solve([-1, 0], paper), 36, 1, [-0.944, 0.21], [1.57, 0]);

        SolverOptions decoupled = paper with { Decoupled = true };
        Heading("\nThe same with x and y apart, for which the paper gives no points");
        Compare("7", new Problem7().CreateSolver(decoupled).Solve([5], [10]), 3, 0.05, [], []);
        Compare("8", new Problem8().Solve([1, 0], decoupled), 4, 1.42, [], []);
        Compare("9", new Problem9().Solve([-1, 0], decoupled), 13, 1, [], []);

        Console.WriteLine(
            "\nThe paper cuts its figures off after three digits. Problems 3, 5 and 7 to 9 depend on how the subproblems are solved:"
        );
        Console.WriteLine(
            "the true multipliers of 3 are 0, problem 5 has several equilibria, and the last three have no KKT point to converge to."
        );
    }

    static void Heading(string title) =>
        Console.WriteLine(
            $"{title}\n\n{"problem", -12}{"source", -8}{"status", -9}{"iterations", 10}{"residue", 10}  {"x", -42}multipliers"
        );

    static void Compare(string problem, Solution ours, int iterations, double residue, double[] x, double[] multipliers)
    {
        Console.WriteLine(
            $"{problem, -12}{"paper", -8}{"", -9}{iterations, 10}{residue, 10:0.00e+0}  {List(x), -42}{List(multipliers)}"
        );
        Console.WriteLine(
            $"{"", -12}{"QepGen", -8}{ours.Status, -9}{ours.Iterations, 10}{ours.Residual, 10:0.00e+0}  {List(ours.X), -42}{List(ours.Multipliers)}"
        );
    }

    static string List(double[] values) =>
        values is [] ? "" : $"({string.Join(", ", values.Select(value => $"{value + 0.0:g4}"))})";

    static double Square(double value) => value * value;

    [Qep(1)]
    sealed partial class Problem1
    {
        [Objective]
        static double Cost(Point x) => x[0];

        [Constraint]
        static bool Origin(Point x) => Square(x[0]) <= 0;
    }

    [Qep(1)]
    sealed partial class Problem2
    {
        [Objective]
        static double Cost(Point x) => Square(x[0]);

        [Constraint]
        static bool Ceiling(Point x) => x[0] + 10 <= 0;
    }

    [Qep(2)]
    sealed partial class Problem3
    {
        [Objective]
        static double Cost(Point x) => Square(1 - x[0]) + 100 * Square(x[1] - Square(x[0]));

        [Constraint]
        static double Cubic(Point x) => Math.Pow(x[0] - 1, 3) - x[1] + 1;

        [Constraint]
        static double Line(Point x) => x[0] + x[1] - 2;

        [Bounds]
        static void Box(Span<double> lower, Span<double> upper)
        {
            (lower[0], upper[0]) = (-1.5, 1.5);
            (lower[1], upper[1]) = (-0.5, 2.5);
        }
    }

    [Qep(3, Lower = 0)]
    sealed partial class Problem4
    {
        [Player(0)]
        static double Cost1(Point x) => -x[0];

        [Player(1)]
        static double Cost2(Point x) => Square(x[1] - 0.5);

        [Player(2)]
        static double Cost3(Point x) => Square(x[2] - 1.5 * x[0]);

        [Constraint(2, Of = nameof(Cost1))]
        static double Rows1(Point x, int row) => Row(x, row);

        [Constraint(2, Of = nameof(Cost2))]
        static double Rows2(Point x, int row) => Row(x, row);

        [Bounds]
        static void Box(Span<double> lower, Span<double> upper) => upper[2] = 2;

        static double Row(Point x, int row) => row == 0 ? x[2] - x[0] - x[1] : x[0] + x[1] - 1;
    }

    [Qep(3, Lower = 0.1)]
    sealed partial class Problem5
    {
        [Player(0, 1)]
        static double Cost1(Point x) => 0.5 * Square(x[0] - 1) + 0.5 * Square(x[1] - 1);

        [Player(2)]
        static double Cost2(Point x) => 0.5 * x[0] * x[1] * x[2] * x[2];

        [Constraint(Of = nameof(Cost1))]
        static double Total(Point x) => x[0] + x[1] + x[2] - 3;

        [Constraint(Of = nameof(Cost2))]
        static bool Products(Point x) => Square(x[0] * x[2]) >= 0.5 && Square(x[1] * x[2]) >= 0.5;
    }

    [Qep(5)]
    sealed partial class Problem6
    {
        // f(x, y) = <Px + Qy + q, y - x>, with P and Q block diagonal.
        [Bifunction]
        static double F(Point x, Point y) =>
            (3.1 * x[0] + 2 * x[1] + 1.6 * y[0] + y[1] + 1) * (y[0] - x[0])
            + (2 * x[0] + 3.6 * x[1] + y[0] + 1.6 * y[1] - 2) * (y[1] - x[1])
            + (3.5 * x[2] + 2 * x[3] + 1.5 * y[2] + y[3] - 1) * (y[2] - x[2])
            + (2 * x[2] + 3.3 * x[3] + y[2] + 1.5 * y[3] + 2) * (y[3] - x[3])
            + (3 * x[4] + 2 * y[4] - 1) * (y[4] - x[4]);

        [Constraint(5)]
        static bool Cover(Point x, Point y, int i) => y[i] + (x[0] + x[1] + x[2] + x[3] + x[4] - x[i]) >= 1;
    }

    [Qep(1)]
    sealed partial class Problem7
    {
        [Bifunction]
        static double F(Point x, Point y) => -x[0] + y[0];
#pragma warning disable QEP306 // This problem is meant to have no KKT point.
        [Constraint]
        static double Stay(Point x, Point y) => 0.5 * Square(x[0] - y[0]);
#pragma warning restore QEP306
    }

    [Qep(2)]
    sealed partial class Problem8
    {
        [Player(0)]
        static double Cost1(Point x) => x[0];

        [Player(1)]
        static double Cost2(Point x) => x[1];

        [Constraint(Of = nameof(Cost1)), Constraint(Of = nameof(Cost2))]
        static double Agree(Point x) => 0.5 * Square(x[0] - x[1]);
    }

    [Qep(2)]
    sealed partial class Problem9
    {
        [Player(0)]
        static double Cost1(Point x) => x[0];

        [Player(1, Maximize = true)]
        static double Gain2(Point x) => x[1];

        [Constraint(Of = nameof(Cost1))]
        static bool Row1(Point x) => x[0] * x[1] + 0.25 * Math.Pow(x[0], 4) <= 0;

        [Constraint(Of = nameof(Gain2))]
        static bool Row2(Point x) => x[1] * Math.Pow(x[0], 3) + 0.5 * Square(x[1]) <= 0;
    }
}
