namespace QepGen.Benchmarks.Models;

internal readonly record struct Producer(double UnitCost, double Steepness, double Water);

/// <summary>Cournot competition under isoelastic demand. Every firm reads the total, and all share a quota of water.</summary>
[Qep(nameof(Count), Lower = 0)]
internal sealed partial class Market(int count) : IProblem
{
    public const double Scale = 30;
    public const double Exponent = -0.8;

    public Producer[] Producers { get; } =
    [
        .. Enumerable
            .Range(0, count)
            .Select(i => new Producer(Data.Spread(i, 2, 3, 9), Data.Spread(i, 3, 0.5, 1), Data.Spread(i, 5, 0.2, 1))),
    ];

    /// <summary>Per firm.</summary>
    public double Quota { get; set; } = 1.5;

    public int Count => Producers.Length;

    public double[] Start => [.. Enumerable.Repeat(1.0, Count)];

    [Aggregate]
    double Supply(Point q)
    {
        double supply = 0;
        for (int i = 0; i < Count; i++)
            supply += q[i];
        return supply;
    }

    double Price(double supply) => Scale * Math.Pow(supply / Count, Exponent);

    [Players(nameof(Count), Maximize = true)]
    double Profit(Point q, int i) =>
        (Price(Supply(q)) - Producers[i].UnitCost - 0.5 * Producers[i].Steepness * q[i]) * q[i];

    double MeanWater(Point q)
    {
        double water = 0;
        for (int i = 0; i < Count; i++)
            water += Producers[i].Water * q[i];
        return water / Count;
    }

    [Constraint]
    bool WithinQuota(Point q) => MeanWater(q) <= Quota;

    public double Error(Point x, Point multipliers)
    {
        double supply = Supply(x);
        double price = Price(supply);
        double waterPrice = multipliers[0] / Count;
        double error = Kkt.Gap(waterPrice, Quota - MeanWater(x));
        for (int i = 0; i < Count; i++)
        {
            double marginalCost =
                Producers[i].UnitCost + Producers[i].Steepness * x[i] + waterPrice * Producers[i].Water;
            error = Math.Max(error, Kkt.Gap(x[i], marginalCost - price * (1 + Exponent * x[i] / supply)));
        }
        return error;
    }
}
