using static QepGen.Tests.Analysis.Diagnosing.Matrices;
using static QepGen.Verdict;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis.Diagnosing;

public partial class GuaranteeTests
{
    static readonly double[,] Identity = Rows([1, 0], [0, 1]);

    [Fact]
    public void A_moving_right_hand_side_needs_full_rank()
    {
        Diagnosis d = new Affine(Identity, [-3, -3], Rows([1, 1], [1, -1]), [1, 9], Rows([0.1, 0], [0, 0.1]))
            .CreateSolver()
            .Solved();
        d.Expect(Holds, d.Theorem(2), d.Theorem(6), d.Theorem(9), d.Theorem(11));
        d.Expect(NotApplicable, d.Theorem(8), d.Theorem(10));

        // The row that spoils the rank is slack.
        d = new Affine(Identity, [-3, -3], Rows([1, 1], [2, 2]), [1, 9]).CreateSolver().Solved();
        d.Expect(Holds, d.Licq);
        d.Expect(Fails, d.Theorem(9));
    }

    [Fact]
    public void A_moving_ball_is_guaranteed_only_given_its_convexity()
    {
        Diagnosis d = new Ball().CreateSolver().Solved();
        d.Expect(Holds, d.Licq, d.Theorem(6));
        d.Expect(Unknown, d.Theorem(7));
        Assert.Contains("convex", d.Theorem(7).Reason);
        d.Expect(NotApplicable, d.Theorem(2), d.Theorem(9));
    }

    [Theory]
    [InlineData(1, Holds)]
    [InlineData(-1, Fails)]
    public void A_bilinear_row_needs_a_semidefinite_matrix(double second, Verdict expected)
    {
        Diagnosis d = new Bilinear(second, 1).CreateSolver().At([1, 0], 2);
        d.Expect(expected, d.Theorem(8));
        d.Expect(expected == Holds ? LocalEvidence : Fails, d.SubproblemMonotonicity);
        d.Expect(Holds, d.Kkt, d.Guarantees.Single(finding => finding.Name == "Equation 15"));
    }

    [Fact]
    public void Theorem_8_is_not_claimed_where_K_is_empty()
    {
        Diagnosis d = new Bilinear(1, -1).CreateSolver().At([0, 0]);
        d.Expect(Fails, d.Emfcq, d.Theorem(6), d.Theorem(8), d.Theorem(11));
        Assert.Contains("not empty", d.Theorem(8).Reason);
        Assert.Equal(0.5, d.Infeasibility);
    }

    [Fact]
    public void Theorems_9_and_10_are_not_claimed_where_a_kept_row_empties_K()
    {
        Diagnosis d = new Squeeze(-1).CreateSolver().At([0]);
        d.Expect(Fails, d.Theorem(9), d.Theorem(10));
        Assert.Contains("not empty", d.Theorem(10).Reason);

        d = new Squeeze(1).CreateSolver().Solved();
        d.Expect(Holds, d.Theorem(7), d.Theorem(9), d.Theorem(10));
    }

    [Fact]
    public void Rows_that_shift_one_variable_differently_are_no_moving_set()
    {
        Diagnosis d = new Interval(secondVariable: 0).CreateSolver().At([0, 0]);
        d.Expect(NotApplicable, d.Theorem(7));
        Assert.Contains("Ceiling and Floor", d.Theorem(7).Reason);

        d = new Interval(secondVariable: 1).CreateSolver().At([0, 0]);
        d.Expect(Holds, d.Theorem(7));
    }

    [Fact]
    public void A_generalised_Nash_equilibrium_is_not_denied()
    {
        // Each player wants 1, and the shared row stops both, with the multipliers 1.4 and 0.6.
        Diagnosis d = new SharedRow().CreateSolver().At([0.3, 0.7]);
        d.Expect(Fails, d.Kkt);
        Assert.Contains("generalised Nash equilibrium", d.Message);
        Assert.Contains("no equilibrium", new SharedRow().CreateSolver().At([0.3, 0.3]).Message);
    }

    [Fact]
    public void What_cannot_be_examined_is_said_and_misuse_is_named()
    {
        Solver solver = new Root().CreateSolver();
        Diagnosis d = solver.At([-0.5]);
        Assert.Contains("Domain", d.Message);
        Assert.False(d.IsFeasible);
        d.Expect(Unknown, [d.Licq, d.Monotonicity, .. d.Guarantees]);
        Assert.Contains("outside its bounds", solver.At([-2]).Message);

        d = solver.At([0]);
        d.Expect(Unknown, d.Licq, d.Kkt);
        Assert.Contains("not finite", d.ToString());

        Assert.Contains(
            "another model",
            Assert.Throws<ArgumentException>(() => solver.Diagnose(new Ball().Solve())).Message
        );
        Assert.Contains("X[0]", Assert.Throws<ArgumentException>(() => solver.At([double.NaN])).Message);
        Assert.Throws<OperationCanceledException>(() => solver.Diagnose(solver.Solve([1]), new(canceled: true)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void A_model_in_which_nothing_can_move_is_no_special_case(int size)
    {
        Solver solver = new Pinned(size).CreateSolver();
        Diagnosis d = solver.Solved();
        d.Expect(Holds, d.Kkt, d.Cpld);
        Assert.Equal(size, d.ActiveBounds.Count);
        Assert.Equal(size, d.Licq.Bounds.Count);
        Assert.Single(solver.FindAll(20));
    }

    [Fact]
    public void A_diagnosis_changes_neither_the_solution_nor_the_next_solve()
    {
        Solver solver = new Ball().CreateSolver();
        Solution first = solver.Solve();
        double[] before = [.. first.X, .. first.Multipliers];
        Assert.Equal(solver.Diagnose(first).ToString(), solver.Diagnose(first).ToString());
        Solution second = solver.Solve();
        Assert.Equal(before, first.X.Concat(first.Multipliers));
        Assert.Equal(before, second.X.Concat(second.Multipliers));
    }

    [Qep(2)]
    sealed partial class Interval(int secondVariable)
    {
        [Operator]
        double F(Point x, int i) => x[i];

        [Constraint]
        double Ceiling(Point x, Point y) => y[0] - x[0] / 2 - 2;

        [Constraint]
        double Floor(Point x, Point y) => -(y[secondVariable] - 3 * x[0] * x[0]) - 2;
    }

    [Qep(2)]
    sealed partial class SharedRow
    {
        [Players(2)]
        double Cost(Point x, int i) => Math.Pow(x[i] - 1, 2);

        [Constraint]
        bool Total(Point x) => x[0] + x[1] <= 1;
    }

    [Qep(2)]
    sealed partial class Ball
    {
        [Operator]
        double F(Point x, int i) => x[i] - 9;

        [Constraint]
        bool Near(Point x, Point y) => Math.Pow(y[0] - x[0] / 2, 2) + Math.Pow(y[1] - x[1] / 2, 2) <= 1;
    }

    [Qep(2)]
    sealed partial class Bilinear(double second, double limit)
    {
        [Operator]
        double F(Point x, int i) => x[i] - 3 * (1 - i);

        [Constraint]
        double Product(Point x, Point y) => x[0] * y[0] + second * x[1] * y[1] - limit;
    }

    [Qep(1)]
    sealed partial class Squeeze(double cap)
    {
        [Operator]
        double F(Point x, int i) => x[i] - 3;

        [Constraint]
        bool Cap(Point x) => x[0] <= cap;

        [Constraint(Kept = true)]
        bool Floor(Point x) => x[0] >= 0;
    }

    [Qep(nameof(Size), Lower = 1, Upper = 1)]
    sealed partial class Pinned(int size)
    {
        int Size => size;

        [Operator]
        double F(Point x, int i) => -x[i];

        [Constraint(nameof(Size))]
        bool Cap(Point x, Point y, int i) => y[i] <= 2 - x[i];
    }

    [Qep(1, Lower = -1)]
    sealed partial class Root
    {
        [Objective]
        double Cost(Point x) => x[0];

        [Constraint]
        bool Domain(Point x) => Math.Sqrt(x[0]) >= 0;
    }
}
