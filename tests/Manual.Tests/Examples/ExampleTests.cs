using Examples;

namespace QepGen.Manual.Tests;

/// <summary>Each test runs the example that it is named after, and checks its table by other means than the solver.</summary>
public class ExampleTests
{
    [Fact]
    public async Task Paper_matches_the_rows_that_do_not_depend_on_the_inner_solver()
    {
        const int RowsOfFirstTable = 10;
        Printout printout = await Printout.Of("paper");
        PaperRow[] rows = [.. ReadPaperRows(printout.Lines)];

        Assert.Equal("1123456789789", string.Concat(rows.Select(row => row.Problem)));
        foreach (PaperRow row in rows[..RowsOfFirstTable])
            Assert.Contains(row.Problem <= '6' ? "Solved" : "Stalled", row.OurLine, StringComparison.Ordinal);
        foreach (PaperRow row in rows.Where(row => row.Problem is '1' or '2' or '4' or '6'))
            Assert.Equal(row.Theirs, Printout.Numbers(row.OurLine), IsWithinOnePercent);

        static bool IsWithinOnePercent(double theirs, double ours) =>
            Math.Abs(theirs - ours) <= 0.01 * Math.Abs(theirs);
    }

    [Fact]
    public async Task Market_agrees_with_iterated_best_responses_and_their_differences()
    {
        const double Step = 1e-3;

        // Prices are printed to two decimals, emissions to one and slopes to three.
        const double PriceTolerance = 0.006;
        const double EmissionsTolerance = 0.06;
        const double SlopeTolerance = 6e-4;

        Printout printout = await Printout.Of("market", "market");
        double[][] rows = printout.Table(columns: 5);

        Assert.Equal(11, rows.Length);
        foreach (double[] row in rows)
        {
            double carbonPrice = row[0];
            var here = BestResponses(carbonPrice);
            var above = BestResponses(carbonPrice + Step);
            Assert.Equal(here.Price, row[1], PriceTolerance);
            Assert.Equal(here.Emissions, row[2], EmissionsTolerance);
            Assert.Equal((above.Price - here.Price) / Step, row[3], SlopeTolerance);
            Assert.Equal((above.Emissions - here.Emissions) / Step, row[4], SlopeTolerance);
        }
    }

    [Fact]
    public async Task Permits_prices_leave_no_firm_a_marginal_profit()
    {
        Printout printout = await Printout.Of("permits", "permits");
        double[][] rows = printout.Table(columns: 7);

        Assert.Equal(7, rows.Length);
        foreach (double[] row in rows)
        {
            double demand = row[1];
            double fuelPrice = row[2];
            double permitPrice = row[3];
            double[] outputs = row[4..];
            double emissions = outputs.Zip(Permits.Emits, (output, rate) => output * rate).Sum();
            Assert.Equal(0, Math.Min(permitPrice, Permits.Cap - emissions), tolerance: 0.002);
            for (int firm = 0; firm < outputs.Length; firm++)
            {
                double marginalCost = fuelPrice * Permits.Burns[firm] + permitPrice * Permits.Emits[firm];
                double marginalRevenue = demand - Permits.PriceFall * (outputs.Sum() + outputs[firm]);
                Assert.Equal(marginalCost, marginalRevenue, tolerance: 0.03);
            }
        }
    }

    [Fact]
    public async Task Traffic_uses_only_the_quickest_routes_and_shows_the_paradox()
    {
        const double Drivers = 4000;
        Printout printout = await Printout.Of("traffic", "traffic");
        Route[] routes = [.. printout.Table(columns: 2).Skip(1).Select(row => new Route(Flow: row[0], Time: row[1]))];
        Route[] plain = routes[..3];
        Route[] bridge = routes[3..7];
        Route[] tolled = routes[7..];

        Assert.All([plain, bridge, tolled], plan => Assert.Equal(Drivers, plan.Sum(route => route.Flow), tolerance: 2));
        Assert.All([plain, bridge], plan =>
            Assert.Equal(plan.Min(route => route.Time), MeanTime(plan), tolerance: 0.02)
        );
        Assert.True(MeanTime(tolled) < MeanTime(plain));
        Assert.True(MeanTime(plain) < MeanTime(bridge));

        static double MeanTime(Route[] plan) => plan.Sum(route => route.Flow * route.Time) / Drivers;
    }

    [Fact]
    public async Task Charging_delivers_all_the_energy_and_charges_only_at_the_rating()
    {
        const double Rating = 6;
        Printout printout = await Printout.Of("charging", "charging");
        var hours = printout
            .Table(columns: 6)
            .Select(row => (OnArrival: row[3], Load: row[4], Charge: row[5]))
            .ToArray();

        Assert.Equal(16, hours.Length);
        Assert.Equal(hours.Sum(hour => hour.OnArrival), hours.Sum(hour => hour.Load), tolerance: 0.016);
        Assert.All(hours, hour => Assert.Equal(0, Math.Min(Rating - hour.Load, hour.Charge)));
        Assert.Contains(hours, hour => hour.Charge > 1);
    }

    [Fact]
    public async Task Driving_ends_in_one_lane_and_keeps_the_cars_apart()
    {
        // The half-axes of the ellipse round each car, which no other may enter.
        const double SafeLength = 12;
        const double SafeWidth = 3;

        Printout printout = await Printout.Of("driving", "driving-paths", "driving-speeds");
        State[][] seconds = [.. printout.Table(columns: 12).Select(ReadCars)];
        IEnumerable<double> distances =
            from cars in seconds
            from a in cars
            from b in cars
            where a != b
            select double.Hypot((a.X - b.X) / SafeLength, (a.Y - b.Y) / SafeWidth);

        Assert.Equal(13, seconds.Length);
        Assert.All(distances, distance => Assert.True(distance > 0.99));
        Assert.All(seconds[^1], car => Assert.InRange(car.Y, -0.26, 0.26));
        Assert.All(seconds[^1], car => Assert.Equal(20, car.Speed, tolerance: 0.5));

        static State[] ReadCars(double[] row) =>
            [.. row[1..10].Chunk(3).Select(car => new State(car[0], car[1], 0, car[2]))];
    }

    /// <summary>
    /// Where the current is critical, (1 + B²) dB = ∓2 ds, so G(B) = B + B³/3 changes by 2 between the surface and the middle.
    /// G of the middle therefore stays put until it lags G of the applied field by 2.
    /// </summary>
    [Fact]
    public async Task Superconductor_follows_the_closed_form()
    {
        Printout printout = await Printout.Of("superconductor", "superconductor");
        double[][] rows = printout.Table(columns: 4);
        static double G(double field) => field + field * field * field / 3;

        Assert.Equal(26, rows.Length);
        double middle = 0;
        foreach (double[] row in rows)
        {
            middle = Math.Clamp(middle, G(row[0]) - 2, G(row[0]) + 2);
            Assert.Equal(middle, G(row[1]), tolerance: 1e-3);
        }
    }

    [Fact]
    public async Task Takeoff_finds_every_crossing_of_the_best_responses()
    {
        const double Spacing = 0.001;
        Printout printout = await Printout.Of("takeoff", "takeoff");
        IEnumerable<double> found = printout.Table(columns: 4).Select(row => row[0]);
        static bool Rises(double lorries) => Takeoff.LorryReturn(Takeoff.StationReturn(lorries)) > lorries;
        IEnumerable<double> grid = Enumerable.Range(0, 10_000).Select(k => k * Spacing);
        IEnumerable<double> crossings = grid.Where(lorries => Rises(lorries) != Rises(lorries + Spacing));

        Assert.Equal(crossings, found, (crossing, lorries) => Math.Abs(crossing - lorries) < 2 * Spacing);
        Assert.Equal(3, printout.Lines.Count(line => line.EndsWith("True", StringComparison.Ordinal)));
    }

    /// <summary>Each of QepGen's lines stands below the paper's, which starts with the problem's number and a label.</summary>
    static IEnumerable<PaperRow> ReadPaperRows(string[] lines)
    {
        const int LabelWidth = 12;
        foreach ((string theirs, string ours) in lines.Zip(lines.Skip(1)))
        {
            if (ours.Contains("QepGen", StringComparison.Ordinal))
                yield return new PaperRow(Problem: theirs[0], Printout.Numbers(theirs[LabelWidth..]), ours);
        }
    }

    /// <summary>Each plant in turn makes its marginal profit zero. The game has a strictly concave potential, so this converges.</summary>
    static (double Price, double Emissions) BestResponses(double carbonPrice)
    {
        const int Turns = 6000;
        double price = 0;
        double emissions = 0;
        foreach (Period period in Market.Periods)
        {
            var made = new double[Market.Plants.Length];
            for (int turn = 0; turn < Turns; turn++)
            {
                int p = turn % made.Length;
                Plant plant = Market.Plants[p];
                double firmOutput = made.Where((_, other) => Market.Plants[other].Firm == plant.Firm).Sum();
                double marginalRevenue = period.Choke - period.Fall * (made.Sum() + firmOutput);
                double marginalCost = plant.Cost + plant.Rise * made[p] + carbonPrice * plant.Carbon;
                double margin = marginalRevenue - marginalCost;
                made[p] = Math.Clamp(made[p] + margin / (2 * period.Fall + plant.Rise), 0, plant.Capacity);
            }
            price += period.Hours / 24 * (period.Choke - period.Fall * made.Sum());
            emissions += period.Hours * made.Zip(Market.Plants, (output, plant) => output * plant.Carbon).Sum();
        }
        return (price, emissions);
    }

    sealed record PaperRow(char Problem, double[] Theirs, string OurLine);

    sealed record Route(double Flow, double Time);
}
