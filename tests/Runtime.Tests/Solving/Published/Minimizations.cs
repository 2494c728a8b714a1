using static System.Math;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Published;

/// <summary>
/// Problems of W. Hock and K. Schittkowski, Test Examples for Nonlinear Programming Codes (1981), under their numbers.
/// </summary>
static partial class Minimizations
{
    public static IPublishedProblem[] Regular() =>
        [new Hs1(), new Hs15(), new Hs19(), new Hs38(), new Hs39(), new Hs62(), new Hs71(), new Hs93(), new Hs104()];

    /// <summary>A Hessian or a Jacobian is singular at the start or at the answer, or a saddle lies between them.</summary>
    public static IPublishedProblem[] Singular() => [new Hs26(), new Hs33(), new Hs45(), new Hs46(), new Hs61()];

    public static IPublishedProblem[] BadlyScaled() =>
        [new Hs54(), new Hs64(), new Hs72(), new Hs75(), new Hs106(), new Hs112()];

    static double Rosenbrock(double first, double second, double steepness) =>
        steepness * Pow(second - first * first, 2) + Pow(1 - first, 2);

    [Qep(2)]
    sealed partial class Hs1 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [-2, 1],
            ];

        public double? Optimum => 0;

        [Objective]
        double Cost(Point x) => Rosenbrock(x[0], x[1], 100);

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) => lower[1] = -1.5;
    }

    /// <summary>The feasible set has two pieces, each with a local minimum, so no optimum is asked for.</summary>
    [Qep(2)]
    sealed partial class Hs15 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [-2, 1],
            ];

        [Objective]
        double Cost(Point x) => Rosenbrock(x[0], x[1], 100);

        [Constraint]
        double Hyperbola(Point x) => 1 - x[0] * x[1];

        [Constraint]
        double Parabola(Point x) => -x[0] - x[1] * x[1];

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) => upper[0] = 0.5;
    }

    /// <summary>The feasible set is a thin crescent, and the answer is at its tip.</summary>
    [Qep(2, Lower = 0, Upper = 100)]
    sealed partial class Hs19 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [20.1, 5.84],
            ];

        public double? Optimum => -6961.81381;

        [Objective]
        double Cost(Point x) => Pow(x[0] - 10, 3) + Pow(x[1] - 20, 3);

        [Constraint]
        double Outside(Point x) => 100 - Pow(x[0] - 5, 2) - Pow(x[1] - 5, 2);

        [Constraint]
        double Inside(Point x) => Pow(x[0] - 6, 2) + Pow(x[1] - 5, 2) - 82.81;

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) => lower[0] = 13;
    }

    [Qep(3)]
    sealed partial class Hs26 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [-2.6, 2, 2],
            ];

        public double? Optimum => 0;

        [Objective]
        double Cost(Point x) => Pow(x[0] - x[1], 2) + Pow(x[1] - x[2], 4);

        [Constraint(Equality = true)]
        double Surface(Point x) => (1 + x[1] * x[1]) * x[0] + Pow(x[2], 4) - 3;
    }

    /// <summary>Many methods stop at the saddle (0, 0, 2), whose value is −4.</summary>
    [Qep(3, Lower = 0)]
    sealed partial class Hs33 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [0, 0, 3],
            ];

        public double? Optimum => Sqrt(2) - 6;

        [Objective]
        double Cost(Point x) => (x[0] - 1) * (x[0] - 2) * (x[0] - 3) + x[2];

        [Constraint]
        double InsideCone(Point x) => x[0] * x[0] + x[1] * x[1] - x[2] * x[2];

        [Constraint]
        double OutsideBall(Point x) => 4 - x[0] * x[0] - x[1] * x[1] - x[2] * x[2];

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) => upper[2] = 5;
    }

    /// <summary>Wood's function.</summary>
    [Qep(4, Lower = -10, Upper = 10)]
    sealed partial class Hs38 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [-3, -1, -3, -1],
            ];

        public double? Optimum => 0;

        [Objective]
        double Cost(Point x)
        {
            double coupling = 10.1 * (Pow(x[1] - 1, 2) + Pow(x[3] - 1, 2)) + 19.8 * (x[1] - 1) * (x[3] - 1);
            return Rosenbrock(x[0], x[1], 100) + Rosenbrock(x[2], x[3], 90) + coupling;
        }
    }

    [Qep(4)]
    sealed partial class Hs39 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [2, 2, 2, 2],
            ];

        public double? Optimum => -1;

        [Objective]
        double Cost(Point x) => -x[0];

        [Constraint(Equality = true)]
        double AboveCubic(Point x) => x[1] - Pow(x[0], 3) - x[2] * x[2];

        [Constraint(Equality = true)]
        double BelowParabola(Point x) => x[0] * x[0] - x[1] - x[3] * x[3];
    }

    /// <summary>The gradient vanishes wherever two variables do.</summary>
    [Qep(5, Lower = 0)]
    sealed partial class Hs45 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [2, 2, 2, 2, 2],
            ];

        public double? Optimum => 1;

        [Objective]
        double Cost(Point x) => 2 - x[0] * x[1] * x[2] * x[3] * x[4] / 120;

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) => new double[] { 1, 2, 3, 4, 5 }.CopyTo(upper);
    }

    [Qep(5)]
    sealed partial class Hs46 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [Sqrt(0.5), 1.75, 0.5, 2, 2],
            ];

        public double? Optimum => 0;

        [Objective]
        double Cost(Point x) => Pow(x[0] - x[1], 2) + Pow(x[2] - 1, 2) + Pow(x[3] - 1, 4) + Pow(x[4] - 1, 6);

        [Constraint(Equality = true)]
        double Wave(Point x) => x[0] * x[0] * x[3] + Sin(x[3] - x[4]) - 1;

        [Constraint(Equality = true)]
        double Sextic(Point x) => x[1] + Pow(x[2], 4) * x[3] * x[3] - 2;
    }

    /// <summary>The mode of a normal density whose variables range from 1e-3 to 1e8.</summary>
    [Qep(6)]
    sealed partial class Hs54 : IPublishedProblem
    {
        readonly double[] means = [1e4, 1, 2e6, 10, 1e-3, 1e8];
        readonly double[] deviations = [8e3, 1, 7e6, 50, 0.05, 5e8];

        public double[][] Starts =>
            [
                [6e3, 1.5, 4e6, 2, 3e-3, 5e7],
            ];

        public double? Optimum => -0.90807482;

        [Objective]
        double Cost(Point x)
        {
            double squares = (Pow(Score(x, 0), 2) + 0.4 * Score(x, 0) * Score(x, 1) + Pow(Score(x, 1), 2)) / 0.96;
            for (int k = 2; k < 6; k++)
                squares += Pow(Score(x, k), 2);
            return -Exp(-squares / 2);
        }

        [Constraint(Equality = true)]
        double Line(Point x) => x[0] + 4000 * x[1] - 17600;

        [Bounds]
        void Box(Span<double> lower, Span<double> upper)
        {
            new double[] { 0, -10, 0, 0, -1, 0 }.CopyTo(lower);
            new double[] { 2e4, 10, 1e7, 20, 1, 2e8 }.CopyTo(upper);
        }

        double Score(Point x, int k) => (x[k] - means[k]) / deviations[k];
    }

    /// <summary>The rows' gradients are parallel at the start. The feasible set has four branches, each with a minimum.</summary>
    [Qep(3)]
    sealed partial class Hs61 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [0, 0, 0],
            ];

        [Objective]
        double Cost(Point x) => 4 * x[0] * x[0] + 2 * x[1] * x[1] + 2 * x[2] * x[2] - 33 * x[0] + 16 * x[1] - 24 * x[2];

        [Constraint(Equality = true)]
        double First(Point x) => 3 * x[0] - 2 * x[1] * x[1] - 7;

        [Constraint(Equality = true)]
        double Second(Point x) => 4 * x[0] - x[2] * x[2] - 11;
    }

    /// <summary>The split of a rocket's mass among three stages.</summary>
    [Qep(3, Lower = 0, Upper = 1)]
    sealed partial class Hs62 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [0.7, 0.2, 0.1],
            ];

        public double? Optimum => -26272.51448;

        [Objective]
        double Cost(Point x) =>
            -32.174 * (255 * Burn(x[0], 0.09, x[1] + x[2]) + 280 * Burn(x[1], 0.07, x[2]) + 290 * Burn(x[2], 0.13, 0));

        [Constraint(Equality = true)]
        double Mass(Point x) => x[0] + x[1] + x[2] - 1;

        static double Burn(double stage, double dryShare, double above) =>
            Log((stage + above + 0.03) / (dryShare * stage + above + 0.03));
    }

    [Qep(3, Lower = 1e-5)]
    sealed partial class Hs64 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [1, 1, 1],
            ];

        public double? Optimum => 6299.842428;

        [Objective]
        double Cost(Point x) => 5 * x[0] + 50000 / x[0] + 20 * x[1] + 72000 / x[1] + 10 * x[2] + 144000 / x[2];

        [Constraint]
        double Capacity(Point x) => 4 / x[0] + 32 / x[1] + 120 / x[2] - 1;
    }

    [Qep(4, Lower = 1, Upper = 5)]
    sealed partial class Hs71 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [1, 5, 5, 1],
            ];

        public double? Optimum => 17.0140173;

        [Objective]
        double Cost(Point x) => x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];

        [Constraint]
        double Volume(Point x) => 25 - x[0] * x[1] * x[2] * x[3];

        [Constraint(Equality = true)]
        double Sphere(Point x) => x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3] - 40;
    }

    /// <summary>The cheapest stratified sample that keeps two variances small.</summary>
    [Qep(4, Lower = 0.001)]
    sealed partial class Hs72 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [1, 1, 1, 1],
            ];

        public double? Optimum => 727.67937;

        [Objective]
        double Cost(Point x) => 1 + x[0] + x[1] + x[2] + x[3];

        [Constraint]
        double FirstVariance(Point x) => 4 / x[0] + 2.25 / x[1] + 1 / x[2] + 0.25 / x[3] - 0.0401;

        [Constraint]
        double SecondVariance(Point x) => 0.16 / x[0] + 0.36 / x[1] + 0.64 / x[2] + 0.64 / x[3] - 0.010085;

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) => new double[] { 4e5, 3e5, 2e5, 1e5 }.CopyTo(upper);
    }

    /// <summary>A power flow: two outputs, then two angles.</summary>
    [Qep(4)]
    sealed partial class Hs75 : IPublishedProblem
    {
        const double MostAngle = 0.48;

        public double[][] Starts =>
            [
                [0, 0, 0, 0],
            ];

        public double? Optimum => 5174.4129;

        [Objective]
        double Cost(Point x) => 3 * x[0] + 1e-6 * Pow(x[0], 3) + 2 * x[1] + 2e-6 / 3 * Pow(x[1], 3);

        [Constraint(2)]
        double Angle(Point x, int side) => (side == 0 ? x[2] - x[3] : x[3] - x[2]) - MostAngle;

        [Constraint(3, Equality = true)]
        void Balance(Point x, Span<double> rows)
        {
            rows[0] = x[0] - Flow(-x[2]) - Flow(-x[3]) - 894.8;
            rows[1] = x[1] - Flow(x[2]) - Flow(x[2] - x[3]) - 894.8;
            rows[2] = Flow(x[3]) + Flow(x[3] - x[2]) + 1294.8;
        }

        [Bounds]
        void Box(Span<double> lower, Span<double> upper)
        {
            new double[] { 0, 0, -MostAngle, -MostAngle }.CopyTo(lower);
            new double[] { 1200, 1200, MostAngle, MostAngle }.CopyTo(upper);
        }

        static double Flow(double angle) => 1000 * Sin(angle - 0.25);
    }

    /// <summary>The design of a transformer.</summary>
    [Qep(6, Lower = 0)]
    sealed partial class Hs93 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [5.54, 4.4, 12.02, 11.82, 0.702, 0.852],
            ];

        public double? Optimum => 135.075961;

        [Objective]
        double Cost(Point x) =>
            Core(x) * (0.0204 + 0.0607 * x[4] * x[4]) + Winding(x) * (0.0187 + 0.0437 * x[5] * x[5]);

        [Constraint]
        double Rating(Point x) => 2.07 - 0.001 * x[0] * x[1] * x[2] * x[3] * x[4] * x[5];

        [Constraint]
        double Loss(Point x) => 0.00062 * Core(x) * x[4] * x[4] + 0.00058 * Winding(x) * x[5] * x[5] - 1;

        static double Core(Point x) => x[0] * x[3] * (x[0] + x[1] + x[2]);

        static double Winding(Point x) => x[1] * x[2] * (x[0] + 1.57 * x[1] + x[3]);
    }

    /// <summary>The design of two reactors.</summary>
    [Qep(8, Lower = 0.1, Upper = 10)]
    sealed partial class Hs104 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [6, 3, 0.4, 0.2, 6, 6, 1, 0.5],
            ];

        public double? Optimum => 3.9511634396;

        [Objective]
        double Cost(Point x) => 0.4 * Pow(x[0] / x[6], 0.67) + 0.4 * Pow(x[1] / x[7], 0.67) + 10 - x[0] - x[1];

        [Constraint(2)]
        double Feed(Point x, int i) => 0.0588 * x[4 + i] * x[6 + i] + 0.1 * (x[0] + i * x[1]) - 1;

        [Constraint(2)]
        double Rate(Point x, int i) =>
            (4 * x[2 + i] + 2 / Pow(x[2 + i], 0.71)) / x[4 + i] + 0.0588 * x[6 + i] / Pow(x[2 + i], 1.3) - 1;

        [Constraint(2)]
        double Budget(Point x, int side) => side == 0 ? 1 - Cost(x) : Cost(x) - 4.2;
    }

    /// <summary>The design of a heat exchanger. The optimum of the book, 7049.33, is a little above the true one.</summary>
    [Qep(8, Lower = 10, Upper = 1000)]
    sealed partial class Hs106 : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [5000, 5000, 5000, 200, 350, 150, 225, 425],
            ];

        public double? Optimum => 7049.248;

        [Objective]
        double Area(Point x) => x[0] + x[1] + x[2];

        [Constraint(6)]
        void Heat(Point x, Span<double> rows)
        {
            rows[0] = 0.0025 * (x[3] + x[5]) - 1;
            rows[1] = 0.0025 * (x[4] + x[6] - x[3]) - 1;
            rows[2] = 0.01 * (x[7] - x[4]) - 1;
            rows[3] = 833.3325 * x[3] - 83333.33 - x[0] * (x[5] - 100);
            rows[4] = 1250 * (x[4] - x[3]) - x[1] * (x[6] - x[3]);
            rows[5] = 2500 * (500 - x[4]) - x[2] * (x[7] - x[4]);
        }

        [Bounds]
        void Box(Span<double> lower, Span<double> upper)
        {
            new double[] { 100, 1000, 1000 }.CopyTo(lower);
            upper[..3].Fill(10000);
        }
    }

    /// <summary>A chemical equilibrium of ten compounds of three elements.</summary>
    [Qep(10, Lower = 1e-6)]
    sealed partial class Hs112 : IPublishedProblem
    {
        readonly double[] energies =
        [
            -6.089,
            -17.164,
            -34.054,
            -5.914,
            -24.721,
            -14.986,
            -24.1,
            -10.708,
            -26.662,
            -22.179,
        ];

        public double[][] Starts =>
            [
                [.. Enumerable.Repeat(0.1, 10)],
            ];

        public double? Optimum => -47.76109026;

        [Objective]
        double FreeEnergy(Point x)
        {
            double total = Sums.Total(x);
            double energy = 0;
            for (int k = 0; k < 10; k++)
                energy += x[k] * (energies[k] + Log(x[k] / total));
            return energy;
        }

        [Constraint(3, Equality = true)]
        void Elements(Point x, Span<double> rows)
        {
            rows[0] = x[0] + 2 * x[1] + 2 * x[2] + x[5] + x[9] - 2;
            rows[1] = x[3] + 2 * x[4] + x[5] + x[6] - 1;
            rows[2] = x[2] + x[6] + x[7] + 2 * x[8] + x[9] - 1;
        }
    }
}
