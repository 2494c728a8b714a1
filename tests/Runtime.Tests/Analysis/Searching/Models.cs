using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Searching;

[Qep(2, Lower = 0, Upper = 1)]
sealed partial class Sexes
{
    [Player(0, Maximize = true)]
    double Row(Point p) => 3 * p[0] * p[1] + 2 * (1 - p[0]) * (1 - p[1]);

    [Player(1, Maximize = true)]
    double Column(Point p) => 2 * p[0] * p[1] + 3 * (1 - p[0]) * (1 - p[1]);
}

/// <summary>Both get k + 1 if both play k, so on a support the chances are in proportion to 1 / (k + 1).</summary>
[Qep(6, Lower = 0)]
sealed partial class Coordination
{
    [Players(2, Owns = nameof(Mix), Maximize = true)]
    double Payoff(Point p, int i) => p[0] * p[3] + 2 * p[1] * p[4] + 3 * p[2] * p[5];

    [Constraint(2, Of = nameof(Payoff))]
    bool Whole(Point p, int i) => p[3 * i] + p[3 * i + 1] + p[3 * i + 2] == 1;

    Range Mix(int i) => (3 * i)..(3 * i + 3);
}

[Qep(2)]
sealed partial class Grid(double first, double second, double factor)
{
    [Operator]
    double F(Point x, int i)
    {
        double v = x[i] / (i == 0 ? first : second);
        return factor * (v * v * v - v);
    }
}

[Qep(1)]
sealed partial class Cubic(double unit)
{
    [Operator]
    double F(Point x, int i) => (x[i] / unit + 2) * (x[i] / unit - 1) * (x[i] / unit - 3);
}

[Qep(1)]
sealed partial class Multiple(double root, int power)
{
    [Operator]
    double F(Point x, int i) => Math.Pow(x[i] - root, power);
}

[Qep(2)]
sealed partial class Growth
{
    [Operator]
    double F(Point x, int i) => i == 0 ? Math.Exp(x[0]) - 1 : 100 + x[1] + x[0] - 100;
}

[Qep(1)]
sealed partial class Steep
{
    [Operator]
    double F(Point x, int i) => 1e13 * (Math.Exp(1e8 * x[i]) - 1);
}

[Qep(1, Lower = 0, Upper = 100)]
sealed partial class Ripple
{
    [Operator]
    double F(Point x, int i) => -Math.Sin(1000 * x[i]);
}

[Qep(2)]
sealed partial class Wells
{
    [Player(0)]
    double First(Point x) => Math.Pow(x[0] * x[0] - 1, 2);

    [Player(1)]
    double Second(Point x) => Math.Pow(x[1] - x[0], 2);
}

[Qep(2, Lower = 0, Upper = 10)]
sealed partial class Harker
{
    [Player(0)]
    double First(Point x) => x[0] * x[0] + 8.0 / 3 * x[0] * x[1] - 34 * x[0];

    [Player(1)]
    double Second(Point x) => x[1] * x[1] + 1.25 * x[0] * x[1] - 24.25 * x[1];

    [Constraint(Of = nameof(First)), Constraint(Of = nameof(Second))]
    bool Capacity(Point x) => x[0] + x[1] <= 15;
}

[Qep(2)]
sealed partial class Ring(double radius)
{
    [Objective]
    double Depth(Point x) => Math.Pow((x[0] * x[0] + x[1] * x[1]) / (radius * radius) - 1, 2);
}

/// <summary>The paper's Problem 4, solved by (t, 1 − t, 1.5t) for t from 1/2 to 2/3.</summary>
[Qep(3, Lower = 0, Upper = 2)]
sealed partial class Segment
{
    [Player(0, Maximize = true)]
    double First(Point x) => x[0];

    [Player(1)]
    double Second(Point x) => Math.Pow(x[1] - 0.5, 2);

    [Player(2)]
    double Third(Point x) => Math.Pow(x[2] - 1.5 * x[0], 2);

    [Constraint(Of = nameof(First)), Constraint(Of = nameof(Second))]
    bool Between(Point x) => x[2] <= x[0] + x[1] && x[0] + x[1] <= 1;
}

[Qep(2)]
sealed partial class Valley
{
    [Objective]
    double Rosenbrock(Point x) => Math.Pow(1 - x[0], 2) + 100 * Math.Pow(x[1] - x[0] * x[0], 2);
}

[Qep(1)]
sealed partial class Twice
{
    public double Floor = -10;

    [Objective]
    double Cost(Point x) => Math.Pow(x[0] - 2, 2);

    [Constraint]
    bool Caps(Point x) => x[0] <= 1 && 2 * x[0] <= 2 && x[0] >= Floor;
}

/// <summary>Each player aims at 2m / (1 + m²) of the mean m, whose fixed points are 0, which is unstable, and ±1.</summary>
[Qep(nameof(Count))]
sealed partial class Crowd(int count)
{
    int Count => count;

    [Aggregate]
    double Mean(Point x)
    {
        double sum = 0;
        foreach (double value in x)
            sum += value;
        return sum / count;
    }

    [Players(nameof(Count))]
    double Regret(Point x, int i) => Math.Pow(x[i] - 2 * Mean(x) / (1 + Mean(x) * Mean(x)), 2);
}

[Qep(2)]
sealed partial class Trough
{
    [Objective]
    double Depth(Point x) => Math.Pow(x[0] - x[1], 2) + Math.Pow(x[1] - 1, 4);
}

[Qep(2, Lower = -5, Upper = 5)]
sealed partial class Crate
{
    [Objective]
    double Rastrigin(Point x) =>
        x[0] * x[0] + x[1] * x[1] - 10 * Math.Cos(2 * Math.PI * x[0]) - 10 * Math.Cos(2 * Math.PI * x[1]);
}
