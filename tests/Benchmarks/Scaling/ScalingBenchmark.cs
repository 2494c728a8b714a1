using System.Diagnostics;

namespace QepGen.Benchmarks.Scaling;

internal static class ScalingBenchmark
{
    /// <summary>The argument that has this program measure one size.</summary>
    public const string OneSize = "--one-size";

    static readonly OrderedDictionary<string, (string Unit, Func<int, IProblem> Create, int[] Sizes)> Families = new()
    {
        ["market"] = ("firms", size => new Market(size), [1_000, 10_000, 100_000, 1_000_000]),
        ["charging"] = ("cars", size => new Charging(size), [200, 2_000, 20_000]),
        ["depots"] = ("moving constraints", size => new Depots(size), [5_000, 50_000]),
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
        foreach ((string name, (string unit, _, int[] sizes)) in Families)
        {
            double[]? before = null;
            foreach (int size in sizes)
            {
                double[] now = Command.Self(OneSize, name, $"{size}").Numbers()[0];
                string Growth(int k) => before is null ? "" : Table.Rounded(now[k] / before[k]);
                Table.Row(
                    $"{name}, {size:N0} {unit}",
                    $"{now[0]}",
                    Table.Time(now[1]),
                    Growth(1),
                    Table.Time(now[2]),
                    Growth(2),
                    Table.Memory(now[3]),
                    Growth(3),
                    Table.Memory(now[4])
                );
                before = now;
            }
        }
    }

    /// <summary>Prints the steps, the two times and the two measures of memory.</summary>
    public static void MeasureOneSize(string family, int size)
    {
        (_, Func<int, IProblem> create, int[] sizes) = Families[family];
        IProblem small = create(sizes[0]),
            problem = create(size);
        Clock.Warm(() => small.CreateSolver().Solve(small.Start));

        // The peak is read before the timed runs, which would add their garbage to it.
        double[] start = problem.Start;
        GC.Collect();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Solver? solver = problem.CreateSolver();
        Solution solution = solver.Solve(start);
        long allocated = GC.GetAllocatedBytesForCurrentThread() - before,
            peak = Process.GetCurrentProcess().PeakWorkingSet64;
        problem.Confirm(solution);

        double again = Clock.BestRun(() => solver.Solve(start, into: solution));
        problem.Confirm(solution);

        // An aggressive collection gives memory back to the system. Otherwise only the larger sizes would pay for touching new pages.
        solver = null;
        double first = Clock.BestRun(() => solution = problem.CreateSolver().Solve(start), GCCollectionMode.Aggressive);
        problem.Confirm(solution);
        Console.WriteLine($"{solution.NewtonSteps} {first} {again} {allocated} {peak}");
    }
}
