using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving;

/// <summary>Endings that no unit, far bound or sign may change.</summary>
public sealed partial class UnitsTests
{
    public static TheoryData<double> Units => [1e-9, 1e-4, 1, 1e5, 1e10];

    [Theory]
    [MemberData(nameof(Units))]
    public void A_quartic_is_solved_however_small_its_answer(double answer)
    {
        Solution solution = new Quartic(answer).Solve([0]);
        Expect.Solved(solution);
        Assert.Equal(1, solution.X[0] / answer, 1e-6);
    }

    [Theory]
    [MemberData(nameof(Units))]
    public void A_factor_on_an_equation_or_its_sign_does_not_move_the_root(double factor)
    {
        Expect.Solved(new Cubic(factor).Solve([1]), [2]);
        Expect.Solved(new Cubic(-factor).Solve([1]), [2]);
    }

    // With the price 100 − Q and no costs, each of three firms makes 25.
    [Theory]
    [MemberData(nameof(Units))]
    public void A_market_is_solved_in_any_currency_and_measure(double unit)
    {
        Solution solution = new Market(measure: unit, currency: 1 / unit).Solve();
        Expect.Solved(solution);
        Assert.All(solution.X, quantity => Assert.Equal(25, quantity / unit, 1e-6));
    }

    [Theory]
    [InlineData(1e12)]
    [InlineData(1e30)]
    [InlineData(double.MaxValue)]
    public void A_far_bound_changes_neither_the_answer_nor_the_steps(double capacity)
    {
        Solution free = new Market(1, 1).Solve();
        Solution bounded = new Market(1, 1, capacity).Solve();
        Expect.Solved(bounded, [25, 25, 25]);
        Assert.Equal(free.NewtonSteps, bounded.NewtonSteps);
    }

    [Theory]
    [InlineData(1e-6, 1e7)]
    [InlineData(1e8, 1e-5)]
    public void A_feasible_program_in_odd_units_is_not_denied(double first, double second)
    {
        Solution solution = new Diet(first, second).Solve();
        Expect.Solved(solution);
        Expect.Near([1, 2], [solution.X[0] / first, solution.X[1] / second], 1e-6);
    }

    /// <summary>The slope x³ − a³ vanishes at a.</summary>
    [Qep(1)]
    sealed partial class Quartic(double answer)
    {
        [Objective]
        double Cost(Point x) => Math.Pow(x[0], 4) / 4 - Math.Pow(answer, 3) * x[0];
    }

    [Qep(1)]
    sealed partial class Cubic(double factor)
    {
        [Operator]
        double Excess(Point x, int i) => factor * (Math.Pow(x[0], 3) - 8);
    }

    [Qep(3)]
    sealed partial class Market(double measure, double currency, double capacity = double.PositiveInfinity)
    {
        [Players(3, Maximize = true)]
        double Profit(Point q, int i) => currency * (100 - (q[0] + q[1] + q[2]) / measure) * q[i] / measure;

        [Bounds]
        void Capacities(Span<double> lower, Span<double> upper)
        {
            lower.Clear();
            upper.Fill(capacity);
        }
    }

    /// <summary>The least of a + b with 2a + b ≥ 4 and a + 2b ≥ 5 is where both rows hold, at (1, 2).</summary>
    [Qep(2, Lower = 0)]
    sealed partial class Diet(double first, double second)
    {
        [Objective]
        double Cost(Point x) => x[0] / first + x[1] / second;

        [Constraint]
        bool Protein(Point x) => 2 * x[0] / first + x[1] / second >= 4;

        [Constraint]
        bool Fibre(Point x) => x[0] / first + 2 * x[1] / second >= 5;
    }
}
