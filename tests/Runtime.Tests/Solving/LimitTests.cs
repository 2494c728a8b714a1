using QepGen.Tests.Solving.Models;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving;

public sealed partial class LimitTests
{
    const int Links = 200;

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void Calls_of_a_few_steps_each_reach_the_answer_of_one_call(int steps)
    {
        Solution whole = new HangingChain(Links).Solve();
        Solver solver = new HangingChain(Links).CreateSolver(new() { MaxNewtonSteps = steps });
        Solution solution = solver.Solve();
        int total = solution.NewtonSteps;
        while (solution.Status == SolveStatus.IterationLimit && total < 2 * whole.NewtonSteps)
        {
            Assert.Equal(steps, solution.NewtonSteps);
            solver.Resolve(solution);
            total += solution.NewtonSteps;
        }

        Expect.Solved(solution, whole.X, 1e-12);
        Assert.Equal(whole.NewtonSteps, total);
    }

    [Fact]
    public void A_solve_that_is_cancelled_after_every_iteration_still_ends()
    {
        var source = new CancellationTokenSource();
        Solver solver = new HangingChain(Links).CreateSolver(new() { OnIteration = _ => source.Cancel() });
        Solution whole = new HangingChain(Links).Solve();
        Solution solution = solver.Solve(cancellationToken: source.Token);
        for (int call = 0; call <= whole.Iterations && solution.Status == SolveStatus.Cancelled; call++)
        {
            source.Dispose();
            source = new CancellationTokenSource();
            solver.Resolve(solution, source.Token);
        }

        source.Dispose();
        Expect.Solved(solution, whole.X, 1e-12);
    }

    [Fact]
    public void No_step_is_taken_under_a_limit_of_none()
    {
        Solution solution = new Valley().Solve([-1.2, 1], new() { MaxNewtonSteps = 0 });
        Expect.Ending(SolveStatus.IterationLimit, solution);
        Assert.Equal([-1.2, 1], solution.X);
    }

    // Any multipliers with λ₀ − λ₁ = 4 will do, so the user's are an answer as they stand.
    [Fact]
    public void Multipliers_that_the_user_passes_are_used()
    {
        Solution solution = new Pinched().CreateSolver().Solve([1], multipliers: [9, 5]);
        Expect.Solved(solution, [1]);
        Assert.Equal([9, 5], solution.Multipliers);
        Assert.Equal(0, solution.NewtonSteps);
    }

    [Theory]
    [InlineData(-50)]
    [InlineData(1e4)]
    public void Multipliers_that_are_not_unique_stay_of_the_size_of_the_data(double start)
    {
        Solution solution = new Pinched().Solve([start]);
        Expect.Solved(solution, [1]);
        Assert.Equal(4, solution.Multipliers[0] - solution.Multipliers[1], 1e-7);
        Assert.InRange(solution.Multipliers[0], 4 - 1e-7, 1e3);
    }

    // The penalty has to grow several times before x leaves its bound, and the residual stands still meanwhile.
    [Fact]
    public void The_papers_method_goes_on_while_its_penalty_grows() =>
        Expect.Solved(new Steep().Solve([0], SolverOptions.Paper), [1], 1e-3);

    [Qep(1)]
    sealed partial class Pinched
    {
        [Objective]
        double Cost(Point x) => Math.Pow(x[0] - 3, 2);

        [Constraint]
        bool AtMost(Point x) => x[0] <= 1;

        [Constraint]
        bool AtLeast(Point x) => x[0] >= 1;
    }

    [Qep(1, Lower = 0)]
    sealed partial class Steep
    {
        [Objective]
        double Cost(Point x) => 1e5 * x[0];

        [Constraint]
        bool AtLeast(Point x) => x[0] >= 1;
    }
}
