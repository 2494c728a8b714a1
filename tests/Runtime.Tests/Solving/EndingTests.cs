using QepGen.Solving;
using QepGen.Tests.Solving.Models;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving;

public sealed partial class EndingTests
{
    public static TheoryData<SolveStatus, SolverMethod, bool> Endings
    {
        get
        {
            var data = new TheoryData<SolveStatus, SolverMethod, bool>();
            foreach (SolveStatus status in Enum.GetValues<SolveStatus>())
            {
                foreach (bool isSparse in new[] { false, true })
                {
                    data.Add(status, SolverMethod.Automatic, isSparse);

                    // Minimising a constant residue goes nowhere, so the paper's method stalls on min x.
                    if (status != SolveStatus.Diverged)
                        data.Add(status, SolverMethod.Paper, isSparse);
                }
            }
            return data;
        }
    }

    [Theory]
    [MemberData(nameof(Endings))]
    public void Every_ending_is_reached_without_allocation_and_repeats_bit_for_bit(
        SolveStatus status,
        SolverMethod method,
        bool isSparse
    )
    {
        var options = new SolverOptions { Method = method, Algebra = isSparse ? Algebra.Sparse : Algebra.Dense };
        Solver solver = status switch
        {
            SolveStatus.Infeasible => new Contradiction().CreateSolver(options),
            SolveStatus.Stalled => new Rootless().CreateSolver(options),
            SolveStatus.Diverged => new Bottomless().CreateSolver(options),
            SolveStatus.NotFinite => new Undefined().CreateSolver(options),
            SolveStatus.IterationLimit => new PaperProblems.One().CreateSolver(options with { MaxIterations = 2 }),
            SolveStatus.TimeLimit => new Valley().CreateSolver(options with { TimeLimit = TimeSpan.Zero }),
            _ => new Valley().CreateSolver(options),
        };
        var token = new CancellationToken(status == SolveStatus.Cancelled);
        Solution first = solver.Solve(cancellationToken: token),
            again = solver.Solve(cancellationToken: token);
        Expect.Ending(status, first);
        Assert.All(first.X, value => Assert.True(double.IsFinite(value)));
        Expect.NoAllocation(() => solver.Resolve(again, token));
        Expect.NoAllocation(() => solver.Solve(into: again, cancellationToken: token));
        Expect.SameBits(first, again);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-10)]
    [InlineData(1e10)]
    public void Rows_that_contradict_each_other_are_named_at_the_point_between_them(double factor)
    {
        Solution solution = new Contradiction(factor).Solve();
        Expect.Ending(SolveStatus.Infeasible, solution, "Little", "Much", "local");
        Assert.Equal(2, solution.X.Sum(), 1e-5);
    }

    [Fact]
    public void So_are_rows_that_are_kept()
    {
        Solution solution = new KeptContradiction().Solve();
        Expect.Ending(SolveStatus.Infeasible, solution, "Little", "Much");
        Assert.Equal(2, solution.X.Sum(), 1e-5);
    }

    [Fact]
    public void A_kept_row_holds_while_a_penalised_one_gives_way()
    {
        Solution solution = new HalfKept().Solve();
        Expect.Ending(SolveStatus.Infeasible, solution, "Much");
        Assert.DoesNotContain("Little", solution.Message, StringComparison.Ordinal);
        Assert.Equal(1, solution.X.Sum(), 1e-5);
    }

    [Fact]
    public void A_row_that_contradicts_the_bounds_is_named_alone()
    {
        Solution solution = new OutOfReach().Solve();
        Expect.Ending(SolveStatus.Infeasible, solution, "Reach(1)", "within the bounds");
        Assert.DoesNotContain("Reach(0)", solution.Message, StringComparison.Ordinal);
        Assert.Equal(10, solution.X[1], 1e-5);
    }

    [Fact]
    public void Discs_that_do_not_meet_are_infeasible_halfway()
    {
        Solution solution = new Discs().Solve([5, 7]);
        Expect.Ending(SolveStatus.Infeasible, solution, "Inside(0)", "Inside(1)");
        Assert.InRange(solution.X[0], 1, 3);
        Assert.Equal(0, solution.X[1], 1e-3);
    }

    [Fact]
    public void A_cost_without_a_floor_diverges_quickly()
    {
        Solution solution = new Bottomless().Solve();
        Expect.Ending(SolveStatus.Diverged, solution, "x[0]", "Height", "bound");
        Assert.InRange(solution.NewtonSteps, 1, 100);
    }

    [Fact]
    public void A_function_that_is_nowhere_finite_is_named() =>
        Expect.Ending(SolveStatus.NotFinite, new Undefined().Solve(), "Imaginary");

    [Fact]
    public void A_stall_returns_the_best_point_with_its_true_residual()
    {
        Solution solution = new Rootless().Solve([7]);
        Expect.Ending(SolveStatus.Stalled, solution, "Excess", "jump");
        Assert.Equal(1.5 + Math.Abs(solution.X[0] - 0.5), solution.Residual, 1e-12);
        Assert.InRange(solution.Residual, 1.5, 1.6);
    }

    [Fact]
    public void A_residue_that_only_fades_is_not_solved()
    {
        Solution solution = new Fading().Solve();
        Assert.True(solution.Status is SolveStatus.Stalled or SolveStatus.Diverged, solution.ToString());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void An_iteration_limit_returns_the_best_point_and_a_resolve_goes_on(int limit)
    {
        double least = Math.Sqrt(215.6 * 215.6 + 88 * 88);
        var options = new SolverOptions
        {
            MaxIterations = limit,
            OnIteration = at => least = Math.Min(least, at.Residual),
        };
        Solution solution = new Valley().Solve([-1.2, 1], options);
        Expect.Ending(SolveStatus.IterationLimit, solution, "Height", "MaxIterations");
        (double a, double b) = (solution.X[0], solution.X[1]);
        Assert.Equal(limit, solution.Iterations);
        Assert.Equal(double.Hypot(2 * (a - 1) - 400 * a * (b - a * a), 200 * (b - a * a)), solution.Residual, 1e-9);
        Assert.Equal(least, solution.Residual, 1e-9);

        new Valley().CreateSolver().Resolve(solution);
        Expect.Solved(solution, [1, 1]);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(12)]
    [InlineData(25)]
    public void A_cancelled_solve_takes_no_further_step_in_any_stage(int iteration)
    {
        using var source = new CancellationTokenSource();
        int steps = 0;
        void Watch(Iteration at)
        {
            if (at.Number != iteration)
                return;
            steps = at.NewtonSteps;
            source.Cancel();
        }
        Solution solution = new HangingChain(400)
            .CreateSolver(new() { OnIteration = Watch })
            .Solve(cancellationToken: source.Token);
        Expect.Ending(SolveStatus.Cancelled, solution, "Resolve");
        Assert.Equal(steps, solution.NewtonSteps);
    }

    [Qep(2)]
    sealed partial class KeptContradiction
    {
        [Objective]
        double Length(Point x) => x[0] * x[0] + x[1] * x[1];

        [Constraint(Kept = true)]
        bool Little(Point x) => x[0] + x[1] == 1;

        [Constraint(Kept = true)]
        bool Much(Point x) => x[0] + x[1] == 3;
    }

    [Qep(2)]
    sealed partial class HalfKept
    {
        [Objective]
        double Length(Point x) => x[0] * x[0] + x[1] * x[1];

        [Constraint(Kept = true)]
        bool Little(Point x) => x[0] + x[1] <= 1;

        [Constraint]
        bool Much(Point x) => x[0] + x[1] >= 3;
    }

    [Qep(2, Lower = 0, Upper = 10)]
    sealed partial class OutOfReach
    {
        [Objective]
        double Cost(Point x) => x[0] + x[1];

        [Constraint(2)]
        bool Reach(Point x, int i) => x[i] >= 5 + 7 * i;
    }

    [Qep(2)]
    sealed partial class Discs
    {
        [Operator]
        double Field(Point x, int i) => x[i] + 1;

        [Constraint(2)]
        bool Inside(Point x, int i) => Math.Pow(x[0] - 4 * i, 2) + x[1] * x[1] <= 1;
    }

    [Qep(1)]
    sealed partial class Fading
    {
        [Operator]
        double Field(Point x, int i) => -1 / (1 + x[0] * x[0]);
    }
}
