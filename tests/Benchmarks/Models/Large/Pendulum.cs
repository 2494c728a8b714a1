namespace QepGen.Benchmarks.Models.Large;

/// <summary>
/// Optimal control: a weak motor brings a raised pendulum to rest, within a limit on its speed. The dynamics take symplectic
/// Euler steps, and the variables are the angle, the speed and the torque at each node in turn.
/// </summary>
[Qep(nameof(Size))]
internal sealed partial class Pendulum : IMinimization
{
    const double Horizon = 8;
    const double FirstAngle = 1.5;
    const double MostSpeed = 0.8;
    const double MostTorque = 0.5;
    const double Drag = 0.2;

    // The cost of a squared speed or torque, where that of a squared angle is 1.
    const double Effort = 0.1;

    readonly double step;
    readonly Box box;

    public Pendulum(int size)
    {
        Steps = size / 3;
        step = Horizon / Steps;
        box = Box.Unbounded(Size);
        for (int node = 0; node <= Steps; node++)
        {
            box.Lower[Speed(node)] = -MostSpeed;
            box.Upper[Speed(node)] = MostSpeed;
            box.Lower[Torque(node)] = -MostTorque;
            box.Upper[Torque(node)] = MostTorque;
        }
        box.Fix(Angle(0), FirstAngle);
        box.Fix(Speed(0), 0);
        Start = new double[Size];
        Start[Angle(0)] = FirstAngle;
    }

    public double[] Start { get; }

    public object Description =>
        new
        {
            Kind = "pendulum",
            Start,
            box,
            step,
            Drag,
            Effort,
        };

    int Steps { get; }

    int Size => 3 * (Steps + 1);

    static int Angle(int node) => 3 * node;

    static int Speed(int node) => 3 * node + 1;

    static int Torque(int node) => 3 * node + 2;

    [Objective]
    public double Cost(Point x)
    {
        double cost = 0;
        for (int k = 0; k <= Steps; k++)
            cost += Math.Pow(x[Angle(k)], 2) + Effort * (Math.Pow(x[Speed(k)], 2) + Math.Pow(x[Torque(k)], 2));
        return cost;
    }

    [Constraint(nameof(Steps), Equality = true)]
    double Turning(Point x, int k) => x[Angle(k + 1)] - x[Angle(k)] - step * x[Speed(k + 1)];

    [Constraint(nameof(Steps), Equality = true)]
    double Accelerating(Point x, int k) =>
        x[Speed(k + 1)] - x[Speed(k)] - step * (x[Torque(k)] - Math.Sin(x[Angle(k)]) - Drag * x[Speed(k)]);

    [Bounds]
    void Limits(Span<double> lower, Span<double> upper) => box.CopyTo(lower, upper);

    public double Infeasibility(Point x)
    {
        double violation = box.Infeasibility(x);
        for (int k = 0; k < Steps; k++)
            violation = Math.Max(violation, Math.Max(Math.Abs(Turning(x, k)), Math.Abs(Accelerating(x, k))));
        return violation;
    }

    public double Error(Point x, Point multipliers)
    {
        double[] gradient = new double[Size];
        for (int k = 0; k <= Steps; k++)
        {
            gradient[Angle(k)] = 2 * x[Angle(k)];
            gradient[Speed(k)] = 2 * Effort * x[Speed(k)];
            gradient[Torque(k)] = 2 * Effort * x[Torque(k)];
        }
        for (int k = 0; k < Steps; k++)
        {
            double turning = multipliers[k];
            double accelerating = multipliers[Steps + k];
            gradient[Angle(k)] += accelerating * step * Math.Cos(x[Angle(k)]) - turning;
            gradient[Speed(k)] += accelerating * (step * Drag - 1);
            gradient[Torque(k)] -= accelerating * step;
            gradient[Angle(k + 1)] += turning;
            gradient[Speed(k + 1)] += accelerating - turning * step;
        }
        return Math.Max(Infeasibility(x), box.Stationarity(x, gradient));
    }
}
