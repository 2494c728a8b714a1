// Three generating companies compete in quantities, by night, by day and at the peak. What does a carbon price do?
// Output is in GW, costs and prices in EUR/MWh, and carbon in t/MWh. The data is invented.
using QepGen;

namespace Examples;

/// <summary>The marginal cost rises from <paramref name="Cost"/> by <paramref name="Rise"/> for each GW.</summary>
sealed record Plant(string Firm, string Fuel, double Capacity, double Cost, double Rise, double Carbon);

/// <summary>The price falls from <paramref name="Choke"/> by <paramref name="Fall"/> for each GW supplied.</summary>
sealed record Period(double Hours, double Choke, double Fall);

/// <summary>What each plant makes in each period.</summary>
sealed record Dispatch(Dictionary<Plant, Dictionary<Period, double>> Output);

[Qep(Lower = 0)]
sealed partial class Market
{
    public static readonly Plant[] Plants =
    [
        new("Alder", "nuclear", 5, 12, 1, 0),
        new("Alder", "gas", 9, 58, 2, 0.37),
        new("Birch", "coal", 12, 24, 1.5, 0.95),
        new("Birch", "gas", 8, 62, 2, 0.35),
        new("Cedar", "coal", 9, 30, 2, 0.85),
        new("Cedar", "biomass", 6, 105, 5, 0),
    ];

    public static readonly Period[] Periods = [new(8, 190, 4.5), new(12, 250, 4.5), new(4, 320, 5)];

    static readonly string[] Firms = [.. Plants.Select(plant => plant.Firm).Distinct()];

    [Parameter]
    public double CarbonPrice { get; set; }

    [Variables]
    static Dispatch Idle() =>
        new(Plants.ToDictionary(plant => plant, _ => Periods.ToDictionary(period => period, _ => 0.0)));

    static string FirmOf(Plant plant) => plant.Firm;

    [Aggregate(nameof(Periods))]
    static double Price(Dispatch x, Period period) =>
        period.Choke - period.Fall * Plants.Sum(plant => x.Output[plant][period]);

    [Players(nameof(Firms), Maximize = true), Chooses(nameof(Dispatch.Output), Owner = nameof(FirmOf))]
    double Profit(Dispatch x, string firm) =>
        Plants.Where(plant => plant.Firm == firm).Sum(plant => Periods.Sum(period => Margin(x, plant, period)));

    double Margin(Dispatch x, Plant plant, Period period)
    {
        double made = x.Output[plant][period];
        double unitCost = plant.Cost + plant.Rise * made / 2 + CarbonPrice * plant.Carbon;
        return period.Hours * (Price(x, period) - unitCost) * made;
    }

    [Bounds]
    static void Capacities(Dispatch lower, Dispatch upper)
    {
        foreach (Plant plant in Plants)
        {
            foreach (Period period in Periods)
                upper.Output[plant][period] = plant.Capacity;
        }
    }

    /// <summary>A sum over plants and periods. It is linear, so it turns derivatives of output into derivatives of the sum too.</summary>
    static double Daily(Dispatch x, Func<Plant, Period, double> weight) =>
        Plants.Sum(plant => Periods.Sum(period => x.Output[plant][period] * period.Hours * weight(plant, period)));

    public static void Run()
    {
        var market = new Market();
        Solver<Dispatch> solver = market.CreateSolver();
        Solution<Dispatch> solution = solver.Solve();
        var sweep = new List<(double CarbonPrice, Dispatch Output)>();

        Console.WriteLine("carbon price  mean price  emissions   effect of 1 EUR/t:  on the price  on emissions");
        Console.WriteLine("       EUR/t     EUR/MWh     kt/day                            EUR/MWh        kt/day");
        for (int carbonPrice = 0; carbonPrice <= 200; carbonPrice += 2)
        {
            market.CarbonPrice = carbonPrice;
            solver.Resolve(solution);
            if (solution.Status != SolveStatus.Solved)
                throw new InvalidOperationException(solution.Message);
            sweep.Add((carbonPrice, solution.Value));
            if (carbonPrice % 20 != 0)
                continue;

            // The exact derivative of each output by the carbon price.
            Dispatch slopes = solver.Sensitivity(solution, nameof(CarbonPrice)).Value;
            double price = Periods.Sum(period => period.Hours * Price(solution.Value, period)) / 24;
            double passedOn = Daily(slopes, (_, period) => -period.Fall) / 24;
            double emissions = Daily(solution.Value, (plant, _) => plant.Carbon);
            double abated = Daily(slopes, (plant, _) => plant.Carbon);
            Console.WriteLine($"{carbonPrice, 12}{price, 12:F2}{emissions, 11:F1}{passedOn, 35:F3}{abated, 14:F3}");
        }

        var chart = new Chart(
            "A carbon price moves power from coal to gas and biomass",
            "carbon price (EUR/t)",
            "generation (GWh a day)"
        );
        foreach (string fuel in new[] { "nuclear", "gas", "biomass", "coal" })
            chart.Layer(
                fuel,
                sweep.Select(step => (step.CarbonPrice, Daily(step.Output, (plant, _) => plant.Fuel == fuel ? 1 : 0)))
            );
        chart.Save("market");
    }
}
