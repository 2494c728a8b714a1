namespace QepGen.Benchmarks.Models;

internal readonly record struct Car(int Leaves, int Returns, double Energy);

/// <summary>Each car spreads its energy over the hours at home. An hour's tariff rises with the load, which has a shared limit.</summary>
[Qep(nameof(Size), Lower = 0)]
internal sealed partial class Charging(int count) : IProblem
{
    public const int Hours = 24;
    public const double Tariff = 0.12;
    public const double Wear = 0.025;

    const double SocketPower = 3.3;

    public Car[] Cars { get; } = [.. Enumerable.Range(0, count).Select(CreateCar)];

    /// <summary>Per car.</summary>
    public double Limit { get; set; } = 1.6;

    public int Count => Cars.Length;

    public int Size => Hours * Count;

    public double[] Start => new double[Size];

    public static double Household(int hour) => 3.5 + 1.5 * Math.Sin(2 * Math.PI * (hour - 10) / Hours);

    static Car CreateCar(int i) =>
        new(
            Leaves: (int)Data.Spread(i, 2, 6, 10),
            Returns: (int)Data.Spread(i, 3, 15, 21),
            Energy: Data.Spread(i, 5, 8, 28)
        );

    static Range Schedule(int car) => (Hours * car)..(Hours * car + Hours);

    double Socket(int car, int hour) => hour >= Cars[car].Leaves && hour < Cars[car].Returns ? 0 : SocketPower;

    [Bounds]
    void AtHome(Span<double> lower, Span<double> upper)
    {
        for (int k = 0; k < Size; k++)
            upper[k] = Socket(k / Hours, k % Hours);
    }

    [Aggregate(Hours)]
    double Load(Point x, int hour)
    {
        double sum = 0;
        for (int car = 0; car < Count; car++)
            sum += x[Hours * car + hour];
        return sum / Count;
    }

    [Players(nameof(Count), Owns = nameof(Schedule))]
    double Cost(Point x, int car)
    {
        double cost = 0;
        for (int hour = 0; hour < Hours; hour++)
        {
            double drawn = x[Hours * car + hour];
            cost += (Tariff * Math.Pow(Household(hour) + Load(x, hour), 1.5) + Wear * drawn) * drawn;
        }
        return cost;
    }

    [Constraint(nameof(Count), Of = nameof(Cost), Equality = true)]
    double Surplus(Point x, int car)
    {
        double surplus = -Cars[car].Energy;
        foreach (double drawn in x[Schedule(car)])
            surplus += drawn;
        return surplus;
    }

    [Constraint(Hours)]
    bool WithinLimit(Point x, int hour) => Load(x, hour) <= Limit;

    public double Error(Point x, Point multipliers)
    {
        double error = 0;
        for (int car = 0; car < Count; car++)
            error = Math.Max(error, Math.Abs(Surplus(x, car)));
        for (int hour = 0; hour < Hours; hour++)
        {
            double load = Load(x, hour);
            double demand = Household(hour) + load;
            double toll = multipliers[Count + hour] / Count;
            double price = Tariff * Math.Pow(demand, 1.5);
            double steepness = 1.5 * price / demand / Count + 2 * Wear;
            error = Math.Max(error, Kkt.Gap(toll, Limit - load));
            for (int car = 0; car < Count; car++)
            {
                double drawn = x[Hours * car + hour];
                double slope = price + steepness * drawn + multipliers[car] + toll;
                error = Math.Max(error, Kkt.Gap(drawn, Math.Max(slope, drawn - Socket(car, hour))));
            }
        }
        return error;
    }
}
