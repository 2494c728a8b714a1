namespace QepGen.Benchmarks.Models.Large;

/// <summary>The bounds of a model's variables.</summary>
internal sealed record Box(double[] Lower, double[] Upper)
{
    public static Box Unbounded(int variables) =>
        new(
            [.. Enumerable.Repeat(double.NegativeInfinity, variables)],
            [.. Enumerable.Repeat(double.PositiveInfinity, variables)]
        );

    public void Fix(int variable, double value)
    {
        Lower[variable] = value;
        Upper[variable] = value;
    }

    public void CopyTo(Span<double> lower, Span<double> upper)
    {
        Lower.CopyTo(lower);
        Upper.CopyTo(upper);
    }

    /// <summary>The largest entry of x − clamp(x − gradient), for the gradient of the Lagrangian.</summary>
    public double Stationarity(Point x, Point gradient)
    {
        double error = 0;
        for (int k = 0; k < x.Length; k++)
            error = Math.Max(error, Kkt.Gap(x[k] - Lower[k], Math.Max(gradient[k], x[k] - Upper[k])));
        return error;
    }

    public double Infeasibility(Point x) => Stationarity(x, new double[x.Length]);
}
