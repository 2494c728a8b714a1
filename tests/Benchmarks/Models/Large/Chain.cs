namespace QepGen.Benchmarks.Models.Large;

/// <summary>
/// Rods of length 1 with unequal weights at their joints hang between two hooks of different heights. Joint k is at
/// (x[2k], x[2k + 1]). The model is not convex, and its Hessian is 0 until it has multipliers.
/// </summary>
[Qep(nameof(Size))]
internal sealed partial class Chain : IMinimization
{
    // The second hook's place and the first guess of the sag, as fractions of the chain's length.
    const double Span = 0.6;
    const double Rise = 0.2;
    const double Sag = 0.3;

    readonly double[] weights;
    readonly Box box;

    public Chain(int size)
    {
        Rods = size / 2;
        weights = Data.Column(Rods + 1, 2, 0.5 / Rods, 1.5 / Rods);
        Start = new double[Size];
        for (int joint = 0; joint <= Rods; joint++)
        {
            Start[2 * joint] = Span * joint;
            Start[2 * joint + 1] = Rise * joint - Sag * Rods * double.SinPi((double)joint / Rods);
        }

        box = Box.Unbounded(Size);
        foreach (int hook in new[] { 0, 1, Size - 2, Size - 1 })
            box.Fix(hook, Start[hook]);
    }

    public double[] Start { get; }

    public object Description =>
        new
        {
            Kind = "chain",
            Start,
            box,
            weights,
        };

    int Rods { get; }

    int Size => 2 * (Rods + 1);

    [Objective]
    public double Cost(Point x)
    {
        double energy = 0;
        for (int joint = 0; joint <= Rods; joint++)
            energy += weights[joint] * x[2 * joint + 1];
        return energy;
    }

    [Constraint(nameof(Rods), Equality = true)]
    double Stretch(Point x, int rod) =>
        Math.Pow(x[2 * rod + 2] - x[2 * rod], 2) + Math.Pow(x[2 * rod + 3] - x[2 * rod + 1], 2) - 1;

    [Bounds]
    void Hooks(Span<double> lower, Span<double> upper) => box.CopyTo(lower, upper);

    public double Infeasibility(Point x)
    {
        double violation = box.Infeasibility(x);
        for (int rod = 0; rod < Rods; rod++)
            violation = Math.Max(violation, Math.Abs(Stretch(x, rod)));
        return violation;
    }

    public double Error(Point x, Point multipliers)
    {
        double[] gradient = new double[Size];
        for (int joint = 0; joint <= Rods; joint++)
            gradient[2 * joint + 1] = weights[joint];
        for (int k = 0; k < 2 * Rods; k++)
        {
            double tension = 2 * multipliers[k / 2] * (x[k + 2] - x[k]);
            gradient[k] -= tension;
            gradient[k + 2] += tension;
        }
        return Math.Max(Infeasibility(x), box.Stationarity(x, gradient));
    }
}
