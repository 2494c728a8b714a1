using System.Diagnostics;

namespace QepGen.Benchmarks.Latency;

internal static class LatencyBenchmark
{
    const int Processes = 9;

    // The factor on one datum before a Resolve.
    const double SmallChange = 1.001;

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
        TimeLaterCalls("contest, 3 players", new Contest(), (contest, factor) => contest.Prize = 20 * factor);
        TimeLaterCalls("market, 10,000 firms", new Market(10_000), (market, factor) => market.Quota = 1.5 * factor);
        TimeLaterCalls("charging, 200 cars", new Charging(200), (charging, factor) => charging.Limit = 1.6 * factor);

        using var project = new UserProject(FirstCall, "Models/Contest.cs", "Models/IProblem.cs", "Models/Kkt.cs");
        project.Build();
        Table.Begin("The contest in a new process", "First call", "Whole process");
        TimeFirstCall("JIT", project.Program);
        TimeFirstCall("Native AOT", project.PublishNative());
    }

    static void TimeFirstCall(string name, Command program)
    {
        double[] calls = new double[Processes];
        double[] processes = new double[Processes];
        for (int run = 0; run < Processes; run++)
        {
            long began = Stopwatch.GetTimestamp();
            calls[run] = program.Numbers()[0][0];
            processes[run] = Clock.Since(began);
        }
        Table.Row(name, Table.Time(Statistics.Median(calls)), Table.Time(Statistics.Median(processes)));
    }

    static void TimeLaterCalls<T>(string name, T problem, Action<T, double> scale)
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
        bool isRaised = false;
        (double created, _) = Measure(() => solution = problem.CreateSolver().Solve(start));
        (double cold, int coldSteps) = Measure(() => solver.Solve(start, into: solution));
        (double warm, int warmSteps) = Measure(() =>
        {
            isRaised = !isRaised;
            scale(problem, isRaised ? SmallChange : 1);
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
