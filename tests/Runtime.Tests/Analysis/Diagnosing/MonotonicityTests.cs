using MathNet.Numerics.LinearAlgebra;
using static QepGen.Tests.Analysis.Diagnosing.Matrices;
using static QepGen.Verdict;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Diagnosing;

public partial class MonotonicityTests
{
    [Fact]
    public void The_verdict_follows_the_least_eigenvalue_under_any_scaling()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 150; trial++)
        {
            int n = random.Next(2, 25);
            int sign = 1 - trial % 3;
            Matrix<double> m = RandomMatrix(random, n, leastEigenvalue: 1e-4 * sign);
            var model = new Affine(m.ToArray(), new double[n], new double[0, n], []);

            Diagnosis d = model.CreateSolver().At(new double[n]);
            Verdict expected = sign < 0 ? Fails : LocalEvidence;
            d.Expect(expected, d.Monotonicity, d.OperatorMonotonicity, d.SubproblemMonotonicity);
            Assert.Equal(sign > 0, d.Monotonicity.Reason.Contains("strong"));
            Vector<double> witness = CreateVector.DenseOfEnumerable(d.Monotonicity.Direction);
            if (sign < 0)
                Assert.True(witness * (m * witness) < 0);
        }
    }

    /// <summary>Section 5.3: the mixed inequality is monotone where A is positive semidefinite, whatever the added function.</summary>
    [Theory]
    [InlineData(1, LocalEvidence)]
    [InlineData(2, Fails)]
    public void A_mixed_variational_inequality_is_as_monotone_as_its_matrix(double coupling, Verdict expected)
    {
        Diagnosis d = new Mixed(coupling).CreateSolver().At([0.6, 0.8], 1);
        d.Expect(expected, d.Monotonicity, d.SubproblemMonotonicity);

        // The added function's curvature of 10 hides the matrix in F, but not in f.
        d.Expect(LocalEvidence, d.OperatorMonotonicity);
        if (expected == Fails)
            Assert.True(Mixed.Symmetrized(coupling, d.Monotonicity.Direction) > 0);
    }

    [Fact]
    public void Proposition_5_is_not_repeated_where_it_is_false()
    {
        Diagnosis d = new Moving(-1, -4).CreateSolver().Solved();
        d.Expect(LocalEvidence, d.Monotonicity);
        d.Expect(Fails, d.SubproblemMonotonicity);
        IReadOnlyList<double> w = d.SubproblemMonotonicity.Direction;
        Assert.InRange((w[0] + w[1]) * (w[0] + 4 * w[1]), -0.4155, 0);

        d = new Moving(-2, -2).CreateSolver().Solved();
        d.Expect(LocalEvidence, d.SubproblemMonotonicity);
    }

    /// <summary>Equation (36): y − αx − γ ≤ 0 gives monotone subproblems for α ≤ 0. Otherwise 1 − ρα turns negative.</summary>
    [Theory]
    [InlineData(-0.5, LocalEvidence, "every ρ")]
    [InlineData(0.5, Fails, "above 2")]
    public void A_moving_box_follows_Corollary_3(double alpha, Verdict expected, string words)
    {
        Diagnosis d = new Affine(Rows([1]), [-9], Rows([1]), [1], Rows([alpha])).CreateSolver().Solved();
        d.Expect(expected, d.SubproblemMonotonicity);
        Assert.Contains(words, d.SubproblemMonotonicity.Reason);
    }

    [Fact]
    public void A_games_operator_can_be_monotone_while_its_Nikaido_Isoda_function_is_not()
    {
        Diagnosis d = new Duopoly(1).CreateSolver().Solved();
        d.Expect(LocalEvidence, d.OperatorMonotonicity);
        d.Expect(Fails, d.Monotonicity);
        Assert.True(d.Monotonicity.Direction[0] * d.Monotonicity.Direction[1] < 0);

        d = new Duopoly(-1).CreateSolver().Solved();
        d.Expect(LocalEvidence, d.OperatorMonotonicity, d.Monotonicity);
    }

    [Fact]
    public void An_objective_is_always_monotone_and_its_gradient_only_where_it_is_convex()
    {
        Solver solver = new Well().CreateSolver();
        Diagnosis top = solver.At([0]);
        Diagnosis bottom = solver.At([1]);
        top.Expect(Holds, top.Monotonicity);
        top.Expect(Fails, top.OperatorMonotonicity);
        bottom.Expect(LocalEvidence, bottom.OperatorMonotonicity);
    }

    /// <summary>A symmetric matrix with that least eigenvalue, plus a skew one, in units between 1e-6 and 1e6.</summary>
    static Matrix<double> RandomMatrix(Random random, int n, double leastEigenvalue)
    {
        Matrix<double> basis = Uniform().QR().Q;
        Matrix<double> uniform = Uniform();
        Matrix<double> skew = uniform - uniform.Transpose();
        Matrix<double> eigenvalues = Diagonal(k => k == 0 ? leastEigenvalue : Math.Pow(10, -3 * random.NextDouble()));
        Matrix<double> units = Diagonal(_ => Math.Pow(10, 12 * random.NextDouble() - 6));
        return units * (basis * eigenvalues * basis.Transpose() + skew) * units;

        Matrix<double> Uniform() => CreateMatrix.Dense(n, n, (_, _) => random.NextDouble() - 0.5);
        Matrix<double> Diagonal(Func<int, double> entry) => CreateMatrix.DenseDiagonal(n, n, entry);
    }

    [Qep(2)]
    sealed partial class Mixed(double coupling)
    {
        /// <summary>f(x, x + d) + f(x + d, x), in which the added function cancels.</summary>
        public static double Symmetrized(double coupling, IReadOnlyList<double> d) =>
            -(d[0] * d[0] + 2 * coupling * d[0] * d[1] + d[1] * d[1]);

        [Operator]
        double Linear(Point x, int i) => x[i] + coupling * x[1 - i] - 20;

        [Objective]
        double Added(Point x) => 5 * x[0] * x[0] + 5 * x[1] * x[1];

        [Constraint]
        bool Ball(Point x) => x[0] * x[0] + x[1] * x[1] <= 1;
    }

    [Qep(2)]
    sealed partial class Moving(double first, double second)
    {
        [Operator]
        double F(Point x, int i) => x[i] - 3;

        [Constraint]
        double Set(Point x, Point y) => y[0] - first * x[0] + (y[1] - second * x[1]);
    }

    [Qep(2)]
    sealed partial class Duopoly(double sign)
    {
        [Player(0)]
        double First(Point x) => x[0] * (x[0] + x[1] - 6);

        [Player(1)]
        double Second(Point x) => x[1] * (x[1] + sign * x[0] - 6);
    }

    [Qep(1)]
    sealed partial class Well
    {
        [Objective]
        double Depth(Point x) => Math.Pow(x[0] * x[0] - 1, 2);
    }
}
