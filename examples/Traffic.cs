// Commuters each take the quickest route from home (H) to work (W): a Wardrop equilibrium, which is a variational
// inequality in the flows on the routes. Flows are in thousands of cars an hour, and times in minutes. The town is invented.
using QepGen;

namespace Examples;

sealed record Road(char From, char To, double FreeTime, double Capacity);

[Qep(nameof(RouteCount), Lower = 0)]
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

    int RouteCount => routes.Length;
    int RoadCount => roads.Length;

    // Code that does not depend on the point may be any C#: here recursion, strings and LINQ.
    static IEnumerable<string> RoutesFrom(string path, Road[] roads) =>
        path[^1] == 'W'
            ? [path]
            : roads
                .Where(road => road.From == path[^1] && !path.Contains(road.To))
                .SelectMany(road => RoutesFrom(path + road.To, roads));

    bool Uses(int route, int road) => routes[route].Contains($"{roads[road].From}{roads[road].To}");

    [Aggregate(nameof(RoadCount))]
    double Load(ReadOnlySpan<double> flow, int road)
    {
        double load = 0;
        for (int route = 0; route < RouteCount; route++)
        {
            if (Uses(route, road))
                load += flow[route];
        }
        return load;
    }

    // The delay on a road grows with the fourth power of its load, so a driver delays others four times as much as themselves.
    double Time(ReadOnlySpan<double> flow, int route, double delayWeight = 1)
    {
        double time = 0;
        for (int road = 0; road < RoadCount; road++)
        {
            if (Uses(route, road))
                time +=
                    roads[road].FreeTime
                    * (1 + delayWeight * 0.15 * Math.Pow(Load(flow, road) / roads[road].Capacity, 4));
        }
        return time;
    }

    [Operator]
    double Cost(ReadOnlySpan<double> flow, int route) => Time(flow, route, Tolled ? 5 : 1);

    [Constraint]
    bool EveryoneTravels(ReadOnlySpan<double> flow) => Demand == Total(flow);

    static double Total(ReadOnlySpan<double> flow)
    {
        double total = 0;
        foreach (double cars in flow)
            total += cars;
        return total;
    }

    double[] Flows(double demand)
    {
        Demand = demand;
        Solution solution = Solve();
        return solution.Status == SolveStatus.Solved
            ? solution.X
            : throw new InvalidOperationException(solution.Message);
    }

    double MeanTime(double[] flow) => flow.Select((cars, route) => cars * Time(flow, route)).Sum() / flow.Sum();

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
            double[] flow = model.Flows(4);
            Console.WriteLine(
                $"\n{name}: the mean trip takes {model.MeanTime(flow):F2} minutes\n  route    cars  minutes"
            );
            for (int route = 0; route < flow.Length; route++)
                Console.WriteLine(
                    $"  {model.routes[route], -6}{1000 * flow[route], 7:F0}{model.Time(flow, route), 9:F2}"
                );
            chart.Line(name, Enumerable.Range(10, 151).Select(k => (k / 20.0, model.MeanTime(model.Flows(k / 20.0)))));
        }
        Console.WriteLine();
        chart.Save("traffic");
    }
}
