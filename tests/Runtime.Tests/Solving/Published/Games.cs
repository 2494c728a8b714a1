using static System.Math;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving.Published;

/// <summary>
/// Generalised Nash games. A number such as A.2 is that of F. Facchinei and C. Kanzow, Penalty methods for the solution of
/// generalized Nash equilibrium problems (with complete test problems), 2009.
/// </summary>
static partial class Games
{
    public static IPublishedProblem[] All() =>
        [
            new InternetSwitching(),
            new RiverBasin(),
            new SharedCapacity(),
            new ElectricityMarket(),
            new Walras(),
            new Disc(),
            new Band(),
        ];

    /// <summary>A.2. The total lies between 0.99 and 1, and the equilibria form a continuum.</summary>
    [Qep(Users, Lower = 0.01)]
    sealed partial class InternetSwitching : IPublishedProblem
    {
        const int Users = 10;

        // The value of a row for a user whom it does not bind.
        const double Slack = -1;

        public double[][] Starts =>
            [.. new[] { 0.01, 0.1, 1 }.Select(rate => Enumerable.Repeat(rate, Users).ToArray())];

        [Players(Users)]
        double Cost(Point x, int user)
        {
            double total = Sums.Total(x);
            double spare = 1 - total;
            return -x[user] / total * (user is >= 1 and <= 4 ? spare * spare : spare);
        }

        [Constraint(Users, Of = nameof(Cost))]
        double Ceiling(Point x, int user) => user > 0 ? Sums.Total(x) - 1 : Slack;

        [Constraint(Users, Of = nameof(Cost))]
        double Floor(Point x, int user) => user is 4 or 5 ? 0.99 - Sums.Total(x) : Slack;

        [Bounds]
        void Box(Span<double> lower, Span<double> upper)
        {
            lower[0] = 0.3;
            upper[0] = 0.5;
            upper[8] = 0.06;
            upper[9] = 0.05;
        }
    }

    /// <summary>A.13: three firms pollute a river that is measured at two stations.</summary>
    [Qep(3)]
    sealed partial class RiverBasin : IPublishedProblem
    {
        readonly double[] unitCosts = [0.1, 0.12, 0.15];
        readonly double[] costSlopes = [0.01, 0.05, 0.01];

        public double[][] Starts =>
            [
                [0, 0, 0],
            ];

        [Players(3)]
        double Loss(Point x, int firm) =>
            x[firm] * (unitCosts[firm] + costSlopes[firm] * x[firm] - 3 + 0.01 * Sums.Total(x));

        [Constraint]
        double FirstStation(Point x) => 3.25 * x[0] + 1.25 * x[1] + 4.125 * x[2] - 100;

        [Constraint]
        double SecondStation(Point x) => 2.2915 * x[0] + 1.5625 * x[1] + 2.8125 * x[2] - 100;
    }

    /// <summary>A.16a: the <see cref="FiveFirms"/> share a capacity.</summary>
    [Qep(5, Lower = 0)]
    sealed partial class SharedCapacity : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [10, 10, 10, 10, 10],
            ];

        [Players(5)]
        double Loss(Point x, int firm) => FiveFirms.Loss(x, firm);

        [Constraint]
        double Capacity(Point x) => Sums.Total(x) - 75;
    }

    /// <summary>
    /// A.18: two firms with two plants each sell at three nodes, and x[3 · plant + node] is a sale. No solution is isolated.
    /// </summary>
    [Qep(12, Lower = 0)]
    sealed partial class ElectricityMarket : IPublishedProblem
    {
        readonly double[] highestPrices = [40, 35, 32];
        readonly double[] largestDemands = [500, 400, 600];
        readonly double[] capacities = [100, 50, 100, 50];

        public double[][] Starts => [.. new[] { 0.0, 1, 10 }.Select(sale => Enumerable.Repeat(sale, 12).ToArray())];

        [Player(0, 1, 2, 3, 4, 5)]
        double First(Point x) => Loss(x, 0) + Loss(x, 1);

        [Player(6, 7, 8, 9, 10, 11)]
        double Second(Point x) => Loss(x, 2) + Loss(x, 3);

        [Constraint(2, Of = nameof(First))]
        double FirstCapacity(Point x, int i) => Overload(x, i);

        [Constraint(2, Of = nameof(Second))]
        double SecondCapacity(Point x, int i) => Overload(x, 2 + i);

        [Constraint(3)]
        double AboveNext(Point x, int node) => Price(x, node) - Price(x, (node + 1) % 3) - 1;

        [Constraint(3)]
        double BelowNext(Point x, int node) => Price(x, (node + 1) % 3) - Price(x, node) - 1;

        double Price(Point x, int node) =>
            highestPrices[node] * (1 - (x[node] + x[3 + node] + x[6 + node] + x[9 + node]) / largestDemands[node]);

        double Overload(Point x, int plant) => Sums.Total(x.Slice(3 * plant, 3)) - capacities[plant];

        double Loss(Point x, int plant)
        {
            double loss = 0;
            for (int node = 0; node < 3; node++)
                loss += (15 - Price(x, node)) * x[3 * plant + node];
            return loss;
        }
    }

    /// <summary>
    /// L. Mathiesen, Mathematical Programming 37 (1987), as a game: three demands, an activity level and three prices.
    /// </summary>
    [Qep(7, Lower = 0)]
    sealed partial class Walras : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [1, 1, 1, 0, 0, 1, 0],
            ];

        [Player(0, 1, 2)]
        double Consumer(Point x) => -0.9 * Log(x[0]) - 0.1 * Log(x[1]);

        [Player(3)]
        double Producer(Point x) => x[3] * (x[5] + x[6] - x[4]);

        [Player(4, 5, 6)]
        double Auctioneer(Point x) => x[4] * (x[3] - x[0]) + x[5] * (5 - x[3] - x[1]) + x[6] * (3 - x[3] - x[2]);

        [Constraint(Of = nameof(Consumer))]
        double Budget(Point x) => x[4] * x[0] + x[5] * (x[1] - 5) + x[6] * (x[2] - 3);

        [Constraint(Of = nameof(Auctioneer), Equality = true)]
        double Numeraire(Point x) => x[5] - 1;
    }

    /// <summary>Problem Ex1bis of the collection NashGames.jl.</summary>
    [Qep(2, Lower = 0)]
    sealed partial class Disc : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [1, 1],
            ];

        [Player(0)]
        double First(Point x) => x[0] * (x[0] - x[1] - 1);

        [Player(1)]
        double Second(Point x) => x[1] * (x[1] - 0.5 * x[0] - 2);

        [Constraint]
        double Inside(Point x) => x[0] * x[0] + x[1] * x[1] - 1;
    }

    /// <summary>Problem 4 of Bueno, Haeser, Lara and Rojas (2020). Its equilibria form a segment.</summary>
    [Qep(3, Lower = 0)]
    sealed partial class Band : IPublishedProblem
    {
        public double[][] Starts =>
            [
                [0.5, 0.5, 0.5],
            ];

        [Players(2)]
        double Pair(Point x, int i) => i == 0 ? -x[0] : Pow(x[1] - 0.5, 2);

        [Player(2)]
        double Follower(Point x) => Pow(x[2] - 1.5 * x[0], 2);

        [Constraint(2, Of = nameof(Pair))]
        double Floor(Point x, int i) => x[2] - x[0] - x[1];

        [Constraint(2, Of = nameof(Pair))]
        double Ceiling(Point x, int i) => x[0] + x[1] - 1;

        [Bounds]
        void Box(Span<double> lower, Span<double> upper) => upper[2] = 2;
    }
}
