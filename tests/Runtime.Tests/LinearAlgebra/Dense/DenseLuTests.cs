using MathNet.Numerics.LinearAlgebra;
using QepGen.LinearAlgebra.Dense;

namespace QepGen.Tests.LinearAlgebra.Dense;

public sealed class DenseLuTests
{
    [Fact]
    public void Every_size_agrees_with_a_library()
    {
        var lu = new DenseLu(41);
        for (int size = 1; size <= 41; size++)
        {
            var random = new Random(size);
            Matrix<double> matrix = Matrix<double>.Build.Dense(size, size, (i, j) =>
                i == j && size > 1 ? 0 : random.NextDouble() - 0.5
            );
            double[] vector = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble())];
            Vector<double> expected = matrix.Solve(Vector<double>.Build.DenseOfEnumerable(vector));
            Assert.True(Load(lu, matrix).Factor());
            lu.Solve(vector);
            Assert.All(Enumerable.Range(0, size), i =>
                Assert.Equal(expected[i], vector[i], 1e-10 * expected.InfinityNorm())
            );
        }
    }

    [Theory]
    [InlineData(4)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_matrix_that_is_singular_or_not_finite_is_refused(double corner) =>
        Assert.False(Load(new DenseLu(2), Matrix<double>.Build.DenseOfRowArrays([1, 2], [2, corner])).Factor());

    static DenseLu Load(DenseLu lu, Matrix<double> matrix)
    {
        Span<double> entries = lu.Reset(matrix.RowCount);
        for (int i = 0; i < matrix.RowCount; i++)
            matrix.Row(i).ToArray().CopyTo(entries[(i * lu.Stride)..]);
        return lu;
    }
}
