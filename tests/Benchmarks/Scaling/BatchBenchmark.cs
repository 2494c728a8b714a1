namespace QepGen.Benchmarks.Scaling;

internal static class BatchBenchmark
{
    const int Games = 100_000,
        Rounds = 9;

    public static void Run()
    {
        double[] prizes = Data.Column(Games, 2, 5, 50),
            efforts = [.. prizes.Select(FirstEffort)];
        Table.Begin($"{Games:N0} contests", "One thread", "Two threads", "Ratio", "Paused for the collector, of two");
        Compare("every solution kept", efforts, threads =>
            Batch
                .Solve(
                    prizes,
                    () => new Contest(),
                    contest => contest.CreateSolver(),
                    Load,
                    new() { Threads = threads }
                )
                .Select(outcome => outcome.Value.X[0])
        );
        Compare("one number kept from each", efforts, threads =>
            Batch
                .Run(
                    prizes,
                    () => new Contest(),
                    contest => contest.CreateSolver(),
                    Load,
                    (_, solver, _) => solver.Solve().X[0],
                    new() { Threads = threads }
                )
                .Select(outcome => outcome.Value)
        );
        Compare("plain loops, for comparison", efforts, threads => Loops(prizes, threads));
    }

    /// <summary>Nothing is shared or allocated in these loops, so their ratio is what the machine's two cores allow.</summary>
    static double[] Loops(double[] prizes, int threads)
    {
        double[] efforts = new double[Games];
        Parallel.For(0, threads, part =>
        {
            var contest = new Contest();
            Solver solver = contest.CreateSolver();
            Solution? solution = null;
            for (int game = part * Games / threads; game < (part + 1) * Games / threads; game++)
            {
                contest.Prize = prizes[game];
                solution = solver.Solve(into: solution);
                efforts[game] = solution.X[0];
            }
        });
        return efforts;
    }

    static void Load(Contest contest, double prize) => contest.Prize = prize;

    static double FirstEffort(double prize)
    {
        var contest = new Contest { Prize = prize };
        Solution solution = contest.Solve();
        contest.Confirm(solution);
        return solution.X[0];
    }

    // One thread and two take turns, so that a slow spell of the machine falls on both.
    static void Compare(string name, double[] expected, Func<int, IEnumerable<double>> solve)
    {
        (double Seconds, double Paused) Measure(int threads)
        {
            IEnumerable<double> efforts = [];
            GC.Collect();
            TimeSpan before = GC.GetTotalPauseDuration();
            double seconds = Clock.Once(() => efforts = solve(threads)),
                paused = (GC.GetTotalPauseDuration() - before).TotalSeconds;
            Check.That(efforts.SequenceEqual(expected), "The batch's answers are not those of separate solves.");
            return (seconds, paused);
        }

        var rounds = Enumerable.Range(0, Rounds).Select(_ => (One: Measure(1), Two: Measure(2))).ToArray();
        (double one, (double two, double pause)) = (
            rounds.Min(round => round.One.Seconds),
            rounds.Min(round => round.Two)
        );
        Table.Row(name, Table.Time(one), Table.Time(two), Table.Rounded(two / one), $"{pause / two * 100:F0}%");
    }
}
