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
            Assert.Equal(0, 3 * x[i] - 0.5 * next - pulls[i] + 2 * prices[i] * (x[i] - 0.3 * next) + 2 * prices[(i + Count - 1) % Count] * x[i], 1e-6);
            Assert.Equal(0, Math.Min(prices[i], -model.Excess(x, x, i)), 1e-7);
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
