using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Models;

/// <summary>min scale (x − target)² with factor (x − limit) ≤ 0.</summary>
[Qep(1)]
sealed partial class Capped(double target = 5, double factor = 1, double scale = 1)
{
    public double Limit { get; set; } = 1;

    [Objective]
    double Distance(Point x) => scale * Math.Pow(x[0] - target, 2);

    [Constraint]
    double Cap(Point x) => factor * (x[0] - Limit);
}

/// <summary>min a² + b² with a + b = 1 and a + b = 3.</summary>
[Qep(2)]
sealed partial class Contradiction(double factor = 1)
{
    [Objective]
    double Length(Point x) => x[0] * x[0] + x[1] * x[1];

    [Constraint]
    bool Little(Point x) => factor * (x[0] + x[1] - 1) == 0;

    [Constraint]
    bool Much(Point x) => x[0] + x[1] == 3;
}

[Qep(1)]
sealed partial class Bottomless
{
    [Objective]
    double Height(Point x) => x[0];
}

/// <summary>A field that jumps over 0, so that it is never smaller than 1.5.</summary>
[Qep(1)]
sealed partial class Rootless
{
    [Operator]
    double Excess(Point x, int i) => x[0] > 0.5 ? x[0] + 1 : x[0] - 2;
}

[Qep(2)]
sealed partial class Undefined
{
    [Objective]
    double Length(Point x) => x[0] * x[0] + x[1] * x[1];

    [Constraint]
    double Imaginary(Point x) => Math.Sqrt(-1 - x[1] * x[1]);
}

/// <summary>Rosenbrock's valley, whose only KKT point is (1, 1).</summary>
[Qep(2)]
sealed partial class Valley
{
    [Objective]
    double Height(Point x) => Math.Pow(1 - x[0], 2) + 100 * Math.Pow(x[1] - x[0] * x[0], 2);
}
