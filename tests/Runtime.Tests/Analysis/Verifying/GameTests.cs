using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Verifying;

public partial class GameTests
{
    [Fact]
    public void An_equilibrium_is_confirmed_with_the_caveat_on_convexity()
    {
        Solver solver = new Harker().CreateSolver();
        Verification verdict = solver.Verify(solver.Solved());
        Assert.True(verdict.IsEquilibrium, verdict.Message);
        Near.Equal([0, 0, 0, 5, 9], [verdict.Gap, .. verdict.Gains, .. verdict.BestResponse], 1e-6);
        Assert.Contains("convex", verdict.Message);
    }

    [Fact]
    public void Each_player_replies_to_the_others_within_the_shared_row()
    {
        // The first would go to 17 − 4/3 × 3 = 13, but its bound is 10; the second to 7.125, but the row stops it at 7.
        Solver solver = new Harker().CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(8, 3));
        Assert.False(verdict.IsEquilibrium);
        Assert.True(verdict.IsFeasible);
        Near.Equal([10, 7, 16, 17, 33], [.. verdict.BestResponse, .. verdict.Gains, verdict.Gap]);
        Assert.Contains("Second", verdict.Message);
    }

    [Fact]
    public void A_generalised_equilibrium_passes_although_no_common_multiplier_fits_it()
    {
        Solver solver = new Harker().CreateSolver();
        Assert.True(solver.Verify(solver.Holding(9.5, 5.5)).IsEquilibrium);
    }

    [Fact]
    public void A_KKT_point_on_a_maximum_is_refuted()
    {
        Solver solver = new TwoWells().CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(0, 0));
        Assert.False(verdict.IsEquilibrium);
        Near.Equal([1, 0, 1], [.. verdict.Gains, Math.Abs(verdict.BestResponse[0])]);
    }

    [Theory]
    [InlineData(1e-10)]
    [InlineData(1.0)]
    [InlineData(1e10)]
    public void A_local_best_response_is_told_from_the_global_one_at_any_scale(double scale)
    {
        // The slope 12a(a + 1)(a − 2) has minima at −1, of −5, and at 2, of −32.
        Solver solver = new UnevenWells(scale).CreateSolver();
        Verification local = solver.Verify(solver.Holding(-1, -1));
        Assert.False(local.IsEquilibrium);
        Near.Equal([27, 2], [local.Gains[0] / scale, local.BestResponse[0]]);
        Assert.True(solver.Verify(solver.Holding(2, 2)).IsEquilibrium);
    }

    [Theory]
    [InlineData(-8.3)]
    [InlineData(3.1)]
    [InlineData(6.77)]
    public void A_narrow_well_far_from_the_point_is_found(double place)
    {
        Solver solver = new Pothole(place).CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(0, 0));
        Near.Equal([place, 0], verdict.BestResponse, 1e-4);
        Assert.Equal(100 - place * place, verdict.Gains[0], 1e-3);
    }

    [Fact]
    public void A_row_binds_only_its_own_player()
    {
        Solver solver = new Fenced().CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(0, 0, 0));
        Near.Equal([1, 1, 3], verdict.BestResponse);
        Near.Equal([10, 9], verdict.Gains);
    }

    [Theory]
    [InlineData(5)]
    [InlineData(400)]
    public void The_gains_of_firms_match_their_closed_form(int firms)
    {
        // Profit is a parabola in the firm's own output, with the curvature 1 + 2/n; the cap leaves each the room 0.01 n.
        var market = new Oligopoly(firms) { Cap = 1.01 };
        Solver solver = market.CreateSolver();
        Verification verdict = solver.Verify(solver.Holding([.. Enumerable.Repeat(1.0, firms)]));
        double curvature = 1 + 2.0 / firms;
        double[] slopes = [.. market.Costs.Select(cost => market.Demand - 2 - cost - market.Tax - 1.0 / firms)];
        double[] moves = [.. slopes.Select(slope => Math.Min(slope / curvature, 0.01 * firms))];
        Near.Equal([.. moves.Select(move => 1 + move)], verdict.BestResponse, 1e-6);
        Near.Equal(
            [.. slopes.Zip(moves, (slope, move) => slope * move - curvature * move * move / 2)],
            verdict.Gains,
            1e-6
        );
    }

    [Fact]
    public void The_work_grows_in_proportion_to_the_firms()
    {
        Assert.InRange(Work(3000), 1, 11 * Work(300));

        static long Work(int firms)
        {
            var market = new Oligopoly(firms) { Cap = 2 };
            Solver solver = market.CreateSolver();
            Solution solution = solver.Solved();
            long before = market.Reads;
            Assert.True(solver.Verify(solution).IsEquilibrium);
            return market.Reads - before;
        }
    }

    [Fact]
    public void One_firm_out_of_place_among_many_is_found()
    {
        Solver solver = new Oligopoly(2000).CreateSolver();
        Solution solution = solver.Solved();
        solution.X[1234] += 0.01;
        Verification verdict = solver.Verify(solution);
        Assert.False(verdict.IsEquilibrium);
        Assert.Equal(1.001 * 0.01 * 0.01 / 2, verdict.Gains[1234], 1e-10);
        Assert.Contains("Profit(1234)", verdict.Message);
    }

    [Fact]
    public void A_trace_of_slack_in_a_row_that_many_share_is_no_gain()
    {
        var market = new Oligopoly(2000) { Cap = 2 };
        Solver solver = market.CreateSolver();
        Solution solution = solver.Solved();
        market.Cap += 5e-9;
        Verification verdict = solver.Verify(solution);
        Assert.True(verdict.IsEquilibrium, verdict.Message);
        Assert.InRange(verdict.Gap, 0, 1e-6);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(300)]
    public void Gains_through_layers_of_aggregates_are_those_of_the_users_own_method(int sellers)
    {
        var market = new Logit(sellers);
        Solver solver = market.CreateSolver();
        double[] prices = [.. Enumerable.Range(0, sellers).Select(i => 1.0 + i % 4)];
        Verification verdict = solver.Verify(solver.Holding(prices));
        for (int i = 0; i < sellers; i += 37)
        {
            // The best price satisfies (price − cost)(1 − share) = 1.
            double[] moved = [.. prices];
            moved[i] = verdict.BestResponse[i];
            Assert.Equal(market.Profit(moved, i) - market.Profit(prices, i), verdict.Gains[i], 1e-12);
            Assert.Equal(1, moved[i] - 0.5 - market.Profit(moved, i), 1e-6);
        }
    }

    [Qep(nameof(Sellers), Lower = 0)]
    sealed partial class Logit(int sellers)
    {
        int Sellers => sellers;

        [Aggregate(nameof(Sellers))]
        double Appeal(Point price, int i) => Math.Exp(i % 3 - price[i]);

        [Aggregate]
        double Total(Point price)
        {
            double total = 1;
            for (int i = 0; i < sellers; i++)
                total += Appeal(price, i);
            return total;
        }

        [Players(nameof(Sellers), Maximize = true)]
        public double Profit(Point price, int i) => (price[i] - 0.5) * Appeal(price, i) / Total(price);
    }

    [Qep(2, Lower = 0, Upper = 10)]
    sealed partial class Harker
    {
        [Player(0)]
        double First(Point x) => x[0] * x[0] + 8.0 / 3 * x[0] * x[1] - 34 * x[0];

        [Player(1)]
        double Second(Point x) => x[1] * x[1] + 1.25 * x[0] * x[1] - 24.25 * x[1];

        [Constraint]
        bool Capacity(Point x) => x[0] + x[1] <= 15;
    }

    [Qep(2)]
    sealed partial class TwoWells
    {
        [Player(0)]
        double First(Point x) => Math.Pow(x[0] * x[0] - 1, 2);

        [Player(1)]
        double Second(Point x) => Math.Pow(x[1] - x[0], 2);
    }

    [Qep(2)]
    sealed partial class UnevenWells(double scale)
    {
        [Player(0)]
        double First(Point x) => scale * x[0] * x[0] * (3 * x[0] * x[0] - 4 * x[0] - 12);

        [Player(1)]
        double Second(Point x) => Math.Pow(x[1] - x[0], 2);
    }

    [Qep(2)]
    sealed partial class Pothole(double place)
    {
        [Player(0)]
        double First(Point x) => x[0] * x[0] - 100 * Math.Exp(-Math.Pow((x[0] - place) / 0.03, 2));

        [Player(1)]
        double Second(Point x) => Math.Pow(x[1] - x[0], 2);
    }

    [Qep(3)]
    sealed partial class Fenced
    {
        [Player(0, 1)]
        double First(Point x) => Math.Pow(x[0] - 3, 2) + Math.Pow(x[1] - 3, 2);

        [Player(2, Maximize = true)]
        double Second(Point x) => -Math.Pow(x[2] - 3, 2);

        [Constraint(Of = nameof(First))]
        bool Fence(Point x) => x[0] + x[1] + x[2] <= 2;
    }
}
