namespace QepGen.Benchmarks.Models;

/// <summary>A sheet fixed round the unit square sags onto bumps ψ: 0 ≤ u − ψ ⟂ −Δu + 9eᵘ ≥ 0, by five-point differences.</summary>
[Qep(nameof(Size))]
internal sealed partial class Obstacle(int side) : IProblem
{
    public const double Weight = 9;

    public int Side => side;

    public int Size => side * side;

    /// <summary>1 / h².</summary>
    public double Stiffness { get; } = (side + 1.0) * (side + 1.0);

    public double[] Start => new double[Size];

    double Ground(int node) =>
        0.18 * Math.Sin(10.0 * (node % side + 1) / (side + 1)) * Math.Sin(8.0 * (node / side + 1) / (side + 1)) - 0.09;

    [Bounds]
    void AboveGround(Span<double> lower, Span<double> upper)
    {
        for (int node = 0; node < Size; node++)
            lower[node] = Ground(node);
    }

    double Height(Point u, int i, int j) => i >= 0 && i < side && j >= 0 && j < side ? u[side * j + i] : 0;

    [Operator]
    double Pressure(Point u, int node)
    {
        int i = node % side;
        int j = node / side;
        double secondDifference =
            4 * u[node] - Height(u, i - 1, j) - Height(u, i + 1, j) - Height(u, i, j - 1) - Height(u, i, j + 1);
        return Stiffness * secondDifference + Weight * Math.Exp(u[node]);
    }

    public double Error(Point x, Point multipliers)
    {
        double error = 0;
        for (int node = 0; node < Size; node++)
            error = Math.Max(error, Kkt.Gap(x[node] - Ground(node), Pressure(x, node)));
        return error;
    }
}
