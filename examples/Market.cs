// Three generating companies compete in quantities, by night, by day and at the peak. What does a carbon price do?
// Output is in GW, costs and prices in EUR/MWh, and carbon in t/MWh. The data is invented.
using QepGen;

namespace Examples;

/// <summary>The marginal cost rises from <paramref name="Cost"/> by <paramref name="Rise"/> for each GW.</summary>
sealed record Plant(string Fuel, double Capacity, double Cost, double Rise, double Carbon);

/// <summary>The price falls from <paramref name="Choke"/> by <paramref name="Fall"/> for each GW supplied.</summary>
sealed record Period(double Hours, double Choke, double Fall);

[Qep(nameof(Size), Lower = 0)]
sealed partial class Market
{
    public const int PlantsEach = 2;

    public static readonly Plant[] Plants =
    [
        new("nuclear", 5, 12, 1, 0),
        new("gas", 9, 58, 2, 0.37),
        new("coal", 12, 24, 1.5, 0.95),
        new("gas", 8, 62, 2, 0.35),
        new("coal", 9, 30, 2, 0.85),
        new("biomass", 6, 105, 5, 0),
    ];

    public static readonly Period[] Periods = [new(8, 190, 4.5), new(12, 250, 4.5), new(4, 320, 5)];

    [Parameter]
    public double CarbonPrice { get; set; }

    static int Firms => Plants.Length / PlantsEach;
    static int Times => Periods.Length;
    static int Size => Plants.Length * Times;

    // output[plant * Times + t] is what a plant makes in period t, so each firm owns one block.
    static Range Fleet(int firm) => (firm * PlantsEach * Times)..((firm + 1) * PlantsEach * Times);

    [Aggregate(nameof(Times))]
    static double Price(ReadOnlySpan<double> output, int t)
    {
        double supply = 0;
        for (int plant = 0; plant < Plants.Length; plant++)
            supply += output[plant * Times + t];
        return Periods[t].Choke - Periods[t].Fall * supply;
    }

    [Players(nameof(Firms), Owns = nameof(Fleet), Maximize = true)]
    double Profit(ReadOnlySpan<double> output, int firm)
    {
        double profit = 0;
        for (int p = firm * PlantsEach; p < (firm + 1) * PlantsEach; p++)
        {
            Plant plant = Plants[p];
            for (int t = 0; t < Times; t++)
            {
                double made = output[p * Times + t];
                double unitCost = plant.Cost + plant.Rise * made / 2 + CarbonPrice * plant.Carbon;
                profit += Periods[t].Hours * (Price(output, t) - unitCost) * made;
            }
        }
        return profit;
    }

    [Bounds]
    static void Capacities(Span<double> lower, Span<double> upper)
    {
        for (int k = 0; k < Size; k++)
            upper[k] = Plants[k / Times].Capacity;
    }

    /// <summary>A sum over plants and periods. It is linear, so it turns derivatives of output into derivatives of the sum too.</summary>
    static double Daily(double[] output, Func<Plant, Period, double> weight) =>
        output
            .Select((made, k) => made * Periods[k % Times].Hours * weight(Plants[k / Times], Periods[k % Times]))
            .Sum();

    public static void Run()
    {
        var market = new Market();
        Solver solver = market.CreateSolver();
        Solution solution = solver.Solve();
        var sweep = new List<(double CarbonPrice, double[] Output)>();

        Console.WriteLine("carbon price  mean price  emissions   effect of 1 EUR/t:  on the price  on emissions");
        Console.WriteLine("       EUR/t     EUR/MWh     kt/day                            EUR/MWh        kt/day");
        for (int carbonPrice = 0; carbonPrice <= 200; carbonPrice += 2)
        {
            market.CarbonPrice = carbonPrice;
            solver.Resolve(solution);
            if (solution.Status != SolveStatus.Solved)
                throw new InvalidOperationException(solution.Message);
            sweep.Add((carbonPrice, [.. solution.X]));
            if (carbonPrice % 20 != 0)
                continue;

            // The exact derivative of each output by the carbon price.
            double[] slopes = solver.Sensitivity(solution, nameof(CarbonPrice)).X;
            double price = Periods.Select((period, t) => period.Hours * Price(solution.X, t)).Sum() / 24;
            double passedOn = Daily(slopes, (_, period) => -period.Fall) / 24;
            double emissions = Daily(solution.X, (plant, _) => plant.Carbon),
                abated = Daily(slopes, (plant, _) => plant.Carbon);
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
