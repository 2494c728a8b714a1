using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Published;

/// <summary>Problems whose feasible set moves with the answer.</summary>
static partial class QuasiVariationalProblems
{
    public static IPublishedProblem[] All() =>
        [new Harker(), new WeaklyActive(), new MovingObstacle(), new OwnCapacities(), new MovingFloor()];

    /// <summary>P. T. Harker, European Journal of Operational Research 54 (1991). A point and a segment solve it.</summary>
    [Qep(2, Lower = 0, Upper = 10)]
    sealed partial class Harker : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [0, 1],
                [1, 1],
            ];

        [Operator]
        double Field(Point x, int i) => i == 0 ? 2 * x[0] + 8.0 / 3 * x[1] - 34 : 1.25 * x[0] + 2 * x[1] - 24.25;

        [Constraint(2)]
        double Total(Point x, Point y, int i) => y[i] + x[1 - i] - 15;
    }

    /// <summary>
    /// J. V. Outrata and J. Zowe, Computational Optimization and Applications 4 (1995), example 4.1. The first row is active
    /// with a multiplier of 0.
    /// </summary>
    [Qep(2, Lower = 0, Upper = 11)]
    sealed partial class WeaklyActive : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [0, 0],
            ];

        [Operator]
        double Field(Point x, int i) => i == 0 ? 2 * x[0] + (8 * x[1] - 100) / 3 : 1.25 * x[0] + 2 * x[1] - 22.5;

        [Constraint(2)]
        double Total(Point x, Point y, int i) => y[i] + x[1 - i] - (i == 0 ? 15 : 20);
    }

    /// <summary>The implicit complementarity problem of the same paper: a string above an obstacle that gives way.</summary>
    [Qep(4)]
    sealed partial class MovingObstacle : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [0, 0, 0, 0],
                [-0.5, -0.5, -0.5, -0.5],
                [-1, -1, -1, -1],
            ];

        [Operator]
        double Force(Point x, int i) => 2 * x[i] - (i > 0 ? x[i - 1] : 0) - (i < 3 ? x[i + 1] : 0) + 1;

        [Constraint(4)]
        double Above(Point x, Point y, int i) => -0.5 - Force(x, i) - y[i];
    }

    /// <summary>
    /// J. Outrata, M. Kočvara and J. Zowe, Nonsmooth Approach to Optimization Problems with Equilibrium Constraints (1998):
    /// each of the <see cref="FiveFirms"/> may use the capacity that the others leave.
    /// </summary>
    [Qep(5, Lower = 0)]
    sealed partial class OwnCapacities : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [10, 10, 10, 10, 10],
            ];

        [Operator]
        double Field(Point x, int firm) => FiveFirms.MarginalLoss(x, firm);

        [Constraint(5)]
        double Capacity(Point x, Point y, int firm) => y[firm] + Sums.Total(x) - x[firm] - 150;
    }

    /// <summary>
    /// J. J. Strodiot, T. T. V. Nguyen and V. H. Nguyen, Journal of Global Optimization 56 (2013): a Cournot market with
    /// f(x, y) = ⟨Px + Qy + q, y − x⟩.
    /// </summary>
    [Qep(5)]
    sealed partial class MovingFloor : IPublishedProblem
    {
        // P and Q are block diagonal, so each variable meets one partner. The last is its own, with a weight of 0.
        readonly int[] partners = [1, 0, 3, 2, 4];
        readonly double[] couplings = [1, 1, 1, 1, 0];
        readonly double[] diagonalOfP = [3.1, 3.6, 3.5, 3.3, 3];
        readonly double[] diagonalOfQ = [1.6, 1.6, 1.5, 1.5, 2];
        readonly double[] offsets = [1, -2, -1, 2, -1];

        public double[][] Starts =>
            [
                [1, 3, 1, 1, 2],
                [1, 1, 1, 1, 1],
                [0, 0, 0, 0, 0],
            ];

        [Bifunction]
        double Loss(Point x, Point y)
        {
            double loss = 0;
            for (int i = 0; i < 5; i++)
            {
                double partner = couplings[i] * (2 * x[partners[i]] + y[partners[i]]);
                loss += (diagonalOfP[i] * x[i] + diagonalOfQ[i] * y[i] + partner + offsets[i]) * (y[i] - x[i]);
            }
            return loss;
        }

        [Constraint(5)]
        double Floor(Point x, Point y, int i) => -1 - y[i] - (Sums.Total(x) - x[i]);
    }
}
