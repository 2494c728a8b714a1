using static System.Math;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Published;

/// <summary>Variational inequalities over a box.</summary>
static partial class ComplementarityProblems
{
    public static IPublishedProblem[] All() =>
        [
            new Aggarwal(),
            new Gould(),
            new RiskAverseMarket(),
            new Mathiesen(),
            new Oligopoly(),
            new Powell(),
            new SpatialPrices(),
            new Transport(),
            new Wall(),
        ];

    /// <summary>V. Aggarwal, Mathematical Programming 4 (1973): a bimatrix game with three equilibria.</summary>
    [Qep(4, Lower = 0)]
    sealed partial class Aggarwal : IPublishedProblem
    {
        public double[][] Starts => [new double[4]];

        [Operator]
        void Field(Point x, Span<double> value)
        {
            value[0] = 30 * x[2] + 20 * x[3] - 1;
            value[1] = 10 * x[2] + 25 * x[3] - 1;
            value[2] = 30 * x[0] + 20 * x[1] - 1;
            value[3] = 10 * x[0] + 25 * x[1] - 1;
        }
    }

    /// <summary>N. I. M. Gould, Dundee conference on numerical analysis (2001): the conditions of a nonconvex QP.</summary>
    [Qep(4, Lower = 0)]
    sealed partial class Gould : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [0.2, 0.2, 0, 0],
            ];

        [Operator]
        void Field(Point x, Span<double> value)
        {
            value[0] = 1 - 4 * x[0] + 3 * x[2] + x[3];
            value[1] = 4 * x[1] - 2 + x[2] + x[3];
            value[2] = 1.5 - 3 * x[0] - x[1];
            value[3] = 1 - x[0] - x[1];
        }
    }

    /// <summary>
    /// H. Gérard, V. Leclère and A. Philpott, On risk averse competitive equilibrium (arXiv:1706.08398). The variables are
    /// an early output; for two scenarios the late outputs, demands and prices; the worst profit; and the weights of two
    /// beliefs. The Jacobian is singular at the start, and three equilibria lie close together.
    /// </summary>
    [Qep(10, Lower = 0)]
    sealed partial class RiskAverseMarket : IPublishedProblem
    {
        public double[][] Starts => [new double[10]];

        [Operator]
        void Field(Point x, Span<double> value)
        {
            double firstChance = 0.75 * x[8] + 0.25 * x[9];
            double secondChance = 0.25 * x[8] + 0.75 * x[9];
            double firstProfit = x[5] * (x[0] + x[1]) - 5.75 * x[0] * x[0] - 0.5 * x[1] * x[1];
            double secondProfit = x[6] * (x[0] + x[2]) - 5.75 * x[0] * x[0] - 1.75 * x[2] * x[2];
            value[0] = firstChance * (11.5 * x[0] - x[5]) + secondChance * (11.5 * x[0] - x[6]);
            value[1] = firstChance * (x[1] - x[5]);
            value[2] = secondChance * (3.5 * x[2] - x[6]);
            value[3] = x[5] + 2 * x[3] - 4;
            value[4] = x[6] + 10 * x[4] - 9.6;
            value[5] = x[0] + x[1] - x[3];
            value[6] = x[0] + x[2] - x[4];
            value[7] = x[8] + x[9] - 1;
            value[8] = 0.75 * firstProfit + 0.25 * secondProfit - x[7];
            value[9] = 0.25 * firstProfit + 0.75 * secondProfit - x[7];
        }

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) => lower[7] = double.NegativeInfinity;
    }

    /// <summary>
    /// L. Mathiesen, Mathematical Programming 37 (1987): an activity level and three prices, of which the second is the
    /// numeraire. Demand is undefined where the first is 0. The start is not the source's.
    /// </summary>
    [Qep(4, Lower = 0)]
    sealed partial class Mathiesen : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [1, 1, 1, 1],
            ];

        [Operator]
        void Field(Point x, Span<double> value)
        {
            double income = 5 * x[2] + 3 * x[3];
            value[0] = x[2] + x[3] - x[1];
            value[1] = x[0] - 0.9 * income / x[1];
            value[2] = 5 - x[0] - 0.1 * income / x[2];
            value[3] = 3 - x[0];
        }

        [Bounds]
        void Box(Span<double> lower, Span<double> upper)
        {
            lower[2] = 1;
            upper[2] = 1;
        }
    }

    /// <inheritdoc cref="FiveFirms"/>
    [Qep(5, Lower = 0)]
    sealed partial class Oligopoly : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [10, 10, 10, 10, 10],
                [75, 75, 75, 75, 75],
            ];

        [Operator]
        double Field(Point x, int firm) => FiveFirms.MarginalLoss(x, firm);
    }

    /// <summary>
    /// M. J. D. Powell, Lecture Notes in Mathematics 630 (1978): the conditions for minimising exp(x₀x₁x₂x₃x₄) under three
    /// equations, whose multipliers come last.
    /// </summary>
    [Qep(8)]
    sealed partial class Powell : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [-2, 2, 2, -1, -1, 0, 0, 0],
            ];

        [Operator]
        void Field(Point x, Span<double> value)
        {
            double cost = Exp(x[0] * x[1] * x[2] * x[3] * x[4]);
            value[0] = cost * x[1] * x[2] * x[3] * x[4] + 2 * x[5] * x[0] + 3 * x[7] * x[0] * x[0];
            value[1] = cost * x[0] * x[2] * x[3] * x[4] + 2 * x[5] * x[1] + x[6] * x[2] + 3 * x[7] * x[1] * x[1];
            value[2] = cost * x[0] * x[1] * x[3] * x[4] + 2 * x[5] * x[2] + x[6] * x[1];
            value[3] = cost * x[0] * x[1] * x[2] * x[4] + 2 * x[5] * x[3] - 5 * x[6] * x[4];
            value[4] = cost * x[0] * x[1] * x[2] * x[3] + 2 * x[5] * x[4] - 5 * x[6] * x[3];
            value[5] = 10 - x[0] * x[0] - x[1] * x[1] - x[2] * x[2] - x[3] * x[3] - x[4] * x[4];
            value[6] = 5 * x[3] * x[4] - x[1] * x[2];
            value[7] = -1 - Pow(x[0], 3) - Pow(x[1], 3);
        }
    }

    /// <summary>
    /// M. J. Miranda and P. L. Fackler, Applied Computational Economics and Finance (2002), chapter 3: x[3i + j] is the flow
    /// from country i to country j.
    /// </summary>
    [Qep(9, Lower = 0)]
    sealed partial class SpatialPrices : IPublishedProblem
    {
        readonly double[] supplyIntercepts = [9, 3, 18];
        readonly double[] supplySlopes = [1, 2, 1];
        readonly double[] demandIntercepts = [42, 54, 51];
        readonly double[] demandSlopes = [2, 3, 1];
        readonly double[] freight = [0, 3, 9, 3, 0, 3, 6, 3, 0];

        public double[][] Starts => [new double[9]];

        [Operator]
        double Loss(Point x, int route)
        {
            int from = route / 3;
            int to = route % 3;
            double supplyPrice = supplyIntercepts[from] + supplySlopes[from] * Sums.Total(x.Slice(3 * from, 3));
            double demandPrice = demandIntercepts[to] - demandSlopes[to] * (x[to] + x[3 + to] + x[6 + to]);
            return supplyPrice + freight[route] - demandPrice;
        }
    }

    /// <summary>
    /// G. B. Dantzig, Linear Programming and Extensions (1963), section 3.3: prices at two plants and three markets, then six
    /// shipments. The matrix is skew, and the solutions form a segment.
    /// </summary>
    [Qep(11, Lower = 0)]
    sealed partial class Transport : IPublishedProblem
    {
        readonly double[] capacities = [350, 600];
        readonly double[] demands = [325, 300, 275];
        readonly double[] freight = [0.225, 0.153, 0.162, 0.225, 0.162, 0.126];

        public double[][] Starts => [new double[11]];

        [Operator]
        void Field(Point x, Span<double> value)
        {
            for (int plant = 0; plant < 2; plant++)
                value[plant] = capacities[plant] - Sums.Total(x.Slice(5 + 3 * plant, 3));
            for (int market = 0; market < 3; market++)
                value[2 + market] = x[5 + market] + x[8 + market] - demands[market];
            for (int route = 0; route < 6; route++)
                value[5 + route] = x[route / 3] + freight[route] - x[2 + route % 3];
        }
    }

    /// <summary>T. W. Wall, D. Greening and R. E. D. Woolsey, Operations Research 34 (1986): a chemical equilibrium.</summary>
    [Qep(6)]
    sealed partial class Wall : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [1, 1, 1, 1, 1, 1],
            ];

        [Operator]
        void Field(Point x, Span<double> value)
        {
            double traces = 1e-7 * x[2] - 1e-5 * x[4];
            value[0] = x[0] * x[1] - 1;
            value[1] = x[2] / x[0] / x[3] - 4.8;
            value[2] = x[4] / x[1] / x[5] - 0.98;
            value[3] = x[5] * x[3] - 1;
            value[4] = x[0] - x[1] + traces;
            value[5] = 2 * (x[0] - x[1]) + traces + 0.01 * (x[5] - x[3]);
        }
    }
}
