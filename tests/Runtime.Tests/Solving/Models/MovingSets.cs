using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Models;

/// <summary>A loaded membrane under a ceiling that gives way where its neighbours press: linear rows with a moving right-hand side.</summary>
[Qep(nameof(Nodes))]
sealed partial class YieldingCeiling(int side)
{
    int Nodes => side * side;

    [Operator]
    public double Force(Point u, int k) => (4 * u[k] - Around(u, k)) * (side + 1) * (side + 1) - 20;

    [Constraint(nameof(Nodes))]
    public double Ceiling(Point u, Point v, int k) => v[k] - 0.3 - 0.1 * Around(u, k);

    double Around(Point u, int k)
    {
        (int row, int column) = Math.DivRem(k, side);
        return (row > 0 ? u[k - side] : 0)
            + (row < side - 1 ? u[k + side] : 0)
            + (column > 0 ? u[k - 1] : 0)
            + (column < side - 1 ? u[k + 1] : 0);
    }
}

/// <summary>Points in the plane, each within a disc whose centre and radius follow the next point.</summary>
[Qep(nameof(Size))]
sealed partial class MovingDiscs(int discs)
{
    int Discs => discs;

    int Size => 2 * discs;

    [Operator]
    double Pull(Point x, int k) =>
        2 * x[k]
        + 0.1 * Math.Pow(x[k], 3)
        + 0.5 * (x[(k + 2) % Size] - x[(k + Size - 2) % Size])
        - 5 * Math.Sin(0.37 * k);

    [Constraint(nameof(Discs))]
    double Within(Point x, Point y, int i)
    {
        int next = 2 * ((i + 1) % discs);
        return Math.Pow(y[2 * i] - 0.3 * x[next], 2)
            + Math.Pow(y[2 * i + 1] - 0.3 * x[next + 1], 2)
            - 1
            - 0.2 * Math.Cos(x[next]);
    }
}

/// <summary>Firms whose capacity shrinks with the mean output and with a neighbour's: bilinear rows through an aggregate.</summary>
[Qep(nameof(Firms), Lower = 0)]
sealed partial class CrowdedMarket(int firms)
{
    public double Demand { get; set; } = 10;

    int Firms => firms;

    [Aggregate]
    double Mean(Point q)
    {
        double sum = 0;
        foreach (double output in q)
            sum += output;
        return sum / firms;
    }

    [Players(nameof(Firms), Maximize = true)]
    double Profit(Point q, int i) => q[i] * (Demand - Mean(q) - 5 - 4.5 * Math.Sin(i)) - q[i] * q[i] / 2;

    [Constraint(nameof(Firms), Of = nameof(Profit))]
    bool Capacity(Point q, int i) => q[i] * (1 + Mean(q) + 0.2 * q[(i + 1) % firms]) <= 8;
}

/// <summary>A heap of sand whose steepest slope depends on its height: non-linear rows on the gradient.</summary>
[Qep(nameof(Nodes))]
sealed partial class SandHeap(int side)
{
    int Nodes => side * side;

    [Operator]
    double Force(Point u, int k)
    {
        (int row, int column) = Math.DivRem(k, side);
        double around =
            At(u, row - 1, column) + At(u, row + 1, column) + At(u, row, column - 1) + At(u, row, column + 1);
        return (4 * u[k] - around) * (side + 1) * (side + 1) - 8;
    }

    [Constraint(nameof(Nodes))]
    double Slope(Point u, Point v, int k)
    {
        (int row, int column) = Math.DivRem(k, side);
        double across = (At(v, row, column + 1) - v[k]) * (side + 1),
            along = (At(v, row + 1, column) - v[k]) * (side + 1);
        return across * across + along * along - Math.Pow(1 + 0.5 * u[k], 2);
    }

    double At(Point u, int row, int column) =>
        row < 0 || row >= side || column < 0 || column >= side ? 0 : u[row * side + column];
}

/// <summary>A string over a floor that rises with the string itself. Its matrix is as ill-conditioned as the square of its length.</summary>
[Qep(nameof(Nodes))]
sealed partial class RisingFloor(int nodes)
{
    int Nodes => nodes;

    [Operator]
    double Force(Point u, int k) =>
        (2 * u[k] - (k > 0 ? u[k - 1] : 0) - (k < nodes - 1 ? u[k + 1] : 0)) * (nodes + 1.0) * (nodes + 1.0) + 10;

    [Constraint(nameof(Nodes))]
    bool Floor(Point u, Point v, int k) => v[k] >= 0.1 * Math.Sin(12.0 * k / nodes) - 0.2 + 0.25 * Math.Tanh(u[k]);
}
