namespace QepGen.Benchmarks.Models;

/// <summary>A quasi-variational inequality on a ring: what a depot may stock grows with the stock of its two neighbours.</summary>
[Qep(nameof(Count), Lower = 0)]
internal sealed partial class Depots(int count) : IProblem
{
    readonly double[] demand = Data.Column(count, 2, 1, 6);
    readonly double[] room = Data.Column(count, 3, 0.5, 1.5);

    public double[] Start => new double[Count];

    int Count => demand.Length;

    int Next(int i) => i + 1 < Count ? i + 1 : 0;

    int Previous(int i) => i > 0 ? i - 1 : Count - 1;

    [Operator]
    double MarginalCost(Point x, int i) => 1.3 * x[i] + 0.1 * x[i] * x[i] * x[i] - 0.3 * x[Next(i)] - demand[i];

    [Constraint(nameof(Count))]
    double Excess(Point x, Point y, int i) => y[i] + 0.1 * y[i] * y[i] - room[i] - 0.2 * (x[Previous(i)] + x[Next(i)]);

    public double Error(Point x, Point multipliers)
    {
        double error = 0;
        for (int i = 0; i < Count; i++)
        {
            error = Math.Max(error, Kkt.Gap(x[i], MarginalCost(x, i) + multipliers[i] * (1 + 0.2 * x[i])));
            error = Math.Max(error, Kkt.Gap(multipliers[i], -Excess(x, x, i)));
        }
        return error;
    }
}
