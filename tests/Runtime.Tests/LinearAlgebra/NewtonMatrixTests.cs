using QepGen.Problems;
using QepGen.Solving;

namespace QepGen.Tests.LinearAlgebra;

public sealed partial class NewtonMatrixTests
{
    [Theory]
    [InlineData(0, 0, true)]
    [InlineData(0.3, 0, false)]
    [InlineData(0, -1, false)]
    public void A_solid_mesh_gets_conjugate_gradients_where_it_is_symmetric_and_definite(
        double drift,
        double shift,
        bool iterates
    )
    {
        Jacobian jacobian = JacobianOf(new Solid(20, drift).CreateSolver());
        CgNewtonMatrix matrix = Assert.IsType<CgNewtonMatrix>(NewtonMatrix.For(jacobian));
        AssertSolves(matrix, jacobian, shift, convex: false);
        Assert.Equal(iterates, matrix.Steps > 0);
    }

    [Fact]
    public void Conjugate_gradients_call_a_matrix_convex_only_if_it_is()
    {
        // The least eigenvalue is 6 − 6 cos(π/21) = 0.067.
        Jacobian jacobian = JacobianOf(new Solid(20, drift: 0).CreateSolver());
        NewtonMatrix matrix = NewtonMatrix.For(jacobian);
        bool[] free = [.. Enumerable.Repeat(true, jacobian.Size)];
        foreach (double shift in new[] { 0, -0.066, -0.068 })
        {
            Assert.Equal(shift > -0.067, matrix.FactorConvex([.. free.Select(_ => shift)], free));
            Assert.Equal(shift > -0.067, matrix.IsConvex);
        }
    }

    [Theory]
    [InlineData(-0.99, 0, true)]
    [InlineData(-1.01, 0, false)]
    [InlineData(2, 0, true)]
    [InlineData(0, 0, true)]
    [InlineData(1, 3.99, true)]
    [InlineData(1, 4.01, false)]
    public void Knows_the_inertia_of_a_model_with_lifts(double weight, double coupling, bool isConvex)
    {
        Jacobian jacobian = JacobianOf(new TwoSums(1000, weight, coupling).CreateSolver());
        NewtonMatrix matrix = NewtonMatrix.For(jacobian);
        Assert.True(jacobian.System.Lifts > 0);
        Assert.Equal(isConvex, matrix.FactorConvex(new double[1000], [.. Enumerable.Repeat(true, 1000)]));
        Assert.Equal(isConvex, matrix.IsConvex);
        AssertSolves(matrix, jacobian, shift: 1, convex: true);
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, 4)]
    public void A_function_of_one_sum_takes_one_unknown(double coupling, int expected)
    {
        Jacobian jacobian = JacobianOf(new TwoSums(1000, weight: 1, coupling).CreateSolver());
        bool[] free = [.. Enumerable.Repeat(true, 1000 + 2 * jacobian.System.Lifts)];
        new RankOneLifts(jacobian.System).Apply(jacobian.Entries, new double[free.Length], free);
        Assert.Equal(1000 + expected, free.Count(isFree => isFree));
    }

    [Fact]
    public void An_analysis_that_is_always_interrupted_still_comes_to_its_end()
    {
        Jacobian jacobian = JacobianOf(new Solid(20, drift: 0.3).CreateSolver());
        bool isInterrupted = true;
        var matrix = (DeferredNewtonMatrix)NewtonMatrix.For(jacobian, Algebra.Sparse, () => isInterrupted);
        bool[] free = [.. Enumerable.Repeat(true, jacobian.Size)];
        int attempts = 0;
        for (; matrix.Chosen is null && attempts < 1000; attempts++)
            Assert.False(matrix.Factor(new double[free.Length], free));
        Assert.InRange(attempts, 10, 999);

        isInterrupted = false;
        AssertSolves(matrix, jacobian, shift: 0, convex: false);
    }

    static Jacobian JacobianOf(Solver solver)
    {
        KktSystem system = solver.System;
        var jacobian = new Jacobian(system);
        system.Evaluate(new double[system.Variables]);
        jacobian.Update(1, []);
        return jacobian;
    }

    static void AssertSolves(NewtonMatrix matrix, Jacobian jacobian, double shift, bool convex)
    {
        double[] right = [.. Enumerable.Range(0, jacobian.Size).Select(i => Math.Sin(i))];
        double[] diagonal = [.. right.Select(_ => shift)];
        bool[] free = [.. right.Select((_, i) => i % 50 != 0)];
        double[] step = [.. right];
        double[] product = new double[step.Length];
        Assert.True(convex ? matrix.FactorConvex(diagonal, free) : matrix.Factor(diagonal, free));
        matrix.Solve(step);
        jacobian.Multiply(step, product);
        for (int i = 0; i < step.Length; i++)
            Assert.Equal(free[i] ? right[i] : 0, free[i] ? product[i] + shift * step[i] : step[i], 1e-7);
    }

    /// <summary>Diffusion with a drift in a cube.</summary>
    [Qep(nameof(Count))]
    sealed partial class Solid(int side, double drift)
    {
        int Count => side * side * side;

        [Operator]
        double Flux(ReadOnlySpan<double> x, int k) =>
            6 * x[k] - Near(x, k, 1) - Near(x, k, side) - Near(x, k, side * side);

        double Near(ReadOnlySpan<double> x, int k, int step) =>
            (k / step % side > 0 ? (1 + drift) * x[k - step] : 0)
            + (k / step % side < side - 1 ? (1 - drift) * x[k + step] : 0);
    }

    /// <summary>The Hessian's eigenvalues are 2 but for two, which are 2 + 2 × weight ± coupling.</summary>
    [Qep(nameof(Count))]
    sealed partial class TwoSums(int count, double weight, double coupling)
    {
        int Count => count;

        [Objective]
        double Cost(ReadOnlySpan<double> x)
        {
            double squares = 0;
            double even = 0;
            double odd = 0;
            for (int k = 0; k < count; k += 2)
            {
                squares += x[k] * x[k] + x[k + 1] * x[k + 1];
                even += x[k];
                odd += x[k + 1];
            }
            double ofSums = weight * (even * even + odd * odd);
            if (coupling != 0)
                ofSums += coupling * even * odd;
            return squares + ofSums / (count / 2);
        }
    }
}
