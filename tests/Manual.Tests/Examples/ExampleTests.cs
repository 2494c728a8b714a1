using Examples;

namespace QepGen.Manual.Tests;

/// <summary>Each test runs the example that it is named after, and checks its table by other means than the solver.</summary>
public class ExampleTests
{
    [Fact]
    public async Task Paper_matches_the_rows_that_do_not_depend_on_the_inner_solver()
    {
        string[] lines = (await Printout.Of("paper")).Lines;
        var rows = lines
            .Zip(lines.Skip(1))
            .Where(pair => pair.Second.Contains("QepGen", StringComparison.Ordinal))
            .Select(pair =>
                (
                    Problem: pair.First[0],
                    Theirs: Printout.Numbers(pair.First[12..]),
                    Ours: Printout.Numbers(pair.Second),
                    Line: pair.Second
                )
            )
            .ToArray();

        Assert.Equal("1123456789789", string.Concat(rows.Select(row => row.Problem)));
        Assert.All(rows[..10], row =>
            Assert.Contains(row.Problem <= '6' ? "Solved" : "Stalled", row.Line, StringComparison.Ordinal)
        );
        Assert.All(rows.Where(row => row.Problem is '1' or '2' or '4' or '6'), row =>
            Assert.Equal(row.Theirs, row.Ours, (theirs, ours) => Math.Abs(theirs - ours) <= 0.01 * Math.Abs(theirs))
        );
    }

    [Fact]
    public async Task Market_agrees_with_iterated_best_responses_and_their_differences()
    {
        double[][] rows = (await Printout.Of("market", "market")).Table(5);

        Assert.Equal(11, rows.Length);
        Assert.All(rows, row =>
        {
            const double Step = 1e-3;
            var (here, above) = (BestResponses(row[0]), BestResponses(row[0] + Step));
            Assert.Equal(here.Price, row[1], 0.006);
            Assert.Equal(here.Emissions, row[2], 0.06);
            Assert.Equal((above.Price - here.Price) / Step, row[3], 6e-4);
            Assert.Equal((above.Emissions - here.Emissions) / Step, row[4], 6e-4);
        });
    }

    [Fact]
    public async Task Permits_prices_leave_no_firm_a_marginal_profit()
    {
        double[][] rows = (await Printout.Of("permits", "permits")).Table(7);

        Assert.Equal(7, rows.Length);
        Assert.All(rows, row =>
        {
            (double demand, double fuel, double permit, double[] made) = (row[1], row[2], row[3], row[4..]);
            Assert.Equal(
                0,
                Math.Min(permit, Permits.Cap - made.Zip(Permits.Emits, (output, rate) => output * rate).Sum()),
                0.002
            );
            for (int firm = 0; firm < made.Length; firm++)
                Assert.Equal(
                    fuel * Permits.Burns[firm] + permit * Permits.Emits[firm],
                    demand - Permits.PriceFall * (made.Sum() + made[firm]),
                    0.03
                );
        });
    }

    [Fact]
    public async Task Traffic_uses_only_the_quickest_routes_and_shows_the_paradox()
    {
        double[][] routes = (await Printout.Of("traffic", "traffic")).Table(2)[1..];
        double[][] plain = routes[..3],
            bridge = routes[3..7],
            tolled = routes[7..];
        static double Mean(double[][] plan) => plan.Sum(route => route[0] * route[1]) / 4000;

        Assert.All([plain, bridge, tolled], plan => Assert.Equal(4000, plan.Sum(route => route[0]), 2.0));
        Assert.All([plain, bridge], plan => Assert.Equal(plan.Min(route => route[1]), Mean(plan), 0.02));
        Assert.True(Mean(tolled) < Mean(plain) && Mean(plain) < Mean(bridge));
    }

    [Fact]
    public async Task Charging_delivers_all_the_energy_and_charges_only_at_the_rating()
    {
        var hours = (await Printout.Of("charging", "charging"))
            .Table(6)
            .Select(row => (OnArrival: row[3], Load: row[4], Charge: row[5]))
            .ToArray();

        Assert.Equal(16, hours.Length);
        Assert.Equal(hours.Sum(hour => hour.OnArrival), hours.Sum(hour => hour.Load), 0.016);
        Assert.All(hours, hour => Assert.Equal(0, Math.Min(6 - hour.Load, hour.Charge)));
        Assert.Contains(hours, hour => hour.Charge > 1);
    }

    [Fact]
    public async Task Driving_ends_in_one_lane_and_keeps_the_cars_apart()
    {
        State[][] seconds =
        [
            .. (await Printout.Of("driving", "driving-paths", "driving-speeds"))
                .Table(12)
                .Select(row => row[1..10].Chunk(3).Select(car => new State(car[0], car[1], 0, car[2])).ToArray()),
        ];

        Assert.Equal(13, seconds.Length);
        Assert.All(
            from cars in seconds
            from a in cars
            from b in cars
            where a != b
            select double.Hypot((a.X - b.X) / 12, (a.Y - b.Y) / 3),
            distance => Assert.True(distance > 0.99)
        );
        Assert.All(seconds[^1], car => Assert.True(Math.Abs(car.Y) <= 0.26 && Math.Abs(car.Speed - 20) < 0.5));
    }

    /// <summary>
    /// Where the current is critical, (1 + B²) dB = ∓2 ds, so G(B) = B + B³/3 changes by 2 between the surface and the middle.
    /// G of the middle therefore stays put until it lags G of the applied field by 2.
    /// </summary>
    [Fact]
    public async Task Superconductor_follows_the_closed_form()
    {
        double[][] rows = (await Printout.Of("superconductor", "superconductor")).Table(4);
        static double G(double field) => field + field * field * field / 3;

        Assert.Equal(26, rows.Length);
        double middle = 0;
        foreach (double[] row in rows)
        {
            middle = Math.Clamp(middle, G(row[0]) - 2, G(row[0]) + 2);
            Assert.Equal(middle, G(row[1]), 1e-3);
        }
    }

    [Fact]
    public async Task Takeoff_finds_every_crossing_of_the_best_responses()
    {
        Printout printout = await Printout.Of("takeoff", "takeoff");
        static bool Rises(double lorries) => Takeoff.LorryReturn(Takeoff.StationReturn(lorries)) > lorries;
        double[] crossings =
        [
            .. Enumerable
                .Range(0, 10_000)
                .Select(k => k / 1000.0)
                .Where(lorries => Rises(lorries) != Rises(lorries + 0.001)),
        ];

        Assert.Equal(crossings, printout.Table(4).Select(row => row[0]), (expected, found) =>
            Math.Abs(expected - found) < 0.002
        );
        Assert.Equal(3, printout.Lines.Count(line => line.EndsWith("True", StringComparison.Ordinal)));
    }

    /// <summary>Each plant in turn makes its marginal profit zero. The game has a strictly concave potential, so this converges.</summary>
    static (double Price, double Emissions) BestResponses(double carbonPrice)
    {
        double price = 0,
            emissions = 0;
        foreach (Period period in Market.Periods)
        {
            var made = new double[Market.Plants.Length];
            for (int turn = 0; turn < 6000; turn++)
            {
                int p = turn % made.Length;
                Plant plant = Market.Plants[p];
                double firm = made.Chunk(Market.PlantsEach).ElementAt(p / Market.PlantsEach).Sum();
                double margin =
                    period.Choke
                    - period.Fall * (made.Sum() + firm)
                    - plant.Cost
                    - plant.Rise * made[p]
                    - carbonPrice * plant.Carbon;
                made[p] = Math.Clamp(made[p] + margin / (2 * period.Fall + plant.Rise), 0, plant.Capacity);
            }
            price += period.Hours / 24 * (period.Choke - period.Fall * made.Sum());
            emissions += period.Hours * made.Zip(Market.Plants, (output, plant) => output * plant.Carbon).Sum();
        }
        return (price, emissions);
    }
}
