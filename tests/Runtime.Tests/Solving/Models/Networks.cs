using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Models;

/// <summary>Wardrop traffic on a square grid of two-way roads. The flows by destination are not unique, and the rows are redundant.</summary>
[Qep(nameof(Size), Lower = 0)]
sealed partial class GridTraffic(int side, int destinations)
{
    readonly (int From, int To)[] links =
    [
        .. Enumerable.Range(0, side * side).SelectMany(node => Neighbours(side, node).Select(next => (node, next))),
    ];
    int[][]? touching;

    int Nodes => side * side;

    int Links => links.Length;

    int Destinations => destinations;

    int Size => destinations * links.Length;

    int[][] Touching =>
        touching ??= [
            .. Enumerable
                .Range(0, Nodes)
                .Select(node =>
                    Enumerable
                        .Range(0, Links)
                        .Where(link => links[link].From == node || links[link].To == node)
                        .ToArray()
                ),
        ];

    [Aggregate(nameof(Links))]
    public double Volume(Point flow, int link)
    {
        double volume = 0;
        for (int destination = 0; destination < destinations; destination++)
            volume += flow[destination * Links + link];
        return volume;
    }

    [Operator]
    double Time(Point flow, int k) =>
        (3 + 2 * Math.Sin(k % Links))
        * (1 + 0.15 * Math.Pow(Volume(flow, k % Links) / (20.0 * side * destinations), 4));

    [Constraint(nameof(Destinations), nameof(Nodes))]
    bool Balance(Point flow, int destination, int node)
    {
        double leaving = 0;
        foreach (int link in Touching[node])
            leaving += (links[link].From == node ? 1 : -1) * flow[destination * Links + link];
        return leaving == (node == (destination * 7919 + 3) % Nodes ? -100.0 * (Nodes - 1) : 100);
    }

    static IEnumerable<int> Neighbours(int side, int node) =>
        new[]
        {
            node - side,
            node + side,
            node % side > 0 ? node - 1 : -1,
            node % side < side - 1 ? node + 1 : -1,
        }.Where(next => next >= 0 && next < side * side);
}

/// <summary>A degenerate linear programme: each depot of a ring ships to the next few shops. It is infeasible if demand exceeds 1.</summary>
[Qep(nameof(Size), Lower = 0)]
sealed partial class RingTransport(int depots, double demand)
{
    const int Reach = 4;

    int Depots => depots;

    int Size => Reach * depots;

    [Objective]
    public double Cost(Point shipped)
    {
        double cost = 0;
        for (int k = 0; k < Size; k++)
            cost += (1 + k * 7 % 5) * shipped[k];
        return cost;
    }

    [Constraint(nameof(Depots))]
    bool Supply(Point shipped, int depot)
    {
        double sent = 0;
        for (int ahead = 0; ahead < Reach; ahead++)
            sent += shipped[Reach * depot + ahead];
        return sent <= 1;
    }

    [Constraint(nameof(Depots))]
    bool Demand(Point shipped, int shop)
    {
        double received = 0;
        for (int ahead = 0; ahead < Reach; ahead++)
            received += shipped[Reach * ((shop + depots - ahead) % depots) + ahead];
        return received == demand;
    }
}
