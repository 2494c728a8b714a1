using QepGen.Tests.Solving.Models;
using static QepGen.Tests.Analysis.Diagnosing.Matrices;
using static QepGen.Verdict;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Diagnosing;

public partial class QualificationTests
{
    static readonly double[,] Identity = Rows([1, 0], [0, 1]);

    [Theory]
    [InlineData(0, 1, 1, 2, true)]
    [InlineData(0, 1, 1, 2, false)]
    [InlineData(7, 1, 1, 2, false)]
    [InlineData(0, 1, 1e6, 2, false)]
    [InlineData(0, 1, 1e-6, 2, false)]
    [InlineData(3e4, 1e4, 1, 2, false)]
    [InlineData(3e-4, 1e-4, 1, 2, false)]
    [InlineData(0, 1, 1, 4, true)]
    public void Problem_1_has_multipliers_without_bound(
        double center,
        double unit,
        double factor,
        int power,
        bool asPublished
    )
    {
        Solver solver = new Pinch(center, unit, factor, power).CreateSolver(asPublished ? SolverOptions.Paper : null);
        Diagnosis d = solver.Solved(center + 5 * unit);
        d.Expect(Fails, d.Licq, d.Mfcq, d.Emfcq, d.Cpld, d.Ccp, d.Wcpld, d.Wccp);
        d.Expect(Fails, d.Kkt, d.BoundedMultipliers, d.Theorem(6));
        d.Expect(Holds, d.Theorem(2), d.Theorem(11));
        Assert.Equal([0], d.BoundedMultipliers.Rows);
        Assert.Contains("Square", d.Message);
    }

    [Fact]
    public void Example_1_has_only_the_weak_conditions()
    {
        Diagnosis d = new PaperProblems.Seven().CreateSolver().At([5], 10);
        Assert.True(d.IsFeasible);
        d.Expect(Fails, d.Licq, d.Mfcq, d.Cpld, d.Ccp, d.Kkt);

        // They are true, but nothing at hand proves it.
        d.Expect(Unknown, d.Wcpld, d.Wccp, d.Theorem(11));
        d.Expect(NotApplicable, d.BoundedMultipliers, d.Theorem(2), d.Theorem(3));
        Assert.Contains("false", d.Theorem(3).Reason);
    }

    [Fact]
    public void Problem_8_fails_the_weak_conditions_too()
    {
        Diagnosis d = new PaperProblems.Eight().CreateSolver().At([3, 3]);
        d.Expect(Fails, d.Licq, d.Mfcq, d.Cpld, d.Ccp, d.Wcpld, d.Wccp, d.Kkt);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(5, 1)]
    [InlineData(5, 1e3)]
    [InlineData(5, 1e-3)]
    public void Discs_that_touch_are_told_from_discs_that_cross(double center, double unit)
    {
        // The approximate KKT point at a distance t from the touching point has both multipliers 1 / (4t).
        Diagnosis d = new Discs(2, center, unit).CreateSolver().At([center, (center - 1e-4) * unit], 2500, 2500);
        d.Expect(Fails, d.Licq, d.Mfcq, d.Cpld, d.Wccp, d.BoundedMultipliers);
        Assert.Equal([0, 1], d.Mfcq.Rows);

        d = new Discs(1.9999, center, unit).CreateSolver().Solved(center, center * unit);
        d.Expect(Holds, d.Licq, d.Mfcq, d.Cpld, d.Ccp, d.Wcpld, d.Wccp, d.Kkt, d.BoundedMultipliers);
        Assert.Equal([0, 1], d.ActiveRows);
    }

    [Fact]
    public void Without_a_qualification_multipliers_may_still_exist()
    {
        Diagnosis d = new Discs(2, alongTangent: false).CreateSolver().At([0, 0]);
        d.Expect(Fails, d.Mfcq, d.Wcpld, d.Wccp);
        d.Expect(Holds, d.Kkt, d.BoundedMultipliers);
    }

    [Fact]
    public void Three_rows_through_a_corner_keep_MFCQ()
    {
        Diagnosis d = new Affine(Identity, [-3, -3], Rows([1, 0], [0, 1], [1, -5], [2, 2]), [1, 1, 9, 4])
            .CreateSolver()
            .Solved();
        d.Expect(Fails, d.Licq);
        d.Expect(Holds, d.Mfcq, d.Cpld, d.Kkt, d.BoundedMultipliers);
        Assert.Equal([0, 1, 3], d.Licq.Rows);
        Assert.Equal([1, 1, -0.5], d.Licq.Weights.Select(weight => Math.Round(weight / d.Licq.Weights[0], 9)));
        Assert.Contains("Limit(0), Limit(1) and Limit(3)", d.Licq.Reason);
    }

    [Fact]
    public void A_linear_row_against_its_bounds_fails_MFCQ_and_keeps_CPLD()
    {
        var model = new Affine(Identity, [-3, -3], Rows([1, 2]), [0]) { Floor = 0 };
        Diagnosis d = model.CreateSolver().Solved();
        d.Expect(Fails, d.Licq, d.Mfcq);
        d.Expect(Holds, d.Cpld, d.Ccp, d.Wcpld, d.Wccp, d.Kkt);
        Assert.Equal([0, 1], d.Mfcq.Bounds);
        Assert.Equal([0.5, 0.5, 1], d.Mfcq.Weights.Select(weight => Math.Round(weight, 9)));
    }

    [Theory]
    [InlineData(1e-12, 0, 1)]
    [InlineData(1e-9, 1e-3, 1)]
    [InlineData(0, 1e-6, 0)]
    public void A_bound_is_active_within_the_error_of_the_point_and_not_beyond(double error, double other, int active)
    {
        // The first variable is above its bound by the row's violation, or else by a twentieth of the second.
        double first = error > 0 ? error : other / 20;
        var model = new Affine(Identity, [-3, -other], Rows([1, 0]), [first - error]) { Floor = 0 };
        Diagnosis d = model.CreateSolver().At([first, other], 3 - first);
        Assert.Equal(active, d.ActiveBounds.Count(j => j == 0));
    }

    [Fact]
    public void A_part_of_a_dependent_set_can_break_CPLD_while_the_cone_is_the_whole_line()
    {
        Diagnosis d = new Threefold().CreateSolver().At([0]);
        d.Expect(Fails, d.Wcpld, d.Cpld);
        d.Expect(Unknown, d.Wccp, d.Ccp);
        Assert.Equal([2], d.Cpld.Rows);
    }

    [Fact]
    public void A_curved_equality_written_as_two_rows_is_never_refuted()
    {
        Diagnosis d = new Circle().CreateSolver().At([-0.6, -0.8], 2.5, 0);
        d.Expect(Fails, d.Mfcq);
        d.Expect(Unknown, d.Cpld, d.Ccp, d.Wcpld, d.Wccp);
        d.Expect(Holds, d.Kkt, d.BoundedMultipliers);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1)]
    [InlineData(1e6)]
    public void A_regular_curved_row_is_regular_in_any_unit(double unit)
    {
        Diagnosis d = new Discs(0, 0, unit).CreateSolver().At([0, -unit], 0.25, 0.25);
        d.Expect(Holds, d.Mfcq, d.Kkt);
        d.Expect(Fails, d.Licq);
    }

    [Fact]
    public void Rows_that_conflict_are_named_with_their_violation()
    {
        var model = new Affine(Identity, [0, 0], Rows([1, 1], [1, 1], [1, -1]), [1, 3, -4], equalities: 2);
        Diagnosis d = model.CreateSolver().At([1, 1]);
        Assert.False(d.IsFeasible);
        Assert.Equal([0, 1, 2], d.ViolatedRows);
        Assert.Equal([0, 1], d.Emfcq.Rows);
        Assert.Equal(9, d.Infeasibility, 1e-12);
        d.Expect(NotApplicable, d.Licq, d.Mfcq, d.Wccp);
        Assert.Contains("Balance(0) and Balance(1)", d.Message);

        // Here both equalities are missed on the same side.
        d = model.CreateSolver().At([5, 5]);
        d.Expect(Holds, d.Emfcq, d.Theorem(6));
    }

    [Fact]
    public void A_curved_row_that_cannot_be_met_is_found_at_the_solvers_point()
    {
        Solver solver = new Discs(3).CreateSolver();
        Diagnosis d = solver.Diagnose(solver.Solve([1, 1]));
        d.Expect(Fails, d.Emfcq, d.Kkt);
        Assert.Equal([0, 1], d.Emfcq.Rows);
    }

    [Fact]
    public void A_feasible_point_is_judged_with_the_best_multipliers()
    {
        Solver solver = new Affine(Identity, [-3, -3], Rows([1, 1]), [2]).CreateSolver();
        Assert.Equal(Holds, solver.At([1, 1], 99).Kkt.Verdict);
        Assert.Equal(Fails, solver.At([2, 0], 1).Kkt.Verdict);
        Assert.Equal(Fails, solver.At([0, 0]).Kkt.Verdict);
    }

    /// <summary>All rows lean one way, so no positive dependence exists until a row is planted that cancels some of them.</summary>
    [Fact]
    public void Planted_dependences_are_found_under_any_scaling()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 120; trial++)
        {
            int n = random.Next(3, 30);
            int independent = random.Next(2, n);
            int[] planted = [.. Enumerable.Range(0, independent).Where(i => i == 0 || random.Next(2) == 0)];

            // The sign with which a last row combines the planted ones; 0 for no such row.
            int sign = trial % 3 - 1;
            int m = independent + Math.Abs(sign);
            double[,] a = new double[m, n];
            for (int i = 0; i < independent; i++)
            {
                double weight = planted.Contains(i) ? sign * (0.1 + random.NextDouble()) : 0;
                for (int j = 0; j < n; j++)
                {
                    a[i, j] = LeaningEntry(random, i, j);
                    a[m - 1, j] += weight * a[i, j];
                }
            }
            ScaleAtRandom(random, a);

            var model = new Affine(new double[n, n], new double[n], a, new double[m]);
            Diagnosis d = model.CreateSolver().At(new double[n]);
            d.Expect(sign == 0 ? Holds : Fails, d.Licq);
            d.Expect(sign >= 0 ? Holds : Fails, d.Mfcq);
            if (sign != 0)
                Assert.Equal([.. planted, m - 1], (sign > 0 ? d.Licq : d.Mfcq).Rows);
        }
    }

    /// <summary>The first column is positive, and each row has a large entry in a column of its own.</summary>
    static double LeaningEntry(Random random, int row, int column)
    {
        if (column == 0)
            return 1 + random.NextDouble();
        if (column == row + 1)
            return 0.5 + random.NextDouble();
        return random.Next(2) == 0 ? random.NextDouble() - 0.5 : 0;
    }

    static void ScaleAtRandom(Random random, double[,] matrix)
    {
        double[] rows = Scales(matrix.GetLength(0));
        double[] columns = Scales(matrix.GetLength(1));
        for (int i = 0; i < rows.Length; i++)
        {
            for (int j = 0; j < columns.Length; j++)
                matrix[i, j] *= rows[i] * columns[j];
        }

        double[] Scales(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => Math.Pow(10, 12 * random.NextDouble() - 6))];
    }

    [Qep(1)]
    sealed partial class Threefold
    {
        [Objective]
        double Cost(Point x) => x[0];

        [Constraint]
        bool Zero(Point x) => x[0] <= 0 && -x[0] <= 0;

        [Constraint]
        bool Square(Point x) => x[0] * x[0] <= 0;
    }

    [Qep(2)]
    sealed partial class Circle
    {
        [Objective]
        double Cost(Point x) => 3 * x[0] + 4 * x[1];

        [Constraint]
        bool On(Point x) => x[0] * x[0] + x[1] * x[1] <= 1 && 0.3 * x[0] * x[0] + 0.3 * x[1] * x[1] >= 0.3;
    }
}
