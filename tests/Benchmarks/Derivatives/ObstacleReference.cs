namespace QepGen.Benchmarks.Derivatives;

internal sealed class ObstacleReference(Obstacle model) : Reference(model.Size, 0, 0)
{
    // Every other entry is the constant −Stiffness.
    readonly double[] diagonal = new double[model.Size];
    readonly double[] edge = new double[model.Side];

    public override void Compute(double[] x, double[] multipliers)
    {
        int side = model.Side;
        double stiffness = model.Stiffness;
        for (int first = 0; first < x.Length; first += side)
        {
            Point line = x.AsSpan(first, side);
            Point below = first > 0 ? x.AsSpan(first - side, side) : edge;
            Point above = first + side < x.Length ? x.AsSpan(first + side, side) : edge;
            Span<double> field = Field.AsSpan(first, side);
            Span<double> own = diagonal.AsSpan(first, side);
            double left = 0;
            double here = line[0];
            for (int i = 0; i < line.Length; i++)
            {
                double right = i + 1 < line.Length ? line[i + 1] : 0;
                double weight = Obstacle.Weight * Math.Exp(here);
                field[i] = stiffness * (4 * here - left - right - below[i] - above[i]) + weight;
                own[i] = 4 * stiffness + weight;
                left = here;
                here = right;
            }
        }
    }

    public override double[] Multiply(double[] direction)
    {
        int side = model.Side;
        double At(int i, int j) => Math.Min(i, j) >= 0 && Math.Max(i, j) < side ? direction[side * j + i] : 0;
        double Around(int i, int j) => At(i - 1, j) + At(i + 1, j) + At(i, j - 1) + At(i, j + 1);
        double Row(int node) => diagonal[node] * direction[node] - model.Stiffness * Around(node % side, node / side);
        return [.. Enumerable.Range(0, direction.Length).Select(Row)];
    }
}
