using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving;

/// <summary>Starts and answers at which the derivatives say nothing, or mislead.</summary>
public sealed partial class FlatPlaceTests
{
    // By the inequality of the means, the product of three numbers with the sum 6 is greatest at 2 each.
    [Fact]
    public void A_product_is_not_left_at_its_flat_origin() => Expect.Solved(new Product().Solve([0, 0, 0]), [2, 2, 2]);

    // The slope log x + 1 − 3 vanishes at e².
    [Fact]
    public void A_guard_at_a_bound_has_the_slope_of_the_inside() =>
        Expect.Solved(new GuardedEntropy().Solve([0]), [Math.Exp(2)], 1e-6);

    [Fact]
    public void So_has_a_maximum_with_the_bound() => Expect.Solved(new ClippedRevenue().Solve([0]), [1.5]);

    [Fact]
    public void A_flat_minimum_is_accepted() => Expect.Solved(new Sextic().Solve([0]), [0]);

    [Fact]
    public void A_double_root_is_a_root() => Expect.Solved(new Square().Solve([1]), [0], 1e-4);

    // Newton's first step from 3 lands on the pole at 2, whose slope would excuse any residual. The root is 1.
    [Fact]
    public void A_pole_is_no_root() => Expect.Solved(new Hyperbola().Solve([3]), [1]);

    [Fact]
    public void The_steep_slope_of_a_slack_row_excuses_nothing()
    {
        Solution solution = new SteepRow().Solve([-8e6]);
        bool isAtTheRow = Math.Abs(solution.X[0] - 5e5) < 1;
        Assert.True(solution.Status == SolveStatus.Stalled || isAtTheRow, solution.ToString());
    }

    // The root is (0, 2e4). The first variable may run off, since the second one decides its equation.
    [Fact]
    public void Equations_in_the_wrong_order_do_not_diverge() =>
        Assert.NotEqual(SolveStatus.Diverged, new Swapped().Solve([0, 0]).Status);

    // The matrix is 0 everywhere, as in a linear program, but the slope turns at 7.
    [Fact]
    public void A_piecewise_linear_cost_has_no_ray() => Assert.NotEqual(SolveStatus.Diverged, new Vee().Solve().Status);

    [Qep(1)]
    sealed partial class Vee
    {
        [Objective]
        double Cost(Point x) => 2 * Math.Abs(x[0] - 7) + x[0];
    }

    [Qep(3, Lower = 0)]
    sealed partial class Product
    {
        [Objective(Maximize = true)]
        double Value(Point x) => x[0] * x[1] * x[2];

        [Constraint]
        bool Budget(Point x) => x[0] + x[1] + x[2] <= 6;
    }

    [Qep(1, Lower = 0)]
    sealed partial class GuardedEntropy
    {
        [Objective]
        double Cost(Point x) => x[0] > 0 ? x[0] * Math.Log(x[0]) - 3 * x[0] : 0;
    }

    [Qep(1, Lower = 0)]
    sealed partial class ClippedRevenue
    {
        [Objective(Maximize = true)]
        double Profit(Point q) => 3 * Math.Max(q[0], 0) - q[0] * q[0];
    }

    [Qep(1)]
    sealed partial class Sextic
    {
        [Objective]
        double Cost(Point x) => Math.Pow(x[0], 6);
    }

    [Qep(1)]
    sealed partial class Square
    {
        [Operator]
        double Excess(Point x, int i) => x[0] * x[0];
    }

    [Qep(1)]
    sealed partial class Hyperbola
    {
        [Operator]
        double Excess(Point x, int i) => 1 / (x[0] - 2) + 1;
    }

    [Qep(1)]
    sealed partial class SteepRow
    {
        [Objective]
        double Cost(Point x) => 1e-9 * x[0];

        [Constraint]
        bool Floor(Point x) => 1e-2 * Math.Exp(x[0] / 1e4 - 50) >= 1e-2;
    }

    [Qep(2)]
    sealed partial class Swapped
    {
        [Operator]
        void Excess(Point x, Span<double> values)
        {
            values[0] = 1e4 * (Math.Pow(x[1] / 1e4, 3) - 8);
            values[1] = 1e-6 * (Math.Exp(1e6 * x[0]) - 1);
        }
    }
}
