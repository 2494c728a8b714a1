using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Models;

/// <summary>The problems of Section 6 of Bueno, Haeser, Lara and Rojas (2020).</summary>
static partial class PaperProblems
{
    [Qep(1)]
    public sealed partial class One
    {
        [Objective]
        double Cost(Point x) => x[0];

        [Constraint]
        bool Pinned(Point x) => x[0] * x[0] <= 0;
    }

    [Qep(1)]
    public sealed partial class Two
    {
        [Objective]
        double Cost(Point x) => x[0] * x[0];

        [Constraint]
        double Shifted(Point x) => x[0] + 10;
    }

    [Qep(2)]
    public sealed partial class Three
    {
        [Objective]
        double Cost(Point x) => Math.Pow(1 - x[0], 2) + 100 * Math.Pow(x[1] - x[0] * x[0], 2);

        [Constraint]
        double Curve(Point x) => Math.Pow(x[0] - 1, 3) - x[1] + 1;

        [Constraint]
        double Line(Point x) => x[0] + x[1] - 2;

        [Bounds]
        void Limits(Span<double> lower, Span<double> upper)
        {
            (lower[0], upper[0]) = (-1.5, 1.5);
            (lower[1], upper[1]) = (-0.5, 2.5);
        }
    }

    [Qep(3, Lower = 0)]
    public sealed partial class Four
    {
        [Players(2)]
        double Pair(Point x, int i) => i == 0 ? -x[0] : Math.Pow(x[1] - 0.5, 2);

        [Player(2)]
        double Last(Point x) => Math.Pow(x[2] - 1.5 * x[0], 2);

        [Constraint(2, Of = nameof(Pair))]
        bool Band(Point x, int i) => x[2] - x[0] - x[1] <= 0 && x[0] + x[1] - 1 <= 0;

        [Bounds]
        void Limits(Span<double> lower, Span<double> upper) => upper[2] = 2;
    }

    [Qep(3, Lower = 0.1)]
    public sealed partial class Five
    {
        [Player(0, 1)]
        double Pair(Point x) => (Math.Pow(x[0] - 1, 2) + Math.Pow(x[1] - 1, 2)) / 2;

        [Player(2)]
        double Last(Point x) => x[0] * x[1] * x[2] * x[2] / 2;

        [Constraint(Of = nameof(Pair))]
        double Total(Point x) => x[0] + x[1] + x[2] - 3;

        [Constraint(2, Of = nameof(Last))]
        double Product(Point x, int i) => 0.5 - x[i] * x[i] * x[2] * x[2];
    }

    [Qep(5)]
    public sealed partial class Six
    {
        [Bifunction]
        double Gain(Point x, Point y) =>
            (3.1 * x[0] + 2 * x[1] + 1.6 * y[0] + y[1] + 1) * (y[0] - x[0])
            + (2 * x[0] + 3.6 * x[1] + y[0] + 1.6 * y[1] - 2) * (y[1] - x[1])
            + (3.5 * x[2] + 2 * x[3] + 1.5 * y[2] + y[3] - 1) * (y[2] - x[2])
            + (2 * x[2] + 3.3 * x[3] + y[2] + 1.5 * y[3] + 2) * (y[3] - x[3])
            + (3 * x[4] + 2 * y[4] - 1) * (y[4] - x[4]);

        [Constraint(5)]
        double Share(Point x, Point y, int i) => 1 - y[i] + x[i] - (x[0] + x[1] + x[2] + x[3] + x[4]);
    }

    [Qep(1)]
    public sealed partial class Seven
    {
        [Bifunction]
        double Gain(Point x, Point y) => y[0] - x[0];

        [Constraint]
        double Tied(Point x, Point y) => (x[0] - y[0]) * (x[0] - y[0]) / 2;
    }

    [Qep(2)]
    public sealed partial class Eight
    {
        [Players(2)]
        double Own(Point x, int i) => x[i];

        [Constraint(2, Of = nameof(Own))]
        double Tied(Point x, int i) => (x[0] - x[1]) * (x[0] - x[1]) / 2;
    }

    [Qep(2)]
    public sealed partial class Nine
    {
        [Players(2)]
        double Own(Point x, int i) => i == 0 ? x[0] : -x[1];

        [Constraint(2, Of = nameof(Own))]
        double Tied(Point x, int i) =>
            i == 0 ? x[0] * x[1] + Math.Pow(x[0], 4) / 4 : x[1] * Math.Pow(x[0], 3) + x[1] * x[1] / 2;
    }
}
