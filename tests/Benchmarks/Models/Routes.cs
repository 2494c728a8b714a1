namespace QepGen.Benchmarks.Models;

/// <summary>Wardrop's equilibrium on parallel routes with quartic delays, each also slowed by the traffic on the next.</summary>
[Qep(Count, Lower = 0)]
internal sealed partial class Routes : IProblem
{
    const int Count = 8;
    const double Demand = 18;

    readonly double[] freeTime = Data.Column(Count, 2, 5, 20);
    readonly double[] capacity = Data.Column(Count, 3, 1, 3);

    public double[] Start => new double[Count];

    [Operator]
    double Time(Point flow, int i) =>
        freeTime[i] * (1 + 0.15 * Math.Pow(flow[i] / capacity[i], 4)) + 0.2 * flow[(i + 1) % Count];

    [Constraint(Equality = true)]
    double Unserved(Point flow)
    {
        double unserved = Demand;
        for (int i = 0; i < Count; i++)
            unserved -= flow[i];
        return unserved;
    }

    public double Error(Point x, Point multipliers)
    {
        double error = Math.Abs(Unserved(x));
        for (int i = 0; i < Count; i++)
            error = Math.Max(error, Kkt.Gap(x[i], Time(x, i) - multipliers[0]));
        return error;
    }
}
