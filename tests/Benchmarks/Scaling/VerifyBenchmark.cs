namespace QepGen.Benchmarks.Scaling;

internal static class VerifyBenchmark
{
    public static void Run()
    {
        Table.Begin("Model", "Verify", "For each firm", "Growth");
        double? before = null;
        foreach (int firms in new[] { 1_000, 10_000 })
        {
            var market = new Market(firms);
            Solver solver = market.CreateSolver();
            Solution solution = solver.Solve(market.Start);
            market.Confirm(solution);

            void Verify() =>
                Check.That(solver.Verify(solution).IsEquilibrium, "Verify refused the market's equilibrium.");
            if (before is null)
                Clock.Warm(Verify);
            double seconds = Clock.BestRun(Verify);

            // A firm that makes half of its best output can do better, so a Verify that skipped the work would be caught.
            solution.X[Array.IndexOf(solution.X, solution.X.Max())] /= 2;
            Check.That(!solver.Verify(solution).IsEquilibrium, "Verify accepted a point that is no equilibrium.");

            string growth = before is { } smaller ? Table.Rounded(seconds / smaller) : "";
            Table.Row($"market, {firms:N0} firms", Table.Time(seconds), Table.Time(seconds / firms), growth);
            before = seconds;
        }
    }
}
