using MathNet.Numerics.LinearAlgebra;
using QepGen.LinearAlgebra.Dense;
using QepGen.Tests.LinearAlgebra.Sparse;

namespace QepGen.Tests.LinearAlgebra.Dense;

public sealed class DenseLdltTests
{
    [Fact]
    public void Counts_the_negative_eigenvalues_and_solves_at_every_size()
    {
        var ldlt = new DenseLdlt(41);
        for (int size = 2; size <= 41; size++)
        {
            var random = new Random(size);
            Matrix<double> half = CreateMatrix.Dense(size, size, (i, j) =>
                i == j && i % 3 != 2 ? 0 : random.NextDouble() - 0.5
            );
            Matrix<double> matrix = half + half.Transpose();
            int negative = matrix.Evd().EigenValues.Count(value => value.Real < 0);
            double[] vector = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble())];
            Vector<double> expected = matrix.Solve(CreateVector.DenseOfEnumerable(vector));

            Assert.False(Load(ldlt, matrix).Factor(negative - 1));
            Assert.True(Load(ldlt, matrix).Factor(negative));
            ldlt.Solve(vector);
            Assert.InRange((expected - CreateVector.Dense(vector)).InfinityNorm(), 0, 1e-10 * expected.InfinityNorm());
        }
    }

    [Theory]
    [InlineData(1e-9, true)]
    [InlineData(-1e-9, false)]
    public void Sees_slight_curvature_along_a_rigid_constraint(double margin, bool isConvex)
    {
        // The row keeps x = y, where the curvatures ±1 cancel but for the margin. Adding 1e14 JᵀJ would round that away.
        Matrix<double> matrix = CreateMatrix.DenseOfRowArrays<double>([-1e-14, 1, -1], [1, 1 + margin, 0], [-1, 0, -1]);
        Assert.Equal(isConvex, Load(new DenseLdlt(3), matrix).Factor(constraints: 1));
    }

    [Fact]
    public void Calls_a_degenerate_linear_program_convex_late_in_an_interior_method() => Seeds.Check(100, random =>
        {
            const int Rows = 20;
            Matrix<double> matrix = Families.LateInterior(random, variables: 30, Rows, regularization: 1e-18).Dense();
            int last = matrix.RowCount - 1;
            Matrix<double> rowsFirst = matrix.MapIndexed((i, j, _) => matrix[last - i, last - j], Zeros.Include);
            Assert.True(Load(new DenseLdlt(matrix.RowCount), rowsFirst).Factor(Rows));
        });

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_matrix_that_is_not_finite_is_refused(double entry)
    {
        Matrix<double> matrix = CreateMatrix.DenseOfRowArrays<double>([1, entry], [entry, 1]);
        Assert.False(Load(new DenseLdlt(2), matrix).Factor(constraints: 1));
    }

    static DenseLdlt Load(DenseLdlt ldlt, Matrix<double> matrix)
    {
        Span<double> entries = ldlt.Reset(matrix.RowCount);
        for (int i = 0; i < matrix.RowCount; i++)
            matrix.Row(i).ToArray().CopyTo(entries[(i * ldlt.Stride)..]);
        return ldlt;
    }
}
