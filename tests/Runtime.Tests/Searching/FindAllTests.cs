using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Searching;

public partial class FindAllTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(-7)]
    public void The_unstable_mixed_equilibrium_is_found_beside_the_pure_ones(int seed)
    {
        Equilibria found = new Sexes().CreateSolver().FindAll(40, seed);
        AssertPoints([[0, 0], [0.6, 0.4], [1, 1]], found);
        Assert.False(found.SeemsContinuum);
    }

    [Fact]
    public void A_coordination_game_has_an_equilibrium_on_every_support()
    {
        Equilibria found = new Coordination().CreateSolver().FindAll(300);
        double[][] mixes = [[0, 0, 1], [0, .6, .4], [0, 1, 0], [6 / 11.0, 3 / 11.0, 2 / 11.0], [2 / 3.0, 1 / 3.0, 0], [.75, 0, .25], [1, 0, 0]];
        AssertPoints([.. mixes.Select(mix => mix.Concat(mix).ToArray())], found);
        Assert.False(found.SeemsContinuum);
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1e-6, 1e-6, 1)]
    [InlineData(1e6, 1e6, 1)]
    [InlineData(1e5, 1e-5, 1)]
    [InlineData(1, 1, 1e-9)]
    public void Units_do_not_matter(double first, double second, double factor)
    {
        Equilibria found = new Grid(first, second, factor).CreateSolver().FindAll(400);
        Assert.Equal([.. from a in new[] { -1, 0, 1 } from b in new[] { -1, 0, 1 } select (a, b)],
            found.Select(point => ((int)Math.Round(point.X[0] / first), (int)Math.Round(point.X[1] / second))));
        Assert.False(found.SeemsContinuum);
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(2, 3)]
    [InlineData(2, 5)]
    public void A_multiple_root_is_one_equilibrium(double root, int power)
    {
        Equilibria found = new Multiple(root, power).CreateSolver().FindAll(40, options: new() { Center = [5] });
        Assert.Equal(root, Assert.Single(found).X[0], 0.1);
        Assert.False(found.SeemsContinuum);
    }

    [Fact]
    public void Close_equilibria_stay_apart_and_are_no_continuum()
    {
        Equilibria found = new Ripple().CreateSolver().FindAll(30);
        Assert.True(found.Count > 10);
        Assert.Equal(found.Count, found.Select(point => Math.Round(point.X[0] * 1000 / Math.PI)).Distinct().Count());
        Assert.False(found.SeemsContinuum);
    }

    [Fact]
    public void A_KKT_point_with_a_better_response_is_no_equilibrium()
    {
        Equilibria found = new Wells().CreateSolver().FindAll(30);
        AssertPoints([[-1, -1], [1, 1]], found);
        AssertPoints([[0, 0]], found.Refuted);
        Assert.Contains("better response", found.Message);
    }

    [Fact]
    public void Rounding_around_a_root_at_zero_makes_no_new_ones() => AssertPoints([[0, 0]], new Growth().CreateSolver().FindAll(300));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void Harkers_game_has_a_point_and_a_segment(int seed)
    {
        Equilibria found = new Harker().CreateSolver().FindAll(50, seed);
        Assert.True(found.SeemsContinuum, found.Message);
        AssertPoints([[5, 9]], [found[0]]);
        Assert.All(found.Skip(1), point => Assert.True(Math.Abs(point.X.Sum() - 15) < 1e-6 && point.X[0] > 9 - 1e-6));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(30, 1)]
    [InlineData(30, 1e-4)]
    [InlineData(30, 1e4)]
    public void A_circle_of_minima_is_a_continuum(int starts, double radius) =>
        Assert.True(new Ring(radius).CreateSolver().FindAll(starts, options: new() { Center = [2 * radius, radius] }).SeemsContinuum);

    [Fact]
    public void Redundant_rows_make_no_continuum()
    {
        Equilibria found = new Twice().CreateSolver().FindAll(30);
        AssertPoints([[1]], found);
        Assert.False(found.SeemsContinuum);
    }

    [Fact]
    public void A_large_sparse_game_gives_its_three_symmetric_equilibria()
    {
        Equilibria found = new Crowd(2000).CreateSolver().FindAll(30);
        AssertPoints([.. new[] { -1.0, 0, 1 }.Select(value => Enumerable.Repeat(value, 2000).ToArray())], found);
    }

    [Fact]
    public void A_seed_gives_the_same_bits_and_another_gives_other_starts()
    {
        Solver solver = new Ripple().CreateSolver();
        Assert.Equal(Points(3), Points(3));
        Assert.NotEqual(Points(3), Points(4));

        double[] Points(int seed) => [.. solver.FindAll(10, seed).Select(point => point.X[0])];
    }

    [Fact]
    public void Failure_and_misuse_are_explained()
    {
        Solver solver = new Twice { Floor = 2 }.CreateSolver();
        Equilibria none = solver.FindAll(3);
        Assert.Empty(none);
        Assert.Contains("Infeasible", none.Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => solver.FindAll(-1));
        Assert.Contains("Center", Assert.Throws<ArgumentException>(() => solver.FindAll(1, options: new() { Center = [1, 2] })).Message);
        Assert.Contains("Radius", Assert.Throws<ArgumentException>(() => solver.FindAll(1, options: new() { Radius = 0 })).Message);
        Assert.Throws<OperationCanceledException>(() => solver.FindAll(5, cancellationToken: new(canceled: true)));
        Assert.Empty(solver.FindAll(0));
    }

    static void AssertPoints(double[][] expected, IReadOnlyList<Solution> found)
    {
        Assert.True(expected.Length == found.Count, string.Join('\n', found));
        Assert.All(expected.Zip(found), pair => Assert.Equal(pair.First, pair.Second.X, (a, b) => Math.Abs(a - b) < 1e-6));
    }

    [Qep(2, Lower = 0, Upper = 1)]
    sealed partial class Sexes
    {
        [Player(0, Maximize = true)] double Row(Point p) => 3 * p[0] * p[1] + 2 * (1 - p[0]) * (1 - p[1]);
        [Player(1, Maximize = true)] double Column(Point p) => 2 * p[0] * p[1] + 3 * (1 - p[0]) * (1 - p[1]);
    }

    /// <summary>Both get k + 1 if both play k, so on a support the chances are in proportion to 1 / (k + 1).</summary>
    [Qep(6, Lower = 0)]
    sealed partial class Coordination
    {
        [Players(2, Owns = nameof(Mix), Maximize = true)] double Payoff(Point p, int i) => p[0] * p[3] + 2 * p[1] * p[4] + 3 * p[2] * p[5];
        [Constraint(2, Of = nameof(Payoff))] bool Whole(Point p, int i) => p[3 * i] + p[3 * i + 1] + p[3 * i + 2] == 1;

        Range Mix(int i) => (3 * i)..(3 * i + 3);
    }

    [Qep(2)]
    sealed partial class Grid(double first, double second, double factor)
    {
        [Operator]
        double F(Point x, int i)
        {
            double v = x[i] / (i == 0 ? first : second);
            return factor * (v * v * v - v);
        }
    }

    [Qep(1)]
    sealed partial class Multiple(double root, int power)
    {
        [Operator] double F(Point x, int i) => Math.Pow(x[i] - root, power);
    }

    [Qep(2)]
    sealed partial class Growth
    {
        [Operator] double F(Point x, int i) => i == 0 ? Math.Exp(x[0]) - 1 : 100 + x[1] + x[0] - 100;
    }

    [Qep(1, Lower = 0, Upper = 100)]
    sealed partial class Ripple
    {
        [Operator] double F(Point x, int i) => -Math.Sin(1000 * x[i]);
    }

    [Qep(2)]
    sealed partial class Wells
    {
        [Player(0)] double First(Point x) => Math.Pow(x[0] * x[0] - 1, 2);
        [Player(1)] double Second(Point x) => Math.Pow(x[1] - x[0], 2);
    }

    [Qep(2, Lower = 0, Upper = 10)]
    sealed partial class Harker
    {
        [Player(0)] double First(Point x) => x[0] * x[0] + 8.0 / 3 * x[0] * x[1] - 34 * x[0];
        [Player(1)] double Second(Point x) => x[1] * x[1] + 1.25 * x[0] * x[1] - 24.25 * x[1];
        [Constraint(Of = nameof(First)), Constraint(Of = nameof(Second))] bool Capacity(Point x) => x[0] + x[1] <= 15;
    }

    [Qep(2)]
    sealed partial class Ring(double radius)
    {
        [Objective] double Depth(Point x) => Math.Pow((x[0] * x[0] + x[1] * x[1]) / (radius * radius) - 1, 2);
    }

    [Qep(1)]
    sealed partial class Twice
    {
        public double Floor = -10;

        [Objective] double Cost(Point x) => Math.Pow(x[0] - 2, 2);
        [Constraint] bool Caps(Point x) => x[0] <= 1 && 2 * x[0] <= 2 && x[0] >= Floor;
    }

    /// <summary>Each player aims at 2m / (1 + m²) of the mean m, whose fixed points are 0, which is unstable, and ±1.</summary>
    [Qep(nameof(Count))]
    sealed partial class Crowd(int count)
    {
        int Count => count;

        [Aggregate]
        double Mean(Point x)
        {
            double sum = 0;
            foreach (double value in x) sum += value;
            return sum / count;
        }

        [Players(nameof(Count))] double Regret(Point x, int i) => Math.Pow(x[i] - 2 * Mean(x) / (1 + Mean(x) * Mean(x)), 2);
    }
}
