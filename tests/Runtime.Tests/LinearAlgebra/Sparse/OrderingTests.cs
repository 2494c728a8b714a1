using QepGen.LinearAlgebra.Sparse;
using QepGen.LinearAlgebra.Sparse.Ordering;
using QepGen.LinearAlgebra.Sparse.Symbolic;

namespace QepGen.Tests.LinearAlgebra.Sparse;

public class OrderingTests
{
    [Fact]
    public void Predicts_the_fill_of_an_elimination_done_with_sets() => Seeds.Check(40, random =>
        {
            var graph = new Graph(
                Families.Scattered(random, random.Next(1, 300), random.NextDouble(), hubs: random.Next(6)).Pattern
            );
            foreach (int[] order in new[] { Orders.ByDegree(graph), Orders.ByDissection(graph, Separators.LevelSets) })
            {
                Assert.Equal(Enumerable.Range(0, graph.Size), order.Order());
                var tree = new EliminationTree(graph, order);
                HashSet<int>[] neighbours =
                [
                    .. Enumerable.Range(0, graph.Size).Select(v => graph[v].ToArray().ToHashSet()),
                ];
                foreach (int pivot in order)
                {
                    foreach (int v in neighbours[pivot])
                    {
                        neighbours[v].UnionWith(neighbours[pivot]);
                        neighbours[v].ExceptWith([v, pivot]);
                    }
                }
                Assert.Equal(tree.Vertices.Select(v => neighbours[v].Count), tree.Borders[..graph.Size]);
            }
        });

    [Fact]
    public void Orders_a_tree_without_fill() => Seeds.Check(20, random =>
        {
            var matrix = new TestMatrix(random.Next(2, 2000));
            for (int k = 1; k < matrix.Size; k++)
                matrix.Add(k, random.Next(k), 1);
            var graph = new Graph(matrix.Build().Pattern);
            Assert.Equal(matrix.Size - 1, new EliminationTree(graph, Orders.ByDegree(graph)).Borders.Sum());
        });

    [Fact]
    public void Does_no_worse_on_a_grid_than_the_bound_for_nested_dissection()
    {
        // George's order takes 829/84 n³ multiplications for a Cholesky factor, and LU twice as many.
        const int Side = 120;
        Assert.InRange(new SparseLu(Families.Grid(Side, 2).Pattern).Operations, 0, 2 * 829.0 / 84 * Side * Side * Side);
    }

    [Fact]
    public void A_cut_separates_two_fair_halves() => Seeds.Check(10, random =>
        {
            int side = random.Next(20, 60);
            var graph = new Graph(Families.Grid(side, 2).Pattern);
            int[] all = [.. Enumerable.Range(0, graph.Size)];
            Side[] sides = VertexSeparator.Of(WeightedGraph.Of(graph, all, all), random).Sides;
            Assert.DoesNotContain(all, v => sides[v] == Side.Near && graph[v].ToArray().Any(u => sides[u] == Side.Far));

            // A straight line across the grid has one vertex for each row.
            Assert.InRange(sides.Count(s => s == Side.Separator), 1, 1.3 * side);
            Assert.InRange(sides.Count(s => s == Side.Near), 0.3 * graph.Size, 0.7 * graph.Size);
        });

    [Fact]
    public void Finds_the_prices_between_the_firms_of_a_ring()
    {
        // In each period a firm sells in three markets, under a capacity, and two ramps tie those sales to the next period's.
        const int Markets = 40;
        const int Firms = 5 * Markets;
        const int Periods = 24;
        const int Prices = Markets * Periods;
        const int Own = 6 * Periods;
        var matrix = new TestMatrix(Prices + Firms * Own);
        for (int firm = 0; firm < Firms; firm++)
        {
            int first = Prices + firm * Own;
            for (int t = 0; t < Periods; t++)
            {
                foreach ((int k, int away) in new[] { (0, 0), (1, 1), (2, 3) })
                {
                    int now = first + 6 * t;
                    int next = first + 6 * ((t + 1) % Periods);
                    int price = (firm + away) % Markets * Periods + t;
                    foreach (int row in new[] { price, now + 3, now + 4, now + 5, next + 4, next + 5 })
                        matrix.Constrain(row, now + k, 1);
                }
            }
        }
        SparsePattern pattern = matrix.Build().Pattern;
        var graph = new Graph(pattern);
        int[] firmsFirst = [.. Enumerable.Range(Prices, Firms * Own), .. Enumerable.Range(0, Prices)];
        double known = new EliminationTree(graph, firmsFirst).Operations;
        Assert.Equal(Enumerable.Range(0, graph.Size), Orders.ByDissection(graph, Separators.Multilevel).Order());
        Assert.InRange(new SparseLu(pattern).Operations, 0, 2 * known);
        Assert.True(new EliminationTree(graph, Orders.ByDegree(graph)).Operations > 4 * known);
    }

    [Fact]
    public void Needs_little_storage_for_many_blocks_under_a_border()
    {
        const int Players = 1000;
        const int Periods = 24;
        var random = new Random(1);
        TestMatrix matrix = Families.Blocks(random, Players, Periods, curvature: 1, softness: 0);
        var graph = new Graph(matrix.Pattern);
        var tree = new AssemblyTree(new EliminationTree(graph, Orders.ByDegree(graph)));

        // Each player's row and column reach the border of 48. To hold all their updates at once would take 48² each.
        var schedule = new Schedule(tree, new FrontSizes(Symmetry.None), threads: 1);
        Assert.InRange(schedule.Segments.Sum(segment => segment.Storage), 0, Players * 4.0 * (2 * Periods));
    }

    [Fact]
    public void Solves_with_many_small_blocks_under_a_wide_border()
    {
        const int Border = 150;
        const int Blocks = 6000;
        var random = new Random(2);
        var matrix = new TestMatrix(Border + 2 * Blocks);
        for (int k = Border; k < matrix.Size; k += 2)
        {
            matrix.Constrain(k + 1, k, 1);
            for (int tie = 0; tie < 5; tie++)
                matrix.Constrain(random.Next(Border), k + 1, random.NextDouble());
        }
        Array.Fill(matrix.Shift, 1);
        var lu = new SparseLu(matrix.Build().Pattern);
        double[] b = matrix.RandomVector(random);
        double[] x = [.. b];
        Assert.True(matrix.FactorWith(lu));
        lu.Solve(x);
        Assert.Equal(1, lu.Passes);
        Assert.InRange(matrix.BackwardError(x, b), 0, 1e-11);
    }

    [Fact]
    public void Refuses_a_pattern_whose_fill_no_array_could_hold()
    {
        // A random graph has no small separators, so a good part of its factors is dense.
        const int Size = 120_000;
        const int PerRow = 6;
        var random = new Random(3);
        int[] starts = [.. Enumerable.Range(0, Size + 1).Select(row => row * PerRow)];
        int[] columns =
        [
            .. Enumerable.Range(0, Size * PerRow).Select(p => random.Next(Size / PerRow) * PerRow + p % PerRow),
        ];
        var error = Assert.Throws<InsufficientMemoryException>(() => new SparseLu(new SparsePattern(starts, columns)));
        Assert.Contains("Newton matrix", error.Message, StringComparison.Ordinal);
    }
}
