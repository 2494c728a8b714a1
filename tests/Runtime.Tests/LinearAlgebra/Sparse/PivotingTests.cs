using MathNet.Numerics.LinearAlgebra;
using QepGen.LinearAlgebra.Sparse;
using QepGen.LinearAlgebra.Sparse.Numeric;
using QepGen.LinearAlgebra.Sparse.Symbolic;

namespace QepGen.Tests.LinearAlgebra.Sparse;

public class PivotingTests
{
    public static TheoryData<string, double, double> RegularCases()
    {
        TheoryData<string, double, double> cases = [];
        foreach (string family in new[] { "network", "bordered", "blocks", "saddle" })
        {
            cases.Add(family, 1e-4, 6);
            cases.Add(family, 1e-8, 3);
            cases.Add(family, 1e-12, 0);
        }
        return cases;
    }

    [Theory]
    [MemberData(nameof(RegularCases))]
    public void Solves_saddle_points_with_tiny_diagonals_and_wild_scales(string family, double diagonal, double decades)
    {
        var random = new Random(1);
        TestMatrix matrix = Make(family, random, diagonal);
        double[] scales = Families.Scales(random, matrix.Size, decades);
        double[] b = matrix
            .Rescale(scales, scales)
            .Times([.. matrix.RandomVector(random).Zip(scales, (value, scale) => value / scale)]);
        double[] x = Solve(matrix, b, out _);
        Assert.InRange(matrix.BackwardError(x, b), 0, 1e-9);
    }

    [Theory]
    [InlineData("network")]
    [InlineData("bordered")]
    [InlineData("blocks")]
    [InlineData("saddle")]
    public void Reports_a_singular_saddle_point_and_finds_a_moderate_solution(string family)
    {
        var random = new Random(2);
        TestMatrix matrix = Make(family, random, diagonal: 0);
        double[] b = matrix.Times(matrix.RandomVector(random));
        double[] x = Solve(matrix, b, out SparseLu lu);
        Assert.True(lu.ReplacedPivots > 0);
        Assert.Equal(0, lu.DeterminantSign);
        Assert.InRange(x.Max(Math.Abs), 0, 1e6);
        Assert.InRange(matrix.LargestResidual(x, b), 0, 1e-4);
    }

    [Fact]
    public void Replaces_as_many_pivots_as_the_rank_lacks() => Seeds.Check(150, random =>
        {
            TestMatrix matrix = Families
                .Scattered(random, random.Next(10, 50), 2 * random.NextDouble())
                .Mask(random, 0.2);
            Vector<double> singularValues = matrix.Dense().Svd(computeVectors: false).S;
            double[] b = matrix.Times(matrix.RandomVector(random));
            double[] x = Solve(matrix, b, out SparseLu lu);
            Assert.Equal(singularValues.Count(value => value < 1e-13), lu.ReplacedPivots);
            Assert.InRange(matrix.LargestResidual(x, b), 0, 1e-8);
        });

    [Fact]
    public void Gives_a_finite_answer_and_an_honest_error_where_there_is_no_solution()
    {
        var matrix = new TestMatrix(3);
        foreach ((int row, int column) in new[] { (0, 0), (0, 1), (1, 0), (1, 1) })
            matrix.Add(row, column, 1);
        var lu = new SparseLu(matrix.Build().Pattern);
        double[] x = [1, 3, 1];
        Assert.True(matrix.FactorWith(lu));
        Assert.Equal(2, lu.ReplacedPivots);
        Assert.InRange(lu.Solve(x), 1e-10, 1);
        Assert.All(x, value => Assert.True(double.IsFinite(value)));
    }

    [Fact]
    public void Finds_the_few_zero_pivots_among_very_many_poor_ones()
    {
        var random = new Random(3);
        TestMatrix matrix = Families.Bordered(random, 20_000, 3, curvature: 0, softness: 0);
        matrix.Shift.AsSpan(0, 20_000).Fill(1e-7);
        foreach (int k in new[] { 0, 10_000, 19_999 })
            matrix.Shift[k] = 0;
        double[] b = matrix.Times(matrix.RandomVector(random));
        double[] x = Solve(matrix, b, out SparseLu lu);
        Assert.Equal(0, lu.ReplacedPivots);
        Assert.InRange(matrix.BackwardError(x, b), 0, 1e-10);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1)]
    [InlineData(3)]
    public void Solves_a_long_chain_of_states_and_adjoints_even_if_they_grow(double growth)
    {
        var random = new Random(4);
        TestMatrix matrix = Families.Chain(random, 3000, growth);
        double[] expected = matrix.RandomVector(random);
        double[] x = Solve(matrix, matrix.Times(expected), out _);
        Assert.InRange(x.Zip(expected, (p, q) => Math.Abs(p - q)).Max(), 0, 1e-9);
    }

    [Fact]
    public void Stays_within_its_storage_however_little_is_spare() => Seeds.Check(300, random =>
        {
            // A skew matrix with a small positive diagonal can be factorised in any order, though every pivot would rather wait.
            var matrix = new TestMatrix(random.Next(2, 300));
            for (int k = 0; k < 1.5 * matrix.Size; k++)
                matrix.Constrain(random.Next(matrix.Size), random.Next(matrix.Size), random.NextDouble());
            Array.Fill(matrix.Shift, 1e-4);
            var analysis = SymbolicAnalysis.Of(matrix.Build().Mask(random, 0.2 * random.Next(2)).Pattern);
            AssemblyTree tree = analysis.Tree;
            var arrowheads = new ArrowheadMatrix(matrix.Pattern, analysis.Graph, tree.Unknowns, Symmetry.None, null);
            var schedule = new Schedule(tree, new FrontSizes(Symmetry.None), threads: 1);
            schedule.Segments[0] = schedule.Segments[0] with { SpareStorage = 1 << random.Next(13) };
            var multifrontal = new Multifrontal(schedule, arrowheads, new Interruption());
            var refinement = new Refinement(arrowheads, multifrontal.Factors);
            double[] b = matrix.RandomVector(random);
            for (int k = 0; k < matrix.Size; k++)
                refinement.RightSide[k] = b[tree.Unknowns[k]];

            Assert.True(arrowheads.Load(matrix.Entries, matrix.Shift, matrix.Free) && multifrontal.Run());
            Assert.InRange(refinement.Solve(), 0, 1e-11);
        });

    [Fact]
    public void Delayed_pivots_add_little_work_even_if_all_would_rather_wait()
    {
        // Each of 4,000 variables has next to no curvature, and is in 5 of 600 rows. All could join the rows' front.
        const int Variables = 4000;
        const int Rows = 600;
        var random = new Random(5);
        var matrix = new TestMatrix(Variables + Rows);
        for (int k = 0; k < 5 * Variables; k++)
            matrix.Constrain(Variables + random.Next(Rows), k / 5, random.NextDouble());
        var analysis = SymbolicAnalysis.Of(matrix.Build().Shifted(1e-13).Pattern);
        var arrowheads = new ArrowheadMatrix(
            matrix.Pattern,
            analysis.Graph,
            analysis.Tree.Unknowns,
            Symmetry.None,
            null
        );
        var schedule = new Schedule(analysis.Tree, new FrontSizes(Symmetry.None), threads: 1);
        var multifrontal = new Multifrontal(schedule, arrowheads, new Interruption());
        Assert.True(arrowheads.Load(matrix.Entries, matrix.Shift, matrix.Free) && multifrontal.Run());

        double planned = schedule.Fronts.Sum(front => front.Operations);
        double done = multifrontal.Factors.Fronts.Sum(front =>
            new FrontPlan { Pivots = front.Pivots, Border = front.Size - front.Pivots }.Operations
        );
        Assert.InRange(done / planned, 1.01, 2.5);
    }

    static TestMatrix Make(string family, Random random, double diagonal) =>
        family switch
        {
            "network" => Families.Network(random, 5, 24, diagonal, diagonal),
            "bordered" => Families.Bordered(random, 3000, 3, diagonal, diagonal),
            "blocks" => Families.Blocks(random, 100, 24, diagonal, diagonal),
            _ => Families.Saddle(random, 5000, 3000, flatShare: 0.5, diagonal, diagonal),
        };

    static double[] Solve(TestMatrix matrix, double[] b, out SparseLu lu)
    {
        double[] x = [.. b];
        lu = new SparseLu(matrix.Pattern);
        Assert.True(matrix.FactorWith(lu));
        lu.Solve(x);
        return x;
    }
}
