using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis;

/// <summary>
/// Firms with the price Demand − (the mean output), and a cap on that mean. With n firms and no bound in the way, the mean is
/// (Demand − mean cost − Tax) / (2 + 1/n), unless the cap is lower.
/// </summary>
[Qep(nameof(Count), Lower = 0)]
sealed partial class Oligopoly(int firms)
{
    [Parameter]
    public double[] Costs { get; } = [.. Enumerable.Range(0, firms).Select(i => 1 + i % 7 / 7.0)];

    [Parameter]
    public double Tax { get; set; } = 0.5;

    [Parameter]
    public double Demand { get; set; } = 10;

    [Parameter]
    public double Cap { get; set; } = 100;

    /// <summary>How often generated code has read the data: a measure of its work.</summary>
    public long Reads { get; private set; }

    int Count => firms;

    double Weight
    {
        get
        {
            Reads++;
            return 1.0 / firms;
        }
    }

    [Aggregate]
    double Mean(Point x)
    {
        double mean = 0;
        foreach (double q in x)
            mean += Weight * q;
        return mean;
    }

    [Players(nameof(Count), Maximize = true)]
    public double Profit(Point x, int i) =>
        x[i] * (Demand - Mean(x) - Costs[i] - Tax) - Weight * firms * x[i] * x[i] / 2;

    [Constraint]
    bool Limit(Point x) => Mean(x) <= Cap;
}
