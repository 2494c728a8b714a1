using MathNet.Numerics.LinearAlgebra;
using QepGen.LinearAlgebra.Sparse;

namespace QepGen.Tests.LinearAlgebra.Sparse;

public class SparseLuTests
{
    [Fact]
    public void Agrees_with_a_dense_library_as_masks_and_shifts_change() => Seeds.Check(150, random =>
        {
            TestMatrix matrix = Families.Scattered(
                random,
                random.Next(1, 130),
                4 * random.NextDouble(),
                hubs: random.Next(4)
            );
            var lu = new SparseLu(matrix.Pattern);
            for (int round = 0; round < 3; round++)
            {
                int[] free = matrix.FreeUnknowns;
                if (free.Length == 0)
                    continue;
                Matrix<double> dense = matrix.Dense();
                bool isNearlySingular = dense.Inverse().InfinityNorm() > 1e10;
                if (isNearlySingular)
                    return;
                double[] b = matrix.RandomVector(random);
                double[] x = [.. b];
                Vector<double> right = CreateVector.Dense([.. free.Select(k => b[k])]);

                Assert.True(matrix.FactorWith(lu));
                Assert.InRange(lu.Solve(x), 0, 1e-12);
                AssertClose(dense.Solve(right), free.Select(k => x[k]));
                Assert.Equal(Math.Sign(dense.Determinant()), lu.DeterminantSign);

                matrix.Mask(random, 0.6 * random.NextDouble()).RandomVector(random).CopyTo(matrix.Shift, 0);
            }
        });

    [Fact]
    public void Counts_the_negative_eigenvalues_of_a_symmetric_matrix()
    {
        // The eigenvalues of this grid are 4 − 2 cos(iπ/13) − 2 cos(jπ/13).
        TestMatrix matrix = Families.Grid(12, 2, drift: 0);
        var lu = new SparseLu(matrix.Pattern);
        double[] parts = [.. Enumerable.Range(1, 12).Select(i => 2 - 2 * Math.Cos(i * Math.PI / 13))];
        foreach (double shift in new[] { 0, 0.2, 0.55, 9 })
        {
            Array.Fill(matrix.Shift, -shift);
            Assert.True(matrix.FactorWith(lu));
            Assert.Equal(parts.Sum(across => parts.Count(down => across + down < shift)), lu.NegativePivots);
        }
    }

    [Fact]
    public void Gives_no_count_of_negative_pivots_after_an_exchange()
    {
        var matrix = new TestMatrix(2);
        matrix.Add(0, 1, 1);
        matrix.Add(1, 0, 1);
        var lu = new SparseLu(matrix.Build().Pattern);
        Assert.True(matrix.FactorWith(lu));
        Assert.Equal((-1, -1), (lu.NegativePivots, lu.DeterminantSign));
    }

    [Theory]
    [InlineData(70, 2)]
    [InlineData(19, 3)]
    public void Solves_a_grid_in_one_pass(int side, int dimensions)
    {
        var random = new Random(side);
        TestMatrix matrix = Families.Grid(side, dimensions);
        var lu = new SparseLu(matrix.Pattern);
        foreach (double share in new[] { 0, 0.2, 0.6, 1 })
        {
            double[] expected = matrix.Mask(random, share).RandomVector(random);
            double[] x = matrix.Times(expected);
            Assert.True(matrix.FactorWith(lu));
            lu.Solve(x);
            Assert.Equal(1, lu.Passes);
            Assert.InRange(x.Zip(expected, (a, b) => Math.Abs(a - b)).Max(), 0, 1e-11);
        }
    }

    [Fact]
    public void Refuses_what_is_not_finite_unless_it_is_masked()
    {
        TestMatrix matrix = Families.Grid(3, 1, drift: 0);
        var lu = new SparseLu(matrix.Pattern);
        for (int p = 0; p < matrix.Entries.Length; p++)
        {
            double[] entries = [.. matrix.Entries];
            entries[p] = p % 2 == 0 ? double.NaN : double.PositiveInfinity;
            Assert.False(lu.Factor(entries, matrix.Shift, matrix.Free));
            Assert.Throws<InvalidOperationException>(() => lu.Solve(new double[3]));

            int masked = matrix.Pattern.Columns[p];
            double[] x = [1, 1, 1];
            x[masked] = double.NaN;
            Assert.True(lu.Factor(entries, matrix.Shift, [masked != 0, masked != 1, masked != 2]));
            lu.Solve(x);

            // Without the middle unknown the others are apart, and each solves 2x = 1.
            double[] expected = masked == 1 ? [0.5, 0.5, 0.5] : [1, 1, 1];
            expected[masked] = 0;
            Assert.Equal(expected, x.Select(value => Math.Round(value, 12)));
        }
        Assert.True(matrix.FactorWith(lu));
        Assert.Equal(double.PositiveInfinity, lu.Solve([1, double.NaN, 1]));
    }

    [Fact]
    public void Accepts_a_matrix_with_no_rows()
    {
        var lu = new SparseLu(new SparsePattern([0], []));
        Assert.True(lu.Factor([], [], []));
        Assert.Equal(0, lu.Solve([]));
    }

    [Fact]
    public void Neither_allocates_nor_remembers()
    {
        var random = new Random(1);
        TestMatrix matrix = Families.Network(random, 5, 12, 1e-8, 1e-8);
        var fresh = new SparseLu(matrix.Pattern);
        var used = new SparseLu(matrix.Pattern);
        double[] first = matrix.RandomVector(random);
        double[] second = [.. first];
        double[] other = [.. first];
        double[] zeros = new double[matrix.Size];
        bool[] all = new TestMatrix(matrix.Size).Free;
        matrix.FactorWith(fresh);
        fresh.Solve(first);

        long before = GC.GetAllocatedBytesForCurrentThread();
        used.Factor(matrix.Entries, zeros, all);
        used.Solve(other);
        matrix.FactorWith(used);
        used.Solve(second);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
        Assert.Equal(first, second);
    }

    [Fact]
    public void Stops_when_asked_and_works_afterwards()
    {
        TestMatrix matrix = Families.Grid(20, 3);
        var lu = new SparseLu(matrix.Pattern);
        double[] b = matrix.RandomVector(new Random(1));
        double[] x = [.. b];
        for (int patience = 1; patience <= 7; patience += 3)
        {
            int asked = 0;
            lu.Interrupted = () => ++asked == patience;
            Assert.False(matrix.FactorWith(lu));
            Assert.Equal(patience, asked);
        }
        lu.Interrupted = null;
        Assert.True(matrix.FactorWith(lu));
        lu.Solve(x);
        Assert.InRange(matrix.BackwardError(x, b), 0, 1e-12);
    }

    static void AssertClose(Vector<double> expected, IEnumerable<double> actual) =>
        Assert.InRange(
            (expected - CreateVector.DenseOfEnumerable(actual)).InfinityNorm(),
            0,
            1e-8 * expected.InfinityNorm()
        );
}
