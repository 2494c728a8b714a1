namespace QepGen.Tests.Solving;

public sealed partial class JamTests
{
    // Among so many curved rows a few reach their bounds too early, while the mean residue is small already.
    [Fact]
    public void A_few_stuck_rows_among_50000_do_not_stall_the_solve()
    {
        const int Count = 50_000;
        var random = new Random(1);
        double[] pulls = [.. Enumerable.Range(0, Count).Select(_ => -9 + 18 * random.NextDouble())];
        var model = new LinkedDiscs(pulls);
        Solution solution = model.Solve();
        Expect.Solved(solution);

        (double[] x, double[] prices) = (solution.X, solution.Multipliers);
        for (int i = 0; i < Count; i++)
        {
            double next = x[(i + 1) % Count];
            Assert.Equal(
                0,
                3 * x[i]
                    - 0.5 * next
                    - pulls[i]
                    + 2 * prices[i] * (x[i] - 0.3 * next)
                    + 2 * prices[(i + Count - 1) % Count] * x[i],
                1e-6
            );
            Assert.Equal(0, Math.Min(prices[i], -model.Excess(x, x, i)), 1e-7);
        }
    }

    // Nearly all routes carry nothing, and without a potential there is only the residue to go down on.
    [Fact]
    public void A_large_degenerate_trade_model_takes_few_steps()
    {
        var model = new Trade(173);
        Solution solution = model.Solve();
        Expect.Solved(solution);
        Assert.All(solution.X, (flow, route) => Assert.Equal(0, Math.Min(flow, model.Loss(solution.X, route)), 1e-7));
        Assert.InRange(solution.NewtonSteps, 1, 120);
    }

    [Qep(nameof(Routes), Lower = 0)]
    sealed partial class Trade(int regions)
    {
        readonly double[] freight = Draw(1, regions * regions, 1, 20),
            cost = Draw(2, regions, 5, 15),
            value = Draw(3, regions, 40, 80);

        int Regions => regions;

        int Routes => regions * regions;

        [Operator]
        public double Loss(ReadOnlySpan<double> x, int route)
        {
            (int from, int to) = Math.DivRem(route, regions);
            double supply = Supply(x, from);
            return cost[from]
                + supply
                + 0.01 * supply * supply
                + 0.2 * Supply(x, (from + 1) % regions)
                + freight[route]
                - value[to]
                + Demand(x, to);
        }

        static double[] Draw(int seed, int count, double least, double most)
        {
            var random = new Random(seed);
            return [.. Enumerable.Range(0, count).Select(_ => least + (most - least) * random.NextDouble())];
        }

        [Aggregate(nameof(Regions))]
        double Supply(ReadOnlySpan<double> x, int from) => Total(x, from * regions, 1);

        [Aggregate(nameof(Regions))]
        double Demand(ReadOnlySpan<double> x, int to) => Total(x, to, regions);

        double Total(ReadOnlySpan<double> x, int first, int stride)
        {
            double total = 0;
            for (int k = 0; k < regions; k++)
                total += x[first + k * stride];
            return total;
        }
    }

    [Qep(nameof(Count))]
    sealed partial class LinkedDiscs(double[] pulls)
    {
        int Count => pulls.Length;

        [Operator]
        double Force(ReadOnlySpan<double> x, int i) => 3 * x[i] - 0.5 * x[(i + 1) % Count] - pulls[i];

        [Constraint(nameof(Count), Kept = true)]
        public double Excess(ReadOnlySpan<double> x, ReadOnlySpan<double> y, int i) =>
            Math.Pow(y[i] - 0.3 * x[(i + 1) % Count], 2) + Math.Pow(y[(i + 1) % Count], 2) - 4;
    }
}
