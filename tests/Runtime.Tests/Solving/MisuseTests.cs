using QepGen.Tests.Solving.Models;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving;

public sealed partial class MisuseTests
{
    [Fact]
    public void A_bad_start_is_refused_and_the_solver_still_works()
    {
        Solver solver = new Capped().CreateSolver();
        Refused(() => solver.Solve([1, 2]), "start is 2", "1 variable");
        Refused(() => solver.Solve([double.NaN]), "start[0] is NaN");
        Refused(() => solver.Solve([0], [1, 1]), "multipliers is 2");
        Refused(() => solver.Solve([0], [double.PositiveInfinity]), "multipliers[0]");
        Refused(() => solver.Solve(into: new Bottomless().Solve()), "another model", "Bottomless");
        Refused(() => solver.Solve().MultipliersOf("Lid"), "Lid", "Cap");
        Expect.Solved(solver.Solve(), [1]);
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(double.NaN, 1)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity)]
    public void Bounds_that_admit_no_point_are_refused(double least, double most)
    {
        var model = new Tabled { Least = least, Most = most };
        Solver solver = model.CreateSolver();
        Refused(() => solver.Solve(), "bounds of variable 1");
        (model.Least, model.Most) = (3, 3);
        Expect.Solved(solver.Solve(), [4, 3]);
    }

    [Fact]
    public void Bad_options_are_named()
    {
        (string Name, SolverOptions Options)[] bad =
        [
            ("Tolerance", new() { Tolerance = -1 }),
            ("Tolerance", new() { Tolerance = double.NaN }),
            ("Method", new() { Method = (SolverMethod)7 }),
            ("MaxIterations", new() { MaxIterations = -1 }),
            ("TimeLimit", new() { TimeLimit = TimeSpan.FromSeconds(-1) }),
            ("InitialPenalty", new() { InitialPenalty = 0 }),
            ("PenaltyGrowth", new() { PenaltyGrowth = 1 }),
            ("RequiredDecrease", new() { RequiredDecrease = 1 }),
            ("MaxMultiplier", new() { MaxMultiplier = -1 }),
            ("SubproblemTolerance", new() { SubproblemTolerance = 0 }),
        ];
        foreach ((string name, SolverOptions options) in bad)
            Refused(() => new Capped().CreateSolver(options), $"SolverOptions.{name}");
    }

    [Fact]
    public void A_negative_count_is_refused() => Refused(() => new Wells(-3).Solve(), "-3");

    [Theory]
    [InlineData(2, 0)]
    [InlineData(0, 9)]
    public void A_bad_index_points_at_the_users_method_and_the_solver_still_works(int variable, int entry)
    {
        var model = new Tabled();
        Solver solver = model.CreateSolver();
        Solution solution = solver.Solve();
        (model.Variable, model.Entry) = (variable, entry);
        Assert.Contains(
            "Tabled.Distance",
            Assert.Throws<InvalidOperationException>(() => solver.Resolve(solution)).Message,
            StringComparison.Ordinal
        );
        Expect.Solved(solution, [4, 0]);
        (model.Variable, model.Entry) = (0, 1);
        Expect.Solved(solver.Solve(), [6, 0]);
    }

    [Fact]
    public void A_solver_in_use_refuses_another_thread()
    {
        Solver? solver = null;
        Exception? refusal = null;
        void Intrude(Iteration at)
        {
            var thread = new Thread(() => refusal = Record.Exception(() => solver!.Solve()));
            thread.Start();
            thread.Join();
        }
        solver = new Valley().CreateSolver(new() { OnIteration = Intrude });
        Expect.Solved(solver.Solve(), [1, 1]);
        Assert.Contains(
            "already in use",
            Assert.IsType<InvalidOperationException>(refusal).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void An_exception_from_a_callback_leaves_the_solver_as_good_as_new()
    {
        int fuse = 0;
        Solver solver = new Contradiction().CreateSolver(
            new() { OnIteration = _ => ArgumentOutOfRangeException.ThrowIfZero(--fuse) }
        );
        Solution expected = solver.Solve();
        for (int iteration = 1; iteration <= expected.Iterations; iteration++)
        {
            fuse = iteration;
            Assert.Throws<ArgumentOutOfRangeException>(() => solver.Solve());
            Expect.SameBits(expected, solver.Solve());
        }
    }

    static void Refused(Action action, params string[] words)
    {
        string message = Assert.ThrowsAny<ArgumentException>(action).Message;
        foreach (string word in words)
            Assert.Contains(word, message, StringComparison.Ordinal);
    }

    [Qep(2)]
    sealed partial class Tabled
    {
        readonly List<double> targets = [4, 6];

        public double Least { get; set; } = -1;

        public double Most { get; set; } = 1;

        public int Variable { get; set; }

        public int Entry { get; set; }

        [Objective]
        double Distance(Point x) => Math.Pow(x[Variable] - targets[Entry], 2) + x[1] * x[1];

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) => (lower[1], upper[1]) = (Least, Most);
    }
}
