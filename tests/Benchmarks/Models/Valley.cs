namespace QepGen.Benchmarks.Models;

/// <summary>A minimisation: Rosenbrock's curved valley, in a disc that leaves out its lowest point.</summary>
[Qep(2)]
internal sealed partial class Valley : IProblem
{
    public double[] Start => [-1.2, 1];

    [Objective]
    double Height(Point x) => (1 - x[0]) * (1 - x[0]) + 100 * (x[1] - x[0] * x[0]) * (x[1] - x[0] * x[0]);

    [Constraint]
    double Outside(Point x) => x[0] * x[0] + x[1] * x[1] - 1.5;

    public double Error(Point x, Point multipliers)
    {
        double acrossValley = 200 * (x[1] - x[0] * x[0]);
        double byFirst = 2 * (x[0] - 1) - 2 * x[0] * acrossValley + 2 * multipliers[0] * x[0];
        double bySecond = acrossValley + 2 * multipliers[0] * x[1];
        double stationarity = Math.Max(Math.Abs(byFirst), Math.Abs(bySecond));
        return Math.Max(stationarity, Kkt.Gap(multipliers[0], -Outside(x)));
    }
}
