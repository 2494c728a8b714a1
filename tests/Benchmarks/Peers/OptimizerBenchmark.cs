using System.Text.Json;
using System.Text.Json.Serialization;
using QepGen.Benchmarks.Models.Large;

namespace QepGen.Benchmarks.Peers;

/// <summary>Times families of large minimisations beside Ipopt and Clarabel, which optimizers.py runs.</summary>
internal static class OptimizerBenchmark
{
    const string Advice =
        "This benchmark needs a python3 with casadi, clarabel and scipy from conda-forge: see docs/performance.md.";

    const int WarmUpSize = 400;
    const double MostSeconds = 120;

    // A peer is stopped once it has taken this many times as long as the best before it, but never within a second.
    const double Allowance = 3;
    const double LeastSeconds = 1;

    // The peers' tolerances are relative, and they stop inside the bounds, so their answers are less exact than QepGen's.
    const double PeerTolerance = 1e-5;

    // A peer whose cost is lower by this fraction shows that QepGen ended at a worse local minimum.
    const double BetterMinimum = 1e-4;

    static readonly int[] DefaultSizes = [1_000, 10_000, 100_000];
    static readonly string[] Ipopt = ["Ipopt, adaptive", "Ipopt"];
    static readonly string[] ClarabelAndIpopt = ["Clarabel", "Clarabel, QDLDL", .. Ipopt];

    static readonly Family[] Families =
    [
        new("freight", ConvexFamilies.Freight, ClarabelAndIpopt),
        new("reservoirs", ConvexFamilies.Reservoirs, ClarabelAndIpopt),
        new("cube", ConvexFamilies.Cube, ClarabelAndIpopt),
        new("bazaar", ConvexFamilies.Bazaar, ClarabelAndIpopt),
        new("chain", size => new Chain(size), Ipopt),
        new("pendulum", size => new Pendulum(size), Ipopt),
    ];

    static readonly SolverOptions Options = new() { Threads = 1, TimeLimit = TimeSpan.FromSeconds(MostSeconds) };

    static readonly JsonSerializerOptions Json = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    /// <param name="sizes">The numbers of variables, roughly; empty for the usual ones.</param>
    public static void Run(int[] sizes)
    {
        new Command("python3", "-c", "import casadi, clarabel, scipy") { Advice = Advice }.Run();
        foreach (Family family in Families)
        {
            IMinimization small = family.Create(WarmUpSize);
            Clock.Warm(() => small.CreateSolver(Options).Solve(small.Start));
        }

        Table.Begin("Model", "Variables + rows", "Solver", "Steps", "Time", "QepGen's over this");
        List<double?> ratios = [];
        foreach (Family family in Families)
        {
            foreach (int size in sizes is [] ? DefaultSizes : sizes)
                ratios.Add(Compare(family, family.Create(size)));
        }

        double[] known = [.. ratios.OfType<double>()];
        Check.That(known.Length == ratios.Count, "QepGen, or every peer, left a model unsolved: see the table.");
        Table.Begin("QepGen's time over the fastest peer's", "Ratio");
        Table.Row("geometric mean", Table.Rounded(Statistics.GeometricMean(known)));
        Table.Row("largest", Table.Rounded(known.Max()));
    }

    /// <summary>Prints a row for each solver. Returns QepGen's time over the fastest peer's, if both solved the model.</summary>
    static double? Compare(Family family, IMinimization model)
    {
        double[] start = model.Start;
        Solution solution = model.CreateSolver(Options).Solve(start);
        string size = $"{solution.X.Length:N0} + {solution.Multipliers.Length:N0}";
        if (solution.Status != SolveStatus.Solved)
        {
            Table.Row(family.Name, size, "QepGen", $"{solution.NewtonSteps}", $"{solution.Status}", "");
            return null;
        }

        double ours = Clock.BestRun(() => solution = model.CreateSolver(Options).Solve(start));
        model.Confirm(solution);
        Table.Row(family.Name, size, "QepGen", $"{solution.NewtonSteps}", Table.Time(ours), "");

        string description = JsonSerializer.Serialize(model.Description, Json);
        double best = double.PositiveInfinity;
        foreach (string peer in family.Peers)
        {
            double limit = Math.Clamp(Allowance * best, LeastSeconds, MostSeconds);
            var command = new Command("python3", Checkout.Source("Peers/optimizers.py"), peer, $"{limit}");
            if (command.Numbers(description)[0] is not [double seconds, double steps, .. double[] answer])
            {
                Table.Row("", "", peer, "", $"unsolved in {Table.Time(limit)}", "");
                continue;
            }

            string? fault = FindFault(model, answer, optimum: model.Cost(solution.X));
            Table.Row("", "", peer, $"{steps}", Table.Time(seconds), fault ?? Table.Rounded(ours / seconds));
            if (fault is null)
                best = Math.Min(best, seconds);
        }
        return double.IsFinite(best) ? ours / best : null;
    }

    /// <summary>A peer's answer must be feasible, and have the cost of the answer that met the KKT conditions.</summary>
    static string? FindFault(IMinimization model, double[] answer, double optimum)
    {
        double violation = model.Infeasibility(answer);
        if (!(violation <= PeerTolerance))
            return $"infeasible by {violation:G2}";

        double excess = (model.Cost(answer) - optimum) / Math.Max(1, Math.Abs(optimum));
        Check.That(!(excess < -BetterMinimum), $"A peer's cost is below QepGen's, by the fraction {-excess:G2}.");
        return Math.Abs(excess) <= PeerTolerance ? null : $"cost off by {excess:G2}";
    }

    sealed record Family(string Name, Func<int, IMinimization> Create, string[] Peers);
}
