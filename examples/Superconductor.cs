// A slab of superconductor in a slowly cycling magnetic field. The field inside changes as little as it can, but its
// slope, the current, may not exceed a critical value that falls as the field itself grows. So the feasible set moves
// with the answer: a quasi-variational inequality, which no minimisation describes. Units are scaled.
using QepGen;

namespace Examples;

// field[i] is the field at depth (i + 1) / cells, from the surface to the middle of the slab.
[Qep(nameof(Cells))]
sealed partial class Superconductor(int cells)
{
    readonly double[] before = new double[cells];

    /// <summary>The field at the surface.</summary>
    public double Applied { get; set; }

    int Cells => cells;

    static double CriticalCurrent(double field) => 2 / (1 + field * field);

    double Outside(ReadOnlySpan<double> field, int i) => i == 0 ? Applied : field[i - 1];

    [Operator]
    double Change(ReadOnlySpan<double> field, int i) => field[i] - before[i];

    // K(field): the trial fields whose current stays within the limit that the actual field sets.
    [Constraint(nameof(Cells))]
    bool Subcritical(ReadOnlySpan<double> field, ReadOnlySpan<double> trial, int i)
    {
        double current = (trial[i] - Outside(trial, i)) * cells;
        double limit = CriticalCurrent((field[i] + Outside(field, i)) / 2);
        return -limit <= current && current <= limit;
    }

    public static void Run()
    {
        const int Cells = 200,
            Quarter = 50;
        const double Peak = 2.5;
        var slab = new Superconductor(Cells);
        Solver solver = slab.CreateSolver();
        Solution state = solver.Solve();
        var loop = new List<(double Applied, double Magnetisation)>();

        Console.WriteLine("applied field  field in the middle  magnetisation  Newton steps");
        for (int step = 0; step <= 5 * Quarter; step++)
        {
            // Up to the peak, down to its opposite, and up again.
            slab.Applied = Peak * (Math.Abs((step + 3 * Quarter) % (4 * Quarter) - 2 * Quarter) - Quarter) / Quarter;
            state.X.CopyTo(slab.before, 0);
            solver.Resolve(state);
            if (state.Status != SolveStatus.Solved)
                throw new InvalidOperationException(state.Message);

            double mean = (state.X.Sum() + (slab.Applied - state.X[^1]) / 2) / Cells;
            loop.Add((slab.Applied, mean - slab.Applied));
            if (step % 10 == 0)
                Console.WriteLine(
                    $"{slab.Applied, 13:F2}{state.X[^1], 21:F4}{mean - slab.Applied, 15:F4}{state.NewtonSteps, 14}"
                );
        }

        new Chart("Hysteresis of a superconducting slab", "applied field", "magnetisation")
            .Line("full cycle", loop[Quarter..])
            .Line("first rise", loop[..(Quarter + 1)])
            .Save("superconductor");
    }
}
