namespace QepGen.Tests.Analysis.Searching;

public class FindAllTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(-7)]
    public void The_unstable_mixed_equilibrium_is_found_beside_the_pure_ones(int seed)
    {
        Equilibria found = new Sexes().CreateSolver().FindAll(80, seed);
        AssertPoints(found, [0, 0], [0.6, 0.4], [1, 1]);
        Assert.False(found.SeemsContinuum);
    }

    [Fact]
    public void A_coordination_game_has_an_equilibrium_on_every_support()
    {
        Equilibria found = new Coordination().CreateSolver().FindAll(1500);
        double[][] mixes =
        [
            [0, 0, 1],
            [0, .6, .4],
            [0, 1, 0],
            [6 / 11.0, 3 / 11.0, 2 / 11.0],
            [2 / 3.0, 1 / 3.0, 0],
            [.75, 0, .25],
            [1, 0, 0],
        ];
        AssertPoints(found, [.. mixes.Select(mix => mix.Concat(mix).ToArray())]);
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
        Assert.Equal(
            [.. from a in new[] { -1, 0, 1 } from b in new[] { -1, 0, 1 } select (a, b)],
            found.Select(point => ((int)Math.Round(point.X[0] / first), (int)Math.Round(point.X[1] / second)))
        );
        Assert.False(found.SeemsContinuum);
    }

    [Theory]
    [InlineData(1e-12)]
    [InlineData(1)]
    [InlineData(1e12)]
    public void The_starts_follow_the_size_that_the_model_shows(double unit)
    {
        Equilibria found = new Cubic(unit).CreateSolver().FindAll(30);
        Near.Equal([-2, 1, 3], [.. found.Select(point => point.X[0] / unit)], 1e-6);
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
        AssertPoints(found, [-1, -1], [1, 1]);
        AssertPoints(found.Refuted, [0, 0]);
        Assert.Contains("better response", found.Message);
    }

    [Fact]
    public void The_response_that_refutes_a_point_leads_on_to_an_equilibrium()
    {
        // The one start is the origin, where the first player is at its worst.
        Equilibria found = new Wells().CreateSolver().FindAll(1);
        Assert.All(Assert.Single(found).X, x => Assert.Equal(1, Math.Abs(x), 1e-6));
        AssertPoints(found.Refuted, [0, 0]);
    }

    [Fact]
    public void Rounding_around_a_root_at_zero_makes_no_new_ones() =>
        AssertPoints(new Growth().CreateSolver().FindAll(300), [0, 0]);

    [Fact]
    public void Rounding_around_a_steep_root_at_zero_makes_no_continuum()
    {
        Equilibria found = new Steep().CreateSolver().FindAll(24, options: new() { Center = [1e-8] });
        Assert.Equal(0, Assert.Single(found).X[0], 1e-18);
        Assert.False(found.SeemsContinuum);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    public void Harkers_game_has_a_point_and_a_segment(int seed)
    {
        Equilibria found = new Harker().CreateSolver().FindAll(150, seed);
        Assert.True(found.SeemsContinuum, found.Message);
        AssertPoints([found[0]], [5, 9]);
        Assert.All(found.Skip(1), point => Assert.True(Math.Abs(point.X.Sum() - 15) < 1e-6 && point.X[0] > 9 - 1e-6));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(30, 1)]
    [InlineData(30, 1e-4)]
    [InlineData(30, 1e4)]
    public void A_circle_of_minima_is_a_continuum(int starts, double radius)
    {
        Equilibria found = new Ring(radius)
            .CreateSolver()
            .FindAll(starts, options: new() { Center = [2 * radius, radius] });
        Assert.True(found.SeemsContinuum, found.Message);
    }

    [Fact]
    public void A_short_segment_is_a_continuum()
    {
        Equilibria found = new Segment().CreateSolver().FindAll(60);
        Assert.True(found.SeemsContinuum, found.Message);
        Assert.All(found, point =>
            Assert.Equal([1 - point.X[0], 1.5 * point.X[0]], point.X[1..], (a, b) => Math.Abs(a - b) < 1e-6)
        );
    }

    [Fact]
    public void Far_along_a_valley_rounding_makes_no_equilibria() =>
        AssertPoints(new Valley().CreateSolver().FindAll(100), [1, 1]);

    [Fact]
    public void A_flat_minimum_across_a_steep_valley_is_one_equilibrium()
    {
        Equilibria found = new Trough().CreateSolver().FindAll(60);
        Assert.Equal(1, Assert.Single(found).X[0], 0.01);
        Assert.False(found.SeemsContinuum);
    }

    [Fact]
    public void Of_many_local_minima_only_the_lowest_is_an_equilibrium()
    {
        Equilibria found = new Crate().CreateSolver().FindAll(500);
        AssertPoints(found, [0, 0]);
        Assert.True(found.Refuted.Count > 20);
    }

    [Fact]
    public void Redundant_rows_make_no_continuum()
    {
        Equilibria found = new Twice().CreateSolver().FindAll(30);
        AssertPoints(found, [1]);
        Assert.False(found.SeemsContinuum);
    }

    [Fact]
    public void A_large_sparse_game_gives_its_three_symmetric_equilibria()
    {
        Equilibria found = new Crowd(500).CreateSolver().FindAll(30);
        AssertPoints(found, [.. new[] { -1.0, 0, 1 }.Select(value => Enumerable.Repeat(value, 500).ToArray())]);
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
        Assert.Contains("Center", Refusal(new() { Center = [1, 2] }));
        Assert.Contains("Radius", Refusal(new() { Radius = 0 }));
        Assert.Throws<OperationCanceledException>(() => solver.FindAll(5, cancellationToken: new(canceled: true)));
        Assert.Empty(solver.FindAll(0));

        string Refusal(FindAllOptions options) =>
            Assert.Throws<ArgumentException>(() => solver.FindAll(1, options: options)).Message;
    }

    static void AssertPoints(IReadOnlyList<Solution> found, params double[][] expected)
    {
        Assert.True(expected.Length == found.Count, string.Join('\n', found));
        Assert.All(expected.Zip(found), pair =>
            Assert.Equal(pair.First, pair.Second.X, (a, b) => Math.Abs(a - b) < 1e-6)
        );
    }
}
