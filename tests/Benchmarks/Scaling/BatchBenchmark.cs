namespace QepGen.Benchmarks.Scaling;

internal static class BatchBenchmark
{
    const int Games = 100_000;
    const int Rounds = 9;

    public static void Run()
    {
        double[] prizes = Data.Column(Games, 2, 5, 50);
        double[] efforts = [.. prizes.Select(FirstEffort)];
        Table.Begin($"{Games:N0} contests", "One thread", "Two threads", "Ratio", "Paused for the collector, of two");
        Compare("every solution kept", efforts, threads => KeepSolutions(prizes, threads));
        Compare("one number kept from each", efforts, threads => KeepNumbers(prizes, threads));
        Compare("plain loops, for comparison", efforts, threads => Loops(prizes, threads));
    }

    static IEnumerable<double> KeepSolutions(double[] prizes, int threads)
    {
        var options = new BatchOptions { Threads = threads };
        var outcomes = Batch.Solve(prizes, () => new Contest(), contest => contest.CreateSolver(), Load, options);
        return outcomes.Select(outcome => outcome.Value.X[0]);
    }

    static IEnumerable<double> KeepNumbers(double[] prizes, int threads)
    {
        var options = new BatchOptions { Threads = threads };
        var outcomes = Batch.Run(
            prizes,
            () => new Contest(),
            contest => contest.CreateSolver(),
            Load,
            (_, solver, _) => solver.Solve().X[0],
            options
        );
        return outcomes.Select(outcome => outcome.Value);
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
        List<Timing> onOne = [];
        List<Timing> onTwo = [];
        for (int round = 0; round < Rounds; round++)
        {
            onOne.Add(Measure(() => solve(1), expected));
            onTwo.Add(Measure(() => solve(2), expected));
        }

        Timing one = onOne.MinBy(timing => timing.Seconds);
        Timing two = onTwo.MinBy(timing => timing.Seconds);
        string ratio = Table.Rounded(two.Seconds / one.Seconds);
        string pausedShare = $"{100 * two.Paused / two.Seconds:F0}%";
        Table.Row(name, Table.Time(one.Seconds), Table.Time(two.Seconds), ratio, pausedShare);
    }

    static Timing Measure(Func<IEnumerable<double>> solve, double[] expected)
    {
        IEnumerable<double> efforts = [];
        GC.Collect();
        TimeSpan pausedBefore = GC.GetTotalPauseDuration();
        double seconds = Clock.Once(() => efforts = solve());
        TimeSpan paused = GC.GetTotalPauseDuration() - pausedBefore;
        Check.That(efforts.SequenceEqual(expected), "The batch's answers are not those of separate solves.");
        return new Timing(seconds, paused.TotalSeconds);
    }

    /// <summary>The seconds of a run, and how many of them the garbage collector took.</summary>
    readonly record struct Timing(double Seconds, double Paused);
}
