namespace QepGen.Benchmarks.Models;

/// <summary>Three rivals win a prize with chances that follow their efforts, and share a limit on the sum of squared efforts.</summary>
[Qep(3, Lower = 0)]
internal sealed partial class Contest : IProblem
{
    public const double Limit = 16;
    public const double Fatigue = 0.05;

    /// <summary>To the first rival. The others value it at 0.8 and 0.6 of that.</summary>
    public double Prize { get; set; } = 20;

    public double[] Start => [1, 1, 1];

    static double Payoff(Point x, double prize, double effort) =>
        prize * effort / (1 + x[0] + x[1] + x[2]) - effort - Fatigue * effort * effort;

    [Player(0, Maximize = true)]
    double First(Point x) => Payoff(x, Prize, x[0]);

    [Player(1, Maximize = true)]
    double Second(Point x) => Payoff(x, 0.8 * Prize, x[1]);

    [Player(2, Maximize = true)]
    double Third(Point x) => Payoff(x, 0.6 * Prize, x[2]);

    [Constraint]
    double Excess(Point x) => x[0] * x[0] + x[1] * x[1] + x[2] * x[2] - Limit;

    public double Error(Point x, Point multipliers)
    {
        double total = 1 + x[0] + x[1] + x[2];
        double error = Kkt.Gap(multipliers[0], -Excess(x));
        for (int i = 0; i < 3; i++)
        {
            double gain = (1 - 0.2 * i) * Prize * (total - x[i]) / (total * total);
            error = Math.Max(error, Kkt.Gap(x[i], 1 + 2 * (Fatigue + multipliers[0]) * x[i] - gain));
        }
        return error;
    }
}
