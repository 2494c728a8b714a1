namespace QepGen.Benchmarks.Latency;

internal static class LatencyBenchmark
{
    const int Processes = 9;

    // The clock starts before the library is loaded, which is why the work has a method of its own.
    const string FirstCall = """
        using System.Diagnostics;
        using System.Runtime.CompilerServices;
        using QepGen.Benchmarks.Models;

        long began = Stopwatch.GetTimestamp();
        Console.WriteLine((double)(Solve() - began) / Stopwatch.Frequency);

        [MethodImpl(MethodImplOptions.NoInlining)]
        static long Solve()
        {
            var contest = new Contest();
            QepGen.Solution solution = contest.Solve(contest.Start);
            long ended = Stopwatch.GetTimestamp();
            contest.Confirm(solution);
            return ended;
        }
        """;

    public static void Run()
    {
        Table.Begin(
            "Model",
            "Create and solve",
            "Solve again",
            "Newton steps",
            "Resolve",
            "Newton steps",
            "Resolve over solve"
        );
        Later("contest, 3 players", new Contest(), (contest, factor) => contest.Prize = 20 * factor);
        Later("market, 10,000 firms", new Market(10_000), (market, factor) => market.Quota = 1.5 * factor);
        Later("charging, 200 cars", new Charging(200), (charging, factor) => charging.Limit = 1.6 * factor);

        using var project = new UserProject(FirstCall, "Models/Contest.cs", "Models/IProblem.cs", "Models/Kkt.cs");
        project.Build();
        Table.Begin("The contest in a new process", "First call", "Whole process");
        First("JIT", project.Program);
        First("Native AOT", project.PublishNative());
    }

    static void First(string name, Command program)
    {
        double[] calls = new double[Processes],
            wholes = new double[Processes];
        for (int run = 0; run < Processes; run++)
            wholes[run] = Clock.Once(() => calls[run] = program.Numbers()[0][0]);
        Table.Row(
            name,
            Table.Time(calls.Order().ElementAt(Processes / 2)),
            Table.Time(wholes.Order().ElementAt(Processes / 2))
        );
    }

    static void Later<T>(string name, T problem, Action<T, double> scale)
        where T : IProblem
    {
        double[] start = problem.Start;
        Solver solver = problem.CreateSolver();
        Solution solution = solver.Solve(start);
        (double Seconds, int Steps) Measure(Action work)
        {
            Clock.Warm(work);
            double seconds = Clock.Best(work);
            problem.Confirm(solution);
            return (seconds, solution.NewtonSteps);
        }

        // The datum goes up and down by turns, so that every Resolve has work to do.
        bool raised = false;
        (double created, _) = Measure(() => solution = problem.CreateSolver().Solve(start));
        (double cold, int coldSteps) = Measure(() => solver.Solve(start, into: solution));
        (double warm, int warmSteps) = Measure(() =>
        {
            scale(problem, (raised = !raised) ? 1.001 : 1);
            solver.Resolve(solution);
        });
        Table.Row(
            name,
            Table.Time(created),
            Table.Time(cold),
            $"{coldSteps}",
            Table.Time(warm),
            $"{warmSteps}",
            Table.Rounded(warm / cold)
        );
    }
}
