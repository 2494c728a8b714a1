using static QepGen.Benchmarks.Models.Charging;

namespace QepGen.Benchmarks.Models;

/// <summary>The functions of <see cref="Charging"/>, but each hour's price is an aggregate too, so that it is not computed for each car.</summary>
[Qep(nameof(Size), Lower = 0)]
internal sealed partial class PricedCharging(Car[] cars, double limit)
{
    int Count => cars.Length;

    int Size => Hours * Count;

    static Range Schedule(int car) => (Hours * car)..(Hours * car + Hours);

    [Aggregate(Hours)]
    double Load(Point x, int hour)
    {
        double sum = 0;
        for (int car = 0; car < Count; car++) sum += x[Hours * car + hour];
        return sum / Count;
    }

    [Aggregate(Hours)]
    double Price(Point x, int hour) => Tariff * Math.Pow(Household(hour) + Load(x, hour), 1.5);

    [Players(nameof(Count), Owns = nameof(Schedule))]
    double Cost(Point x, int car)
    {
        double cost = 0;
        for (int hour = 0; hour < Hours; hour++) cost += (Price(x, hour) + Wear * x[Hours * car + hour]) * x[Hours * car + hour];
        return cost;
    }

    [Constraint(nameof(Count), Of = nameof(Cost), Equality = true)]
    double Surplus(Point x, int car)
    {
        double surplus = -cars[car].Energy;
        foreach (double drawn in x[Schedule(car)]) surplus += drawn;
        return surplus;
    }

    [Constraint(Hours)]
    bool WithinLimit(Point x, int hour) => Load(x, hour) <= limit;
}
