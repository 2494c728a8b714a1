using System.Diagnostics;

namespace QepGen.Benchmarks.Scaling;

internal static class ScalingBenchmark
{
    /// <summary>The argument that has this program measure one size.</summary>
    public const string OneSize = "--one-size";

    static readonly OrderedDictionary<string, Family> Families = new()
    {
        ["market"] = new("firms", size => new Market(size), [1_000, 10_000, 100_000, 1_000_000]),
        ["charging"] = new("cars", size => new Charging(size), [200, 2_000, 20_000]),
        ["depots"] = new("moving constraints", size => new Depots(size), [5_000, 50_000]),
    };

    public static void Run()
    {
        Table.Begin(
            "Model",
            "Newton steps",
            "Create and solve",
            "Growth",
            "Solve again",
            "Growth",
            "Allocated",
            "Growth",
            "Peak of the process"
        );
        foreach ((string name, Family family) in Families)
        {
            Measurement? smaller = null;
            foreach (int size in family.Sizes)
            {
                var measured = Measurement.From(Command.Self(OneSize, name, $"{size}").Numbers()[0]);
                PrintRow($"{name}, {size:N0} {family.Unit}", measured, smaller);
                smaller = measured;
            }
        }
    }

    /// <summary>Prints a <see cref="Measurement"/> for the process that started this one.</summary>
    public static void MeasureOneSize(string family, int size)
    {
        IProblem small = Families[family].Create(Families[family].Sizes[0]);
        IProblem problem = Families[family].Create(size);
        Clock.Warm(() => small.CreateSolver().Solve(small.Start));

        // The peak is read before the timed runs, which would add their garbage to it.
        double[] start = problem.Start;
        GC.Collect();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Solver? solver = problem.CreateSolver();
        Solution solution = solver.Solve(start);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
        long peak = Process.GetCurrentProcess().PeakWorkingSet64;
        problem.Confirm(solution);

        double again = Clock.BestRun(() => solver.Solve(start, into: solution));
        problem.Confirm(solution);

        // An aggressive collection gives memory back to the system. Otherwise only the larger sizes would pay for touching new pages.
        solver = null;
        double first = Clock.BestRun(() => solution = problem.CreateSolver().Solve(start), GCCollectionMode.Aggressive);
        problem.Confirm(solution);
        Console.WriteLine($"{solution.NewtonSteps} {first} {again} {allocated} {peak}");
    }

    static void PrintRow(string model, Measurement measured, Measurement? smaller)
    {
        Table.Row(
            model,
            $"{measured.Steps}",
            Table.Time(measured.CreateAndSolve),
            Growth(each => each.CreateAndSolve),
            Table.Time(measured.SolveAgain),
            Growth(each => each.SolveAgain),
            Table.Memory(measured.Allocated),
            Growth(each => each.Allocated),
            Table.Memory(measured.Peak)
        );

        string Growth(Func<Measurement, double> figure) =>
            smaller is null ? "" : Table.Rounded(figure(measured) / figure(smaller));
    }

    sealed record Family(string Unit, Func<int, IProblem> Create, int[] Sizes);

    /// <summary>Newton steps, two times in seconds, and two amounts of memory in bytes.</summary>
    sealed record Measurement(double Steps, double CreateAndSolve, double SolveAgain, double Allocated, double Peak)
    {
        public static Measurement From(double[] line) => new(line[0], line[1], line[2], line[3], line[4]);
    }
}
