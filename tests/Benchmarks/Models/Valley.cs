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
        double wall = 200 * (x[1] - x[0] * x[0]),
            pull = 2 * multipliers[0];
        double first = 2 * (x[0] - 1) - 2 * x[0] * wall + pull * x[0],
            second = wall + pull * x[1];
        return Math.Max(Math.Max(Math.Abs(first), Math.Abs(second)), Kkt.Gap(multipliers[0], -Outside(x)));
    }
}
