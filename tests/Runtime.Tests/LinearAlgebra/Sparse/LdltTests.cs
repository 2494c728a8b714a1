using MathNet.Numerics.LinearAlgebra;
using QepGen.LinearAlgebra.Sparse;
using QepGen.LinearAlgebra.Sparse.Symbolic;

namespace QepGen.Tests.LinearAlgebra.Sparse;

public class LdltTests
{
    [Fact]
    public void Has_the_inertia_and_the_solution_of_a_dense_library() => Seeds.Check(100, random =>
        {
            int size = random.Next(1, 90);
            TestMatrix matrix = Families.Scattered(random, size, 4 * random.NextDouble(), hubs: random.Next(3));
            matrix = matrix.SymmetricPart().Mask(random, 0.3 * random.Next(2));
            Symmetry symmetry = random.Next(2) == 0 ? Symmetry.Certain : Symmetry.Possible;
            var ldlt = new SparseFactorization(SymbolicAnalysis.Of(matrix.Pattern), symmetry);
            if (matrix.FreeUnknowns.Length == 0)
                return;
            double[] eigenvalues = Eigenvalues(matrix.Dense());
            double[] b = matrix.Times(matrix.RandomVector(random));
            double[] x = [.. b];

            Assert.True(matrix.FactorWith(ldlt));
            Assert.True(ldlt.IsSymmetric);
            ldlt.Solve(x);
            Assert.InRange(matrix.LargestResidual(x, b), 0, 1e-9);
            Assert.InRange(ldlt.NegativePivots, eigenvalues.Count(e => e < -1e-12), eigenvalues.Count(e => e < 1e-12));
        });

    [Fact]
    public void Finds_its_pivots_in_a_wide_front_without_a_diagonal()
    {
        // The eigenvalues of [0 B; Bᵀ 0] are the singular values of B, with both signs.
        const int Half = 200;
        var random = new Random(1);
        var matrix = new TestMatrix(2 * Half);
        for (int i = 0; i < Half; i++)
        {
            for (int j = 0; j < Half; j++)
            {
                matrix.Add(i, j, 0);
                matrix.Add(Half + i, Half + j, 0);
                matrix.AddPair(i, Half + j, random.NextDouble() - 0.5);
            }
        }
        SparseFactorization ldlt = Factor(matrix.Build(), variables: Half);
        double[] b = matrix.RandomVector(random);
        double[] x = [.. b];
        ldlt.Solve(x);
        Assert.Equal(Half, ldlt.NegativePivots);
        Assert.InRange(matrix.BackwardError(x, b), 0, 1e-12);
    }

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1e-12)]
    [InlineData(1e-16)]
    public void Calls_a_degenerate_linear_program_convex_late_in_an_interior_method(double regularization) =>
        Seeds.Check(20, random =>
        {
            const int Variables = 600;
            const int Rows = 300;
            TestMatrix matrix = Families.LateInterior(random, Variables, Rows, regularization);
            SparseFactorization ldlt = Factor(matrix, Variables);
            Assert.Equal(Rows, ldlt.NegativePivots);

            double[] units = [.. matrix.Shift.Select(diagonal => 1 / Math.Max(1, diagonal))];
            double[] b = matrix.Times([.. matrix.RandomVector(random).Zip(units, (value, unit) => value * unit)]);
            double[] x = [.. b];
            ldlt.Solve(x);

            // A pivot may have been raised by 1e-8, and the unknowns are of the order of 1.
            Assert.InRange(matrix.LargestResidual(x, b), 0, 1e-7);
        });

    [Theory]
    [InlineData(1e-6, 0)]
    [InlineData(-1e-6, 1)]
    public void Sees_slight_curvature_along_rigid_constraints(double margin, int negativeDirections)
    {
        // The rows make all variables equal, and along that line the curvatures ±1 cancel but for the margin.
        const int Variables = 400;
        var matrix = new TestMatrix(2 * Variables - 1);
        for (int k = 0; k < Variables; k++)
            matrix.Shift[k] = (k % 2 == 0 ? 1 : -1) + margin;
        for (int k = 0; k < Variables - 1; k++)
        {
            matrix.AddPair(Variables + k, k, 1);
            matrix.AddPair(Variables + k, k + 1, -1);
            matrix.Shift[Variables + k] = -1e-12;
        }
        Assert.Equal(Variables - 1 + negativeDirections, Factor(matrix.Build(), Variables).NegativePivots);
    }

    [Fact]
    public void Pairs_give_the_symmetric_part_of_a_schur_complement() => Seeds.Check(40, random =>
        {
            int kept = random.Next(2, 40);
            int pairs = random.Next(1, 30);
            var matrix = new TestMatrix(kept + pairs);
            for (int k = 0; k < kept; k++)
                matrix.Add(k, k, random.NextDouble() - 0.3);
            for (int k = kept; k < matrix.Size; k++)
            {
                matrix.Add(k, k, -1);
                for (int term = 0; term < 3; term++)
                {
                    matrix.Add(k, random.Next(k), random.NextDouble() - 0.5);
                    matrix.Add(random.Next(kept), k, random.NextDouble() - 0.5);
                }
            }
            Matrix<double> schur = matrix.Build().Dense().Inverse().SubMatrix(0, kept, 0, kept).Inverse();
            Matrix<double> expected = (schur + schur.Transpose()) / 2;

            int size = matrix.Size + pairs;
            var ldlt = new SparseFactorization(SymbolicAnalysis.Of(matrix.Pattern, pairs), Symmetry.Certain);
            double[] x = [.. Enumerable.Range(0, size).Select(k => k < kept ? 1.0 : 0)];
            Assert.True(ldlt.Factor(matrix.Entries, new double[size], [.. x.Select(_ => true)]));
            ldlt.Solve(x);
            Assert.Equal(Eigenvalues(expected).Count(e => e < 0) + pairs, ldlt.NegativePivots);
            Assert.All(expected * CreateVector.Dense(x[..kept]), entry => Assert.Equal(1, entry, 1e-8));
        });

    [Fact]
    public void A_matrix_that_stops_being_symmetric_gets_lu()
    {
        TestMatrix matrix = Families.Grid(12, 2, drift: 0);
        var factorization = new SparseFactorization(SymbolicAnalysis.Of(matrix.Pattern), Symmetry.Possible);
        foreach (double drift in new[] { 0, 1e-9, 0.3, 0 })
        {
            matrix = Families.Grid(12, 2, drift);
            double[] b = matrix.RandomVector(new Random(1));
            double[] x = [.. b];
            Assert.True(matrix.FactorWith(factorization));
            factorization.Solve(x);
            Assert.Equal(drift == 0, factorization.IsSymmetric);
            Assert.InRange(matrix.BackwardError(x, b), 0, 1e-13);
        }
    }

    static double[] Eigenvalues(Matrix<double> symmetric) =>
        [.. symmetric.Evd(Symmetricity.Symmetric).EigenValues.Select(value => value.Real)];

    static SparseFactorization Factor(TestMatrix matrix, int variables)
    {
        sbyte[] signs = [.. Enumerable.Range(0, matrix.Size).Select(k => (sbyte)(k < variables ? 1 : -1))];
        var ldlt = new SparseFactorization(SymbolicAnalysis.Of(matrix.Pattern), Symmetry.Certain, signs);
        Assert.True(matrix.FactorWith(ldlt));
        return ldlt;
    }
}
