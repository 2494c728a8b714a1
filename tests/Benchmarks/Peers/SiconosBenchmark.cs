namespace QepGen.Benchmarks.Peers;

internal static class SiconosBenchmark
{
    const int Starts = 10;
    const string Advice =
        "This benchmark needs Siconos Numerics. On Debian: apt-get install gcc libsiconos-numerics-dev";

    // siconos.c has the same models under the same names.
    static readonly (string Name, IProblem Problem)[] Problems =
    [
        ("contest", new Contest()),
        ("market", new Market(10)),
        ("routes", new Routes()),
        ("depots", new Depots(6)),
        ("valley", new Valley()),
    ];

    public static void Run()
    {
        using var folder = new Folder();
        string program = Compiler.Build(
            folder,
            "siconos",
            "gcc",
            ["-I/usr/include/siconos", "-I/usr/include/siconos/numerics", "-lsiconos_numerics"],
            Advice
        );

        Table.Begin(
            "Model",
            "Variables + rows",
            $"Solved of {Starts}: QepGen",
            "Siconos FB",
            "Siconos min",
            "QepGen",
            "Siconos",
            "Speed-up"
        );
        List<(double Ours, double Theirs)> all = [];
        foreach ((string name, IProblem problem) in Problems)
        {
            int variables = problem.Start.Length,
                rows = problem.CreateSolver().System.Rows;
            var random = new Random(1);
            double[][] starts =
            [
                problem.Start,
                .. Enumerable
                    .Range(1, Starts - 1)
                    .Select(_ => problem.Start.Select(x => x + 5 * random.NextDouble()).ToArray()),
            ];
            double[] ours = Ours(problem, starts),
                fischer = Theirs(program, name, "fb", problem, starts),
                minimum = Theirs(program, name, "min", problem, starts);

            (double Ours, double Theirs)[] both =
            [
                .. ours.Zip(fischer.Zip(minimum, Math.Min)).Where(pair => double.IsFinite(pair.First + pair.Second)),
            ];
            Table.Row([
                name,
                $"{variables} + {rows}",
                .. new[] { ours, fischer, minimum }.Select(times => $"{times.Count(double.IsFinite)}"),
                .. Means(both),
            ]);
            all.AddRange(both);
        }
        Table.Row(["all", "", "", "", "", .. Means(all)]);
    }

    /// <summary>Seconds from each start; infinite where it is not solved.</summary>
    static double[] Ours(IProblem problem, double[][] starts)
    {
        Solver solver = problem.CreateSolver();
        Solution solution = solver.Solve(starts[0]);
        Clock.Warm(() => Array.ForEach(starts, start => solver.Solve(start, into: solution)));
        return
        [
            .. starts.Select(start =>
            {
                double seconds = Clock.Best(() => solver.Solve(start, into: solution));
                if (solution.Status != SolveStatus.Solved)
                    return double.PositiveInfinity;
                problem.Confirm(solution);
                return seconds;
            }),
        ];
    }

    static double[] Theirs(string program, string name, string method, IProblem problem, double[][] starts)
    {
        int variables = starts[0].Length;
        double[][] answers = new Command(program, name, method).Numbers(
            string.Join('\n', starts.Select(start => string.Join(' ', start)))
        );
        Check.That(
            answers.Length == starts.Length,
            $"Siconos gave {answers.Length} answers for {starts.Length} starts."
        );
        return
        [
            .. answers.Select(answer =>
            {
                if (!answer.All(double.IsFinite))
                    return double.PositiveInfinity;
                double error = problem.Error(answer.AsSpan(1, variables), answer.AsSpan(1 + variables));
                Check.That(
                    error <= Kkt.Tolerance,
                    $"Siconos ({method}) solved {name}, but with a KKT error of {error:G3}: are the two models the same?"
                );
                return answer[0];
            }),
        ];
    }

    static string[] Means(IReadOnlyCollection<(double Ours, double Theirs)> times)
    {
        if (times.Count == 0)
            return ["", "", ""];
        double ours = Math.Exp(times.Average(pair => Math.Log(pair.Ours))),
            theirs = Math.Exp(times.Average(pair => Math.Log(pair.Theirs)));
        return [Table.Time(ours), Table.Time(theirs), Table.Rounded(theirs / ours)];
    }
}
