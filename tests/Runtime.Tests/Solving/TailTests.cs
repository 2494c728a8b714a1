using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving;

/// <summary>Far out on the tail of an exponential every slope is tiny, and then 0.</summary>
public sealed partial class TailTests
{
    [Theory]
    [InlineData(2, 20, 0)]
    [InlineData(5, 10, 0)]
    [InlineData(5, 60, 0)]
    [InlineData(100, 20, 0)]
    [InlineData(5, 10, 30)]
    [InlineData(2, 2, 1020)]
    [InlineData(2, 2, 1e30)]
    public void Logit_prices_are_found_from_far_below_cost_and_far_above(int firms, double spread, double start)
    {
        // All have the same markup m, with m (1 − share) = 1. That iteration contracts.
        double markup = 1;
        for (int round = 0; round < 200; round++)
            markup = 1 / (1 - 1 / (Math.Exp(markup) + firms));
        var game = new Logit([.. Enumerable.Range(0, firms).Select(j => 1 + spread * j / firms)]);
        Solver solver = game.CreateSolver();
        double[] prices = [.. Enumerable.Repeat(start, firms)];
        Solution solution = solver.Solve(prices);
        Expect.Solved(solution, [.. game.Costs.Select(cost => cost + markup)]);
        Expect.NoAllocation(() => solver.Solve(prices, into: solution));
    }

    [Fact]
    public void An_operator_without_a_root_is_not_led_to_where_it_underflows() =>
        Assert.NotEqual(SolveStatus.Solved, new Fading().Solve([0]).Status);

    // The profit m e⁻ᵐ is greatest at a markup of 1.
    [Fact]
    public void A_narrow_tail_is_seen_from_afar()
    {
        Expect.Solved(new Monopoly(1000).Solve([3000]), [1001], 1e-6);
        Solution far = new Monopoly(1e6).Solve([3e6]);
        if (far.Status == SolveStatus.Solved)
            Expect.Near([1e6 + 1], far.X, 1e-6);
        else
            Expect.Ending(SolveStatus.Stalled, far, "Profit in x[0]", "almost flat");
    }

    [Fact]
    public void The_least_value_beyond_a_bump_is_solved()
    {
        double[] start = [.. Enumerable.Repeat(100.0, Hazards.Count)];
        Expect.Solved(new Hazards().Solve(start), start);
    }

    [Theory]
    [InlineData(10, 10)]
    [InlineData(1000, 1000)]
    [InlineData(301, 1)]
    public void Players_who_outbid_each_other_without_end_are_not_solved_by_rounding(double first, double second)
    {
        for (int kind = 0; kind < 3; kind++)
            Assert.NotEqual(SolveStatus.Solved, new Outbid(kind).Solve([first, second]).Status);
        Expect.Ending(SolveStatus.Infeasible, new Apart().Solve([first, second]));
    }

    [Fact]
    public void A_true_plateau_is_solved() => Expect.Solved(new Flat(isKinked: true).Solve([5000]), [5000]);

    [Fact]
    public void A_tail_that_leads_downhill_for_ever_is_not() =>
        Expect.Ending(SolveStatus.Stalled, new Flat(isKinked: false).Solve([5000]), "Slope(0)", "almost flat");

    [Qep(nameof(Firms), Lower = 0)]
    sealed partial class Logit(double[] costs)
    {
        public double[] Costs => costs;

        int Firms => costs.Length;

        [Aggregate]
        double Appeal(Point price)
        {
            double sum = 1;
            for (int j = 0; j < Firms; j++)
                sum += Math.Exp(costs[j] - price[j]);
            return sum;
        }

        [Players(nameof(Firms), Maximize = true)]
        double Profit(Point price, int j) => (price[j] - costs[j]) * Math.Exp(costs[j] - price[j]) / Appeal(price);
    }

    [Qep(1, Lower = 0)]
    sealed partial class Monopoly(double cost)
    {
        [Player(0, Maximize = true)]
        double Profit(Point price) => (price[0] - cost) * Math.Exp(-Math.Max(price[0] - cost, 0));
    }

    [Qep(Count, Lower = 0, Upper = 100)]
    sealed partial class Hazards
    {
        public const int Count = 100;

        [Objective]
        static double Risk(Point x)
        {
            double risk = 0;
            for (int i = 0; i < Count; i++)
                risk += Math.Exp(-Math.Pow(x[i] - 20 - 0.5 * i, 2));
            return risk;
        }
    }

    [Qep(2, Lower = 0)]
    sealed partial class Outbid(int kind)
    {
        [Players(2)]
        double Regret(Point x, int i)
        {
            double excess = x[i] - x[1 - i] - 1;
            return kind == 0 ? Math.Pow(excess, 2) + 0.1 * Math.Pow(excess, 4)
                : kind == 1 ? Math.Cosh(excess)
                : Math.Exp(-1 - excess);
        }
    }

    [Qep(1)]
    sealed partial class Fading
    {
        [Operator]
        static double Slope(Point x, int i) => -Math.Exp(-x[i]);
    }

    [Qep(2, Lower = 0)]
    sealed partial class Apart
    {
        [Players(2, Maximize = true)]
        static double Joy(Point x, int i) => Math.Log(1 + x[i]);

        [Constraint(2)]
        static bool Leads(Point x, int i) => x[i] - x[1 - i] >= 0.01;
    }

    [Qep(1, Lower = 0)]
    sealed partial class Flat(bool isKinked)
    {
        [Operator]
        double Slope(Point x, int i) => isKinked ? Math.Pow(Math.Max(0, 3000 - x[i]), 2) : -Math.Exp(-x[i]);
    }
}
