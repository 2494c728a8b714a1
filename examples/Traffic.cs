// Commuters each take the quickest route from home (H) to work (W): a Wardrop equilibrium, which is a variational
// inequality in the flows on the routes. Flows are in thousands of cars an hour, and times in minutes. The town is invented.
using QepGen;

namespace Examples;

sealed record Road(char From, char To, double FreeTime, double Capacity);

/// <summary>The flow on each route, which is named by the places that it passes.</summary>
sealed record Trips(Dictionary<string, double> Flow);

[Qep(Lower = 0)]
sealed partial class Traffic(Road[] roads)
{
    static readonly Road[] Town =
    [
        new('H', 'A', 6, 2),
        new('A', 'W', 24, 9),
        new('H', 'B', 23, 9),
        new('B', 'W', 7, 2.1),
        new('H', 'W', 46, 4),
    ];

    static readonly Road Bridge = new('A', 'B', 2, 6);

    readonly string[] routes = [.. RoutesFrom("H", roads)];

    public double Demand { get; set; }

    /// <summary>Whether each driver pays a toll worth the delay that they cause to others.</summary>
    public bool Tolled { get; init; }

    [Variables]
    Trips Empty() => new(routes.ToDictionary(route => route, _ => 0.0));

    // Code that does not depend on the point may be any C#: here recursion and strings.
    static IEnumerable<string> RoutesFrom(string path, Road[] roads) =>
        path[^1] == 'W'
            ? [path]
            : roads
                .Where(road => road.From == path[^1] && !path.Contains(road.To))
                .SelectMany(road => RoutesFrom(path + road.To, roads));

    static bool Uses(string route, Road road) => route.Contains($"{road.From}{road.To}");

    [Aggregate(nameof(roads))]
    double Load(Trips x, Road road) => routes.Where(route => Uses(route, road)).Sum(route => x.Flow[route]);

    // The delay on a road grows with the fourth power of its load, so a driver delays others four times as much as themselves.
    double Time(Trips x, string route, double delayWeight = 1) =>
        roads
            .Where(road => Uses(route, road))
            .Sum(road => road.FreeTime * (1 + delayWeight * 0.15 * Math.Pow(Load(x, road) / road.Capacity, 4)));

    [Condition(nameof(Trips.Flow))]
    double Cost(Trips x, string route) => Time(x, route, Tolled ? 5 : 1);

    [Constraint]
    bool EveryoneTravels(Trips x) => Demand == x.Flow.Values.Sum();

    Trips Flows(double demand)
    {
        Demand = demand;
        Solution<Trips> solution = Solve();
        return solution.Status == SolveStatus.Solved
            ? solution.Value
            : throw new InvalidOperationException(solution.Message);
    }

    double MeanTime(Trips x) => routes.Sum(route => x.Flow[route] * Time(x, route)) / x.Flow.Values.Sum();

    public static void Run()
    {
        (string Name, Traffic Model)[] plans =
        [
            ("no bridge", new(Town)),
            ("bridge", new([.. Town, Bridge])),
            ("bridge and tolls", new([.. Town, Bridge]) { Tolled = true }),
        ];
        var chart = new Chart(
            "Braess's paradox: a new bridge can slow everyone down",
            "demand (thousand cars an hour)",
            "mean trip (minutes)"
        );

        Console.WriteLine("At 4,000 cars an hour:");
        foreach ((string name, Traffic model) in plans)
        {
            Trips trips = model.Flows(4);
            Console.WriteLine(
                $"\n{name}: the mean trip takes {model.MeanTime(trips):F2} minutes\n  route    cars  minutes"
            );
            foreach ((string route, double flow) in trips.Flow)
                Console.WriteLine($"  {route, -6}{1000 * flow, 7:F0}{model.Time(trips, route), 9:F2}");
            chart.Line(name, Enumerable.Range(10, 151).Select(k => (k / 20.0, model.MeanTime(model.Flows(k / 20.0)))));
        }
        Console.WriteLine();
        chart.Save("traffic");
    }
}
