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
    public void Logit_prices_are_found_from_far_below_cost_and_far_above(int firms, double spread, double start)
    {
        // All have the same markup m, with m (1 − share) = 1. That iteration contracts.
        double markup = 1;
        for (int round = 0; round < 200; round++) markup = 1 / (1 - 1 / (Math.Exp(markup) + firms));
        var game = new Logit([.. Enumerable.Range(0, firms).Select(j => 1 + spread * j / firms)]);
        Solver solver = game.CreateSolver();
        double[] prices = [.. Enumerable.Repeat(start, firms)];
        Solution solution = solver.Solve(prices);
        Expect.Solved(solution, [.. game.Costs.Select(cost => cost + markup)]);
        Expect.NoAllocation(() => solver.Solve(prices, into: solution));
    }

    [Fact]
    public void A_start_where_the_slopes_have_underflowed_is_not_called_solved() =>
        Expect.Ending(SolveStatus.Stalled, new Logit([1, 2]).Solve([1e30, 1e30]), "Profit(1) in x[1]", "almost flat");

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_true_plateau_and_a_tail_that_leads_downhill_are_solved(bool isKinked) => Expect.Solved(new Flat(isKinked).Solve([5000]), [5000]);

    [Qep(nameof(Firms), Lower = 0)]
    sealed partial class Logit(double[] costs)
    {
        public double[] Costs => costs;

        int Firms => costs.Length;

        [Aggregate]
        double Appeal(Point price)
        {
            double sum = 1;
            for (int j = 0; j < Firms; j++) sum += Math.Exp(costs[j] - price[j]);
            return sum;
        }

        [Players(nameof(Firms), Maximize = true)] double Profit(Point price, int j) => (price[j] - costs[j]) * Math.Exp(costs[j] - price[j]) / Appeal(price);
    }

    [Qep(1, Lower = 0)]
    sealed partial class Flat(bool isKinked)
    {
        [Operator] double Slope(Point x, int i) => isKinked ? Math.Pow(Math.Max(0, 3000 - x[i]), 2) : -Math.Exp(-x[i]);
    }
}
