using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Verifying;

/// <summary>A large game runs only what one player's move changes. The user's own methods, run in full, must agree.</summary>
public partial class ReplayTests
{
    [Theory]
    [InlineData(4)]
    [InlineData(200)]
    public void Each_response_is_feasible_gains_what_is_reported_and_beats_a_grid(int players)
    {
        const int GridSide = 20;
        const double GridStep = 0.06;
        var game = new Town(players);
        var random = new Random(players);
        double[] x = [.. Enumerable.Range(0, 2 * players).Select(_ => 0.2 + 0.3 * random.NextDouble())];
        game.Limit = game.Blend(x) + 0.3 / players;
        Solver solver = game.CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(x));
        Assert.True(verdict.IsFeasible, verdict.Message);
        for (int i = 0; i < players; i += 1 + players / 15)
        {
            double[] moved = [.. x];
            Array.Copy(verdict.BestResponse, 2 * i, moved, 2 * i, 2);
            double best = game.Cost(moved, i);
            Assert.Equal(game.Cost(x, i) - best, verdict.Gains[i], 1e-10);
            Assert.InRange(game.Violation(moved, i), -1e-6, 1e-7);
            for (int cell = 0; cell < GridSide * GridSide; cell++)
            {
                moved[2 * i] = cell / GridSide * GridStep;
                moved[2 * i + 1] = cell % GridSide * GridStep;
                Assert.True(game.Violation(moved, i) > 0 || game.Cost(moved, i) >= best - 1e-9);
            }
        }
    }

    [Theory]
    [InlineData(4)]
    [InlineData(200)]
    public void The_equilibrium_is_confirmed_and_is_the_same_with_x_and_y_apart(int players)
    {
        var game = new Town(players) { Limit = 0.8 };
        Solver solver = game.CreateSolver();
        Solution solution = solver.Solved();
        Assert.True(solver.Verify(solution).IsEquilibrium);
        Near.Equal(solution.X, game.CreateSolver(new() { Decoupled = true }).Solved().X, 1e-6);
    }

    // Everyone stands at 1, and saves a fee of 5 by moving to 0.7, at a price of 0.3².
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void A_jump_that_no_slope_shows_is_seen_in_a_large_game(int fee)
    {
        Solver solver = new Fees(150, fee).CreateSolver();
        Verification verdict = solver.Verify(solver.Holding([.. Enumerable.Repeat(1.0, 150)]), new() { Starts = 5 });
        Assert.False(verdict.IsEquilibrium);
        Assert.All(verdict.Gains, gain => Assert.InRange(gain, 4.88, 4.91 + 1e-9));
    }

    // The first player stands at 0, where the sum of logarithms is −∞, and earns 5 by moving to 1/e at a price of 1/e².
    [Fact]
    public void A_move_that_makes_a_sum_finite_is_seen_in_a_large_game()
    {
        Solver solver = new Bonus().CreateSolver();
        Verification verdict = solver.Verify(solver.Holding([0, .. Enumerable.Repeat(1.0, Bonus.Players - 1)]));
        Assert.InRange(verdict.Gains[0], 4.8, 5 - Math.Exp(-2) + 1e-9);
    }

    [Qep(Players, Lower = 0, Upper = 2)]
    sealed partial class Bonus
    {
        public const int Players = 150;

        [Aggregate(Players)]
        static double Log(Point x, int i) => Math.Log(x[i]);

        [Aggregate]
        static double Logs(Point x)
        {
            double sum = 0;
            for (int i = 0; i < Players; i++)
                sum += Log(x, i);
            return sum;
        }

        [Players(Players)]
        static double Cost(Point x, int i) => Math.Pow(x[i] - Math.Min(i, 1), 2) - (Logs(x) > -1 ? 5 : 0);
    }

    [Qep(nameof(Players), Lower = 0, Upper = 2)]
    sealed partial class Fees(int players, int fee)
    {
        int Players => players;

        [Aggregate]
        double Squares(Point x)
        {
            double sum = 0;
            foreach (double v in x)
                sum += v * v;
            return sum;
        }

        [Aggregate]
        double Large(Point x)
        {
            double count = 0;
            foreach (double v in x)
                count += v > 0.7 ? 1 : 0;
            return count;
        }

        [Aggregate]
        double Billed(Point x)
        {
            double sum = 0;
            foreach (double v in x)
                sum += v + (v > 0.7 ? 5 : 0);
            return sum;
        }

        // Its only slope is by its own variable.
        [Aggregate(nameof(Players))]
        double Own(Point x, int i) => x[i] + (x[(i + 1) % players] > 0.7 ? 5 : 0);

        double Flagged(Point x)
        {
            bool all = true;
            foreach (double v in x)
                all &= v > 0.7;
            return all ? 5 : 0;
        }

        [Aggregate]
        double AllLarge(Point x) => Flagged(x);

        [Players(nameof(Players))]
        double Cost(Point x, int i) =>
            Math.Pow(x[i] - 1, 2)
            + fee switch
            {
                0 => Squares(x) > players - 0.51 ? 5 : 0,
                1 => 5 * Large(x),
                2 => Billed(x) - x[i],
                3 => Own(x, (i + players - 1) % players),
                _ => AllLarge(x),
            };
    }

    [Qep(nameof(Size), Lower = 0)]
    sealed partial class Town(int players)
    {
        public double Limit { get; set; }

        int Players => players;
        int Size => 2 * players;

        static Range Pair(int i) => (2 * i)..(2 * i + 2);

        [Aggregate(2)]
        double Mean(Point x, int good)
        {
            double sum = 0;
            for (int i = 0; i < players; i++)
                sum += (1 + i % 3) * x[2 * i + good];
            return sum / (2 * players);
        }

        [Aggregate]
        public double Blend(Point x) => Mean(x, 0) + Math.Exp(Mean(x, 1)) - 1;

        [Aggregate(nameof(Players))]
        double Street(Point x, int i) => x[2 * i] * x[2 * i] + x[2 * ((i + 1) % players)];

        [Players(nameof(Players), Owns = nameof(Pair))]
        public double Cost(Point x, int i) =>
            Math.Cosh(x[2 * i] - 1.5 - i % 2)
            + Math.Pow(x[2 * i + 1] - 1.5, 2)
            + 0.3 * x[2 * i] * Blend(x)
            + 0.1 * Street(x, (i + players - 1) % players)
            + 0.2 * x[2 * i + 1] * Math.Exp((0.3 + i % 2) * Mean(x, i % 2));

        [Constraint]
        double Shared(Point x) => Blend(x) - Limit;

        [Constraint(nameof(Players))]
        double Noise(Point x, int i) => Street(x, i) - 0.9;

        [Constraint(nameof(Players), Of = nameof(Cost))]
        double Modest(Point x, int i) => x[2 * i + 1] - Mean(x, 1) - 0.3;

        /// <summary>The largest of the rows that bind player i.</summary>
        public double Violation(double[] x, int i) =>
            new[] { Shared(x), Modest(x, i), Noise(x, i), Noise(x, (i + players - 1) % players) }.Max();
    }
}
