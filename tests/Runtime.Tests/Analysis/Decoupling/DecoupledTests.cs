using System.Globalization;
using QepGen.Analysis.Decoupling;
using QepGen.Derivatives;
using QepGen.Tests.Solving.Models;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Decoupling;

public partial class DecoupledTests
{
    static readonly SolverOptions Apart = new() { Decoupled = true };

    [Theory]
    [InlineData(4)]
    [InlineData(500)]
    public void A_market_has_its_closed_form_and_a_warm_solve_allocates_nothing(int firms)
    {
        var market = new Oligopoly(firms);
        Solver solver = market.CreateSolver(Apart);
        Solution solution = solver.Solved();
        market.Tax = 2;
        solver.Resolve(solution);
        market.Tax = 1;
        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Resolve(solution);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());

        double own = 1 + 1.0 / firms;
        double mean = (9 - market.Costs.Average()) / (1 + own);
        Near.Equal([.. market.Costs.Select(cost => (9 - mean - cost) / own)], solution.X);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(500)]
    public void Each_player_sees_its_own_y_and_the_others_x(int firms)
    {
        var market = new Oligopoly(firms);
        ModelSystem system = new(new DecoupledModel((ModelSystem)market.CreateSolver().System).Model);
        system.Refresh();
        double[] y = [.. Enumerable.Range(0, firms).Select(i => 2 + Math.Sin(i))];
        double[] x = [.. Enumerable.Range(0, firms).Select(i => 1 + Math.Cos(i))];
        system.Evaluate([.. y, .. x]);
        double[] slopes = [.. Enumerable.Range(0, firms).Select(Slope)];
        double[] expected = [.. slopes, .. x.Zip(y, (a, b) => a - b), y.Average() - market.Cap];
        Near.Equal(expected, [.. system.Field, .. system.RowValues], 1e-12);

        double Slope(int i)
        {
            double price = market.Demand - x.Average() - (y[i] - x[i]) / firms;
            double marginalCost = y[i] + market.Costs[i] + market.Tax;
            return marginalCost - price + y[i] / firms;
        }
    }

    [Fact]
    public void A_residual_that_vanishes_only_with_x_and_y_apart_is_not_called_solved()
    {
        // At y = x the residual is 1 everywhere. With y = x − 1/λ it is of the order 1/λ.
        double least = double.PositiveInfinity;
        using var log = new StringWriter(CultureInfo.InvariantCulture);
        SolverOptions options = SolverOptions.Paper with
        {
            Decoupled = true,
            Log = log,
            OnIteration = iteration => least = Math.Min(least, iteration.Residual),
        };
        Solution solution = new PaperProblems.Seven().CreateSolver(options).Solve([5], [10]);
        Assert.InRange(least, 0, 0.05);
        Assert.Equal(SolveStatus.Stalled, solution.Status);
        Assert.Equal(1, solution.Residual, 1e-12);
        Assert.EndsWith(solution.Message, log.ToString().TrimEnd());
    }

    [Fact]
    public void A_run_that_goes_off_with_the_points_apart_is_no_verdict_on_the_model() =>
        Near.Equal([5], new Saturating().CreateSolver(Apart).Solved(1000).X);

    [Fact]
    public void Failures_are_told_in_the_users_names()
    {
        var model = new Corridor { Width = -1 };
        Solver solver = model.CreateSolver(Apart);
        Solution solution = solver.Solve();
        Assert.Equal(SolveStatus.Infeasible, solution.Status);
        Assert.Contains("Walls", solution.Message);

        model.Width = 1;
        model.Target = double.NaN;
        Assert.Contains("Miss", solver.Solve().Message);
        model.Target = 3;
        model.Index = 2;
        Assert.Contains("Corridor.Walls", Assert.Throws<InvalidOperationException>(() => solver.Solve()).Message);
        model.Index = 1;
        Near.Equal([3, 1], solver.Solved().X);
    }

    [Fact]
    public void Its_solutions_can_be_verified_and_differentiated()
    {
        Solver solver = new Oligopoly(3).CreateSolver(Apart);
        Solution solution = solver.Solved();
        Assert.True(solver.Verify(solution).IsEquilibrium);
        Near.Equal([-3 / 7.0, -3 / 7.0, -3 / 7.0], solver.Sensitivity(solution, nameof(Oligopoly.Tax)).X);
    }

    [Qep(1)]
    sealed partial class Saturating
    {
        [Operator]
        double F(Point x, int i) => -Math.Atan(x[i] - 5);
    }

    [Qep(2)]
    sealed partial class Corridor
    {
        public double Width;
        public double Target = 3;
        public int Index;

        [Objective]
        double Miss(Point x) => Math.Pow(x[0] - Target, 2) + Math.Pow(x[1] - Target, 2);

        [Constraint]
        bool Walls(Point x) => x[Index] >= 0 && x[Index] <= Width;
    }
}
