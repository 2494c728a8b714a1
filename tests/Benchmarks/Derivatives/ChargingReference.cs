using static QepGen.Benchmarks.Models.Charging;

namespace QepGen.Benchmarks.Derivatives;

internal sealed class ChargingReference(Charging model) : Reference(model.Size, model.Count + Hours, model.Count)
{
    readonly double[] household = [.. Enumerable.Range(0, Hours).Select(Household)];

    // H has a diagonal that is the same for every car, plus a column for each hour that multiplies the change in its load.
    readonly double[] diagonal = new double[Hours];
    readonly double[] byLoad = new double[model.Size];

    public override void Compute(double[] x, double[] multipliers)
    {
        Car[] cars = model.Cars;
        double[] field = Field;
        double[] rows = Rows;
        double[] goals = Goals;
        double[] own = diagonal;
        double[] shared = byLoad;
        Span<double> sum = stackalloc double[Hours];
        Span<double> price = stackalloc double[Hours];
        Span<double> slope = stackalloc double[Hours];
        Span<double> curvature = stackalloc double[Hours];
        for (int car = 0; car < cars.Length; car++)
        {
            Point day = x.AsSpan(Hours * car, Hours);
            for (int hour = 0; hour < Hours; hour++)
                sum[hour] += day[hour];
        }

        double share = 1.0 / cars.Length;
        for (int hour = 0; hour < Hours; hour++)
        {
            double load = share * sum[hour];
            double demand = household[hour] + load;
            double root = Tariff * Math.Sqrt(demand);
            rows[cars.Length + hour] = load - model.Limit;
            price[hour] = root * demand;
            slope[hour] = 1.5 * root;
            curvature[hour] = 0.75 * share * root / demand;
            own[hour] = share * slope[hour] + 2 * Wear;
        }

        for (int car = 0; car < cars.Length; car++)
        {
            Point day = x.AsSpan(Hours * car, Hours);
            Span<double> marginal = field.AsSpan(Hours * car, Hours);
            Span<double> column = shared.AsSpan(Hours * car, Hours);
            double cost = 0;
            double energy = 0;
            for (int hour = 0; hour < Hours; hour++)
            {
                double drawn = day[hour];
                energy += drawn;
                cost += (price[hour] + Wear * drawn) * drawn;
                marginal[hour] = price[hour] + own[hour] * drawn;
                column[hour] = slope[hour] + curvature[hour] * drawn;
            }
            goals[car] = cost;
            rows[car] = energy - cars[car].Energy;
        }
    }

    public override double[] Multiply(double[] direction)
    {
        int n = model.Size;
        int cars = model.Count;
        double[] product = new double[direction.Length];
        Span<double> load = product.AsSpan(n + cars);
        for (int k = 0; k < n; k++)
            load[k % Hours] += direction[k] / cars;
        for (int k = 0; k < n; k++)
        {
            (int car, int hour) = Math.DivRem(k, Hours);
            product[k] =
                diagonal[hour] * direction[k]
                + byLoad[k] * load[hour]
                + direction[n + car]
                + direction[n + cars + hour] / cars;
            product[n + car] += direction[k];
        }
        return product;
    }
}
