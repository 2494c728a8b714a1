using QepGen.Tests.Solving;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Api;

public sealed partial class FollowTests
{
    [Theory]
    [InlineData(SolverMethod.Automatic)]
    [InlineData(SolverMethod.Paper)]
    public void It_stays_on_its_branch_among_many(SolverMethod method)
    {
        var model = new Phase();
        Solver solver = model.CreateSolver(new() { Method = method });
        Solution solution = solver.Solve();
        solver.Follow(solution, share => model.Shift = 40 * share * share);
        Expect.Solved(solution, [40], 1e-6);
    }

    [Fact]
    public void A_straight_path_takes_few_strides_and_allocates_nothing_the_second_time()
    {
        var model = new Phase();
        Solver solver = model.CreateSolver();
        Solution solution = solver.Solve();
        List<double> shares = new(capacity: 100);
        Action<double> setShare = share =>
        {
            shares.Add(share);
            model.Shift = 30 * share;
        };
        solver.Follow(solution, setShare);
        Expect.Solved(solution, [30]);
        Assert.InRange(shares.Count, 2, 6);
        Assert.Equal(1, shares[^1]);

        Expect.NoAllocation(() =>
        {
            model.Shift = 0;
            solver.Solve(into: solution);
            solver.Follow(solution, setShare);
        });
    }

    [Fact]
    public void It_passes_a_jump_of_a_linear_program()
    {
        var model = new Cheapest();
        Solver solver = model.CreateSolver();
        Solution solution = solver.Solve();
        solver.Follow(solution, share => model.Price = 0.2 + 2 * share);
        Expect.Solved(solution, [0, 1]);
        Assert.Equal(1, Assert.Single(solution.Goals), 1e-7);
    }

    [Fact]
    public void At_a_fold_it_stops_with_the_last_solution_and_its_data()
    {
        var model = new Root();
        Solver solver = model.CreateSolver();
        Solution solution = solver.Solve([2]);
        solver.Follow(solution, share => model.Square = 1 - 3 * share);
        Expect.Ending(SolveStatus.Stalled, solution, "share 0.333");
        Assert.InRange(model.Square, 0, 1e-3);
        Assert.Equal(Math.Sqrt(model.Square), solution.X[0], 1e-6);
    }

    [Fact]
    public void A_start_that_is_not_solved_is_solved_at_share_0()
    {
        var model = new Root { Square = 100 };
        Solver solver = model.CreateSolver();
        Solution solution = solver.Evaluate([-3]);
        solver.Follow(solution, share => model.Square = 1 + 3 * share);
        Expect.Solved(solution, [-2]);

        solution = solver.Evaluate([-3]);
        solver.Follow(solution, share => model.Square = share - 1);
        Assert.NotEqual(SolveStatus.Solved, solution.Status);
        Assert.Contains("share 0 was not solved", solution.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void The_limits_are_for_the_whole_call()
    {
        var model = new Root();
        Solution solution = model.Solve([2]);
        model.CreateSolver(new() { MaxNewtonSteps = 9 }).Follow(solution, share => model.Square = 1 + 99 * share);
        Expect.Ending(SolveStatus.IterationLimit, solution, "Followed the path to share 0.", "MaxNewtonSteps");
        Assert.Equal(9, solution.NewtonSteps);
        Assert.Equal(Math.Sqrt(model.Square), solution.X[0], 1e-7);

        model.Square = 1;
        solution = model.Solve([2]);
        model.CreateSolver(new() { TimeLimit = TimeSpan.Zero }).Follow(solution, share => model.Square = 1 + share);
        Expect.Ending(SolveStatus.TimeLimit, solution, "share 0 of 1");
    }

    [Fact]
    public void It_can_be_cancelled()
    {
        using var source = new CancellationTokenSource();
        var model = new Phase();
        Solver solver = model.CreateSolver();
        Solution solution = solver.Solve();
        solver.Follow(solution, SetShare, source.Token);
        Expect.Ending(SolveStatus.Cancelled, solution, "cancelled");
        Assert.InRange(model.Shift, 0.001, 0.1);
        Assert.Equal(model.Shift, solution.X[0], 1e-7);

        void SetShare(double share)
        {
            model.Shift = share;
            if (share > 0.1)
                source.Cancel();
        }
    }

    [Fact]
    public void An_exception_leaves_the_solution_as_it_was_and_the_solver_usable()
    {
        var model = new Phase();
        Solver solver = model.CreateSolver();
        Solution solution = solver.Solve();
        Assert.Throws<FormatException>(() =>
            solver.Follow(solution, share => model.Shift = share < 0.5 ? share : throw new FormatException())
        );
        Expect.Solved(solution, [0]);
        solver.Follow(solution, share => model.Shift = share);
        Expect.Solved(solution, [1]);
    }

    [Qep(1)]
    sealed partial class Phase
    {
        public double Shift { get; set; }

        [Operator]
        double Gap(Point x, int i) => Math.Sin(x[0] - Shift);
    }

    [Qep(1)]
    sealed partial class Root
    {
        public double Square { get; set; } = 1;

        [Operator]
        double Gap(Point x, int i) => x[0] * x[0] - Square;
    }

    [Qep(2, Lower = 0)]
    sealed partial class Cheapest
    {
        public double Price { get; set; } = 0.2;

        [Objective]
        double Cost(Point x) => Price * x[0] + x[1];

        [Constraint]
        bool Demand(Point x) => x[0] + x[1] == 1;
    }
}
