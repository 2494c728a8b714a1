using QepGen.LinearAlgebra.Iterative;
using QepGen.Numerics;
using QepGen.Tests.LinearAlgebra.Sparse;

namespace QepGen.Tests.LinearAlgebra.Iterative;

public class ConjugateGradientTests
{
    [Fact]
    public void Takes_one_step_for_each_distinct_eigenvalue()
    {
        var matrix = new TestMatrix(30);
        for (int k = 0; k < matrix.Size; k++)
            matrix.Add(k, k, 1 + k % 3);
        ConjugateGradients iteration = For(matrix.Build());
        double[] x = [.. Enumerable.Repeat(6.0, matrix.Size)];
        Assert.Equal(CgEnding.Converged, iteration.Solve(x, 1e-12, mostSteps: 100));
        Assert.Equal(3, iteration.Steps);
        Assert.All(Enumerable.Range(0, x.Length), k => Assert.Equal(6.0 / (1 + k % 3), x[k], 1e-12));
    }

    [Theory]
    [InlineData(0.99, false)]
    [InlineData(1.01, true)]
    public void Meets_negative_curvature_just_if_there_is_some(double shareOfLeastEigenvalue, bool isIndefinite)
    {
        double leastEigenvalue = 4 - 4 * Math.Cos(Math.PI / 13);
        TestMatrix matrix = Families.Grid(12, 2, drift: 0).Shifted(-shareOfLeastEigenvalue * leastEigenvalue);
        ConjugateGradients iteration = For(matrix);
        CgEnding ending = iteration.Solve(matrix.RandomVector(new Random(1)), 1e-10, mostSteps: 500);
        double[] direction = [.. iteration.Direction];
        Assert.Equal(isIndefinite ? CgEnding.NegativeCurvature : CgEnding.Converged, ending);
        Assert.Equal(isIndefinite, Vectors.Dot(direction, matrix.Times(direction)) < 0);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void The_incomplete_factor_saves_most_steps_on_a_mesh(double heldShare)
    {
        var random = new Random(1);
        TestMatrix matrix = Families.Grid(50, 2, drift: 0).Mask(random, heldShare);
        double[] b = matrix.RandomVector(random);
        ConjugateGradients plain = For(matrix);
        Assert.Equal(CgEnding.Converged, plain.Solve([.. b], 1e-10, mostSteps: 1000));

        var factor = new IncompleteCholesky(matrix.Pattern);
        var iteration = new ConjugateGradients(matrix.Size, factor.MultiplyPreconditioned);
        double[] packed = new double[matrix.Size];
        double[] x = new double[matrix.Size];
        Assert.True(factor.Factor(matrix.Entries, matrix.Shift, matrix.Free, isKnownSymmetric: false));
        factor.Precondition(b, packed);
        Assert.Equal(CgEnding.Converged, iteration.Solve(packed.AsSpan(0, factor.Size), 1e-10, plain.Steps / 3));
        factor.Recover(packed, x);
        Assert.True(factor.IsDiagonallyDominant);
        Assert.InRange(matrix.LargestResidual(x, b), 0, 1e-8);
    }

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(0, -3)]
    public void The_incomplete_factor_refuses_asymmetry_and_negative_pivots(double drift, double shift)
    {
        TestMatrix matrix = Families.Grid(10, 2, drift).Shifted(shift);
        var factor = new IncompleteCholesky(matrix.Pattern);
        Assert.False(factor.Factor(matrix.Entries, matrix.Shift, matrix.Free, isKnownSymmetric: false));
    }

    static ConjugateGradients For(TestMatrix matrix) =>
        new(matrix.Size, (vector, product) => matrix.Times([.. vector]).CopyTo(product));
}
