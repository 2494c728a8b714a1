using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Analysis;

/// <summary>No unit of a variable, a row or the goal changes a verdict.</summary>
public partial class UnitsTests
{
    const int Trials = 40;
    const double Decades = 9;

    [Fact]
    public void Verify_tells_the_answer_from_a_worse_point_and_from_an_infeasible_one()
    {
        foreach ((PlantedProgram program, Solver solver) in Programs(seed: 1))
        {
            var few = new VerifyOptions { Starts = 0 };
            Verification answer = solver.Verify(program.Place(solver, j => 1 + 1e-10 * Math.Sin(j + 1)), few);
            Assert.True(answer.IsEquilibrium, answer.Message);

            // All coefficients of the rows are positive, so shrinking keeps the point feasible and growing does not.
            Verification worse = solver.Verify(program.Place(solver, _ => 1 - 1e-3), few);
            Assert.True(worse.IsFeasible && !worse.IsEquilibrium, worse.Message);
            Assert.False(solver.Verify(program.Place(solver, _ => 1 + 1e-4), few).IsFeasible);

            Solution outside = program.Place(solver, _ => 1);
            outside.X[^1] = -1e-4 * program.Units[^1];
            Assert.False(solver.Verify(outside, few).IsFeasible);
        }
    }

    [Fact]
    public void Diagnose_finds_the_active_set_and_tells_a_KKT_point_from_others()
    {
        foreach ((PlantedProgram program, Solver solver) in Programs(seed: 2))
        {
            int[] activeRows = [.. Enumerable.Range(0, program.Rows - 1)];
            Diagnosis answer = solver.Diagnose(program.Place(solver, j => 1 + 1e-10 * Math.Sin(j + 1)));
            Assert.Equal(activeRows, answer.ActiveRows);
            Assert.Equal([program.Size - 1], answer.ActiveBounds);
            Assert.True(answer.Kkt.Verdict == Verdict.Holds && answer.Licq.Verdict == Verdict.Holds, answer.ToString());

            Diagnosis inside = solver.Diagnose(program.Place(solver, _ => 1 - 1e-4));
            Assert.Empty(inside.ActiveRows);
            Assert.Equal(Verdict.Fails, inside.Kkt.Verdict);
            Assert.Equal(activeRows, solver.Diagnose(program.Place(solver, _ => 1 + 1e-4)).ViolatedRows);
        }
    }

    [Fact]
    public void Sensitivities_are_those_of_the_natural_units()
    {
        foreach ((PlantedProgram program, Solver solver) in Programs(seed: 3))
        {
            Solution solution = program.Place(solver, j => 1 + 1e-10 * Math.Sin(j + 1));
            for (int shift = 0; shift < program.Shifts.Length; shift++)
            {
                Sensitivity found = solver.Sensitivity(solution, nameof(program.Shifts), shift);
                Assert.False(found.IsDegenerate, found.Message);
                Near.Equal(program.Derivative(shift), [.. found.X.Zip(program.Units, (slope, unit) => slope / unit)]);
            }
        }
    }

    [Theory]
    [InlineData(1e-8, 1)]
    [InlineData(1e-8, 1e-12)]
    [InlineData(1e8, 1)]
    [InlineData(1e8, 1e12)]
    public void A_gain_of_the_whole_cost_counts(double unit, double goal)
    {
        Solver solver = new Parabola(unit, goal).CreateSolver();
        Assert.False(solver.Verify(solver.Holding(5 * unit)).IsEquilibrium);
        Assert.False(solver.Verify(solver.Holding(0)).IsEquilibrium);
        Assert.True(solver.Verify(solver.Holding(unit)).IsEquilibrium);
    }

    [Theory]
    [InlineData(1e-8, 1)]
    [InlineData(1e-5, 1e-10)]
    [InlineData(1e7, 1e10)]
    public void A_deeper_well_is_found(double unit, double goal)
    {
        Solver solver = new Wells(unit, goal).CreateSolver();
        Assert.Equal(27, solver.Verify(solver.Holding(-unit)).Gap / goal, 1.0);
        Assert.True(solver.Verify(solver.Holding(2 * unit)).IsEquilibrium);
    }

    [Fact]
    public void The_wrong_end_of_a_range_narrower_than_the_tolerance_is_refuted()
    {
        Solver solver = new Narrow().CreateSolver();
        Assert.False(solver.Verify(solver.Holding(0)).IsEquilibrium);
        Assert.Equal(Verdict.Fails, solver.Diagnose(solver.Holding(0)).Kkt.Verdict);
        Assert.True(solver.Verify(solver.Holding(5e-9)).IsEquilibrium);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1e-9, 1e5)]
    [InlineData(1e6, 1e-6)]
    public void A_trace_of_a_variable_that_vanishes_at_the_answer_is_no_error(double first, double second)
    {
        Solver solver = new Fading(first, second).CreateSolver();
        AssertVerdicts(solver, solver.Holding(2 * first, 1e-20 * second), isAnswer: true);
        AssertVerdicts(solver, solver.Holding(2 * first, 0.5 * second), isAnswer: false);
    }

    [Theory]
    [InlineData(2.5e-16, 0, true)]
    [InlineData(-6.7e-19, -1.5e-17, true)]
    [InlineData(1e-2, 0, false)]
    public void Rounding_inside_a_formula_is_not_taken_for_a_tiny_unit(double first, double second, bool isAnswer)
    {
        Solver solver = new Cancelling().CreateSolver();
        AssertVerdicts(solver, solver.Holding(first, second), isAnswer);
    }

    static void AssertVerdicts(Solver solver, Solution point, bool isAnswer)
    {
        Assert.Equal(isAnswer, solver.Verify(point).IsEquilibrium);
        Assert.Equal(isAnswer ? Verdict.Holds : Verdict.Fails, solver.Diagnose(point).Kkt.Verdict);
    }

    static IEnumerable<(PlantedProgram, Solver)> Programs(int seed)
    {
        var random = new Random(seed);
        for (int trial = 0; trial < Trials; trial++)
        {
            var program = new PlantedProgram(random, Decades * trial / Trials);
            yield return (program, program.CreateSolver());
        }
    }

    [Qep(1)]
    sealed partial class Parabola(double unit, double goal)
    {
        [Objective]
        double Cost(Point x) => goal * Math.Pow(x[0] / unit - 1, 2);
    }

    /// <summary>The minima are at −1 units, of −5, and at 2 units, of −32.</summary>
    [Qep(1)]
    sealed partial class Wells(double unit, double goal)
    {
        [Objective]
        double Cost(Point x)
        {
            double u = x[0] / unit;
            return goal * u * u * (3 * u * u - 4 * u - 12);
        }
    }

    /// <summary>The equilibrium is at 2 units and 0.</summary>
    [Qep(2)]
    sealed partial class Fading(double first, double second)
    {
        [Player(0)]
        double First(Point x) => Math.Pow(x[0] / first - 2, 2);

        [Player(1)]
        double Second(Point x) => Math.Pow(x[1] / second, 2) * (1 + Math.Pow(x[0] / first, 2));
    }

    /// <summary>The only root is 0, beside which 1 + x rounds to 1.</summary>
    [Qep(2)]
    sealed partial class Cancelling
    {
        [Operator]
        double F(Point x, int i) => i == 0 ? Math.Exp(x[0]) - 1 : Math.Log(1 + x[1]) + x[0];
    }

    [Qep(1, Lower = 0, Upper = 5e-9)]
    sealed partial class Narrow
    {
        [Objective(Maximize = true)]
        double Gain(Point x) => 1e9 * x[0];
    }
}
