namespace QepGen.Benchmarks.Scaling;

internal static class BatchBenchmark
{
    const int Games = 100_000, Rounds = 7;

    public static void Run()
    {
        double[] prizes = Data.Column(Games, 2, 5, 50);
        Clock.Warm(() => Solve(prizes[..1000], threads: 2));

        // The two take turns, so that a slow spell of the machine falls on both.
        double[] best = [double.PositiveInfinity, double.PositiveInfinity];
        double[]? first = null;
        for (int run = 0; run < 2 * Rounds; run++)
        {
            IReadOnlyList<Outcome<Solution>> outcomes = [];
            GC.Collect();
            best[run % 2] = Math.Min(best[run % 2], Clock.Once(() => outcomes = Solve(prizes, threads: 1 + run % 2)));

            for (int game = 0; game < Games; game++) new Contest { Prize = prizes[game] }.Confirm(outcomes[game].Value);
            double[] answers = [.. outcomes.SelectMany(outcome => outcome.Value.X)];
            Check.That(answers.SequenceEqual(first ??= answers), "Two runs of the batch gave different bits.");
        }

        Table.Begin("Batch", "One thread", "Two threads", "Ratio");
        Table.Row($"{Games:N0} contests", Table.Time(best[0]), Table.Time(best[1]), Table.Rounded(best[1] / best[0]));
    }

    static IReadOnlyList<Outcome<Solution>> Solve(double[] prizes, int threads) =>
        Batch.Solve(prizes, () => new Contest(), contest => contest.CreateSolver(), (contest, prize) => contest.Prize = prize, new BatchOptions { Threads = threads });
}
