namespace QepGen.Benchmarks.Peers;

internal static class SiconosBenchmark
{
    const int Starts = 10;

    // A scattered start lies up to this far above the model's own, in each variable.
    const double ScatterWidth = 5;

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
        List<Times> all = [];
        foreach ((string name, IProblem problem) in Problems)
            all.AddRange(Compare(program, name, problem));
        Table.Row(["all", "", "", "", "", .. Means(all)]);
    }

    /// <summary>Prints a model's row, and returns the times of the starts that both sides solve.</summary>
    static Times[] Compare(string program, string name, IProblem problem)
    {
        double[][] starts = ScatterStarts(problem.Start);
        double[] ours = TimeOurs(problem, starts);
        double[] fischerBurmeister = TimeTheirs(program, name, "fb", problem, starts);
        double[] minimum = TimeTheirs(program, name, "min", problem, starts);
        IEnumerable<double> theirBest = fischerBurmeister.Zip(minimum, Math.Min);
        Times[] solvedByBoth =
        [
            .. ours.Zip(theirBest, (our, their) => new Times(our, their)).Where(times => times.AreFinite),
        ];

        string size = $"{problem.Start.Length} + {problem.CreateSolver().System.Rows}";
        Table.Row([name, size, Solved(ours), Solved(fischerBurmeister), Solved(minimum), .. Means(solvedByBoth)]);
        return solvedByBoth;

        static string Solved(double[] times) => $"{times.Count(double.IsFinite)}";
    }

    static double[][] ScatterStarts(double[] own)
    {
        var random = new Random(1);
        List<double[]> starts = [own];
        while (starts.Count < Starts)
            starts.Add([.. own.Select(x => x + ScatterWidth * random.NextDouble())]);
        return [.. starts];
    }

    /// <summary>Seconds from each start; infinite where it is not solved.</summary>
    static double[] TimeOurs(IProblem problem, double[][] starts)
    {
        Solver solver = problem.CreateSolver();
        Solution solution = solver.Solve(starts[0]);
        Clock.Warm(() => Array.ForEach(starts, start => solver.Solve(start, into: solution)));
        return Array.ConvertAll(starts, Time);

        double Time(double[] start)
        {
            double seconds = Clock.Best(() => solver.Solve(start, into: solution));
            if (solution.Status != SolveStatus.Solved)
                return double.PositiveInfinity;
            problem.Confirm(solution);
            return seconds;
        }
    }

    static double[] TimeTheirs(string program, string name, string method, IProblem problem, double[][] starts)
    {
        int variables = starts[0].Length;
        string input = string.Join('\n', starts.Select(start => string.Join(' ', start)));
        double[][] answers = new Command(program, name, method).Numbers(input);
        Check.That(
            answers.Length == starts.Length,
            $"Siconos gave {answers.Length} answers for {starts.Length} starts."
        );
        return Array.ConvertAll(answers, CheckedTime);

        // An answer is the seconds, the point and the multipliers.
        double CheckedTime(double[] answer)
        {
            if (!answer.All(double.IsFinite))
                return double.PositiveInfinity;
            double error = problem.Error(answer.AsSpan(1, variables), answer.AsSpan(1 + variables));
            Check.That(
                error <= Kkt.Tolerance,
                $"Siconos ({method}) solved {name}, but with a KKT error of {error:G3}: are the two models the same?"
            );
            return answer[0];
        }
    }

    static string[] Means(IReadOnlyCollection<Times> times)
    {
        if (times.Count == 0)
            return ["", "", ""];
        double ours = Statistics.GeometricMean(times.Select(start => start.Ours));
        double theirs = Statistics.GeometricMean(times.Select(start => start.Theirs));
        return [Table.Time(ours), Table.Time(theirs), Table.Rounded(theirs / ours)];
    }

    /// <summary>The seconds that each side takes from one start.</summary>
    readonly record struct Times(double Ours, double Theirs)
    {
        public bool AreFinite => double.IsFinite(Ours) && double.IsFinite(Theirs);
    }
}
