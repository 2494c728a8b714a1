// Three cement makers compete under one cap on emissions, whose multiplier is the price of a permit. Next year's demand
// and fuel price are uncertain, so the game is solved for 100,000 scenarios on all cores. The data is invented.
using QepGen;

namespace Examples;

/// <summary>The price at which nobody would buy cement, and the cost of fuel, both in EUR for a tonne of cement.</summary>
readonly record struct Outlook(double Demand, double Fuel);

/// <summary>What each firm makes.</summary>
sealed record Cement(double[] Output);

[Qep(Lower = 0)]
sealed partial class Permits
{
    // Output and the cap are in Mt a year. An older kiln burns more fuel and emits more for each tonne.
    public const double Cap = 16;
    public const double PriceFall = 4;
    public static readonly double[] Burns = [0.9, 1, 1.2];
    public static readonly double[] Emits = [0.6, 0.7, 0.85];

    Outlook outlook;

    static int Firms => Burns.Length;

    [Variables]
    static Cement Idle() => new(new double[Firms]);

    [Aggregate]
    double Price(Cement x) => outlook.Demand - PriceFall * x.Output.Sum();

    [Players(nameof(Firms), Maximize = true), Chooses(nameof(Cement.Output))]
    double Profit(Cement x, int firm) => (Price(x) - outlook.Fuel * Burns[firm]) * x.Output[firm];

    [Constraint]
    static bool Capped(Cement x) => x.Output.Zip(Emits, (made, rate) => made * rate).Sum() <= Cap;

    public static void Run()
    {
        var random = new Random(1);
        double Around(double mean, double spread) =>
            mean + spread * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5);
        Outlook[] outlooks =
        [
            .. Enumerable.Range(0, 100_000).Select(_ => new Outlook(Around(200, 40), Around(45, 20))),
        ];

        int bar = 0;
        void Show(int finished)
        {
            for (; bar < 40 * finished / outlooks.Length; bar++)
                Console.Error.Write('#');
        }

        Console.Error.Write($"Solving {outlooks.Length:N0} games ");
        var outcomes = Batch.Solve(
            outlooks,
            () => new Permits(),
            model => model.CreateSolver(),
            (model, outlook) => model.outlook = outlook,
            new BatchOptions { OnProgress = Show }
        );
        Console.Error.WriteLine();
        Solution<Cement>[] solutions = [.. outcomes.Select(outcome => outcome.Value)];
        if (solutions.FirstOrDefault(solution => solution.Status != SolveStatus.Solved) is { } failed)
            throw new InvalidOperationException(failed.Message);

        double[] prices = [.. solutions.Select(solution => solution.MultiplierOf(nameof(Capped)))];
        int[] ranked = [.. Enumerable.Range(0, prices.Length).OrderBy(k => prices[k])];
        Console.WriteLine("percentile   demand    fuel  permit (EUR/t)  output of each firm (Mt)");
        foreach (int percentile in new[] { 1, 10, 25, 50, 75, 90, 99 })
        {
            int k = ranked[percentile * ranked.Length / 100];
            Console.WriteLine(
                $"{percentile, 10}{outlooks[k].Demand, 9:F2}{outlooks[k].Fuel, 8:F2}{prices[k], 16:F2}  {string.Concat(solutions[k].Value.Output.Select(made => $"{made, 8:F3}"))}"
            );
        }

        new Chart(
            "The permit price over 100,000 scenarios",
            "permit price (EUR/t)",
            "scenarios with a higher price (%)"
        )
            .Line(
                null,
                Enumerable
                    .Range(0, 130)
                    .Select(level =>
                        ((double)level, 100.0 * prices.Count(price => price > level + 1e-6) / prices.Length)
                    )
            )
            .Save("permits");
    }
}
