using System.Numerics;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Tape.Named;

/// <summary>The rows of bool constraints. In each model, minimising ½|x|² makes a multiplier the size of its variable.</summary>
public partial class SwitchedRowTests
{
    [Fact]
    public void A_comparison_that_is_switched_off_keeps_its_number_and_has_no_price()
    {
        Solution solution = new Chosen().Solve();
        Near.Equal([1, 2], solution.X);
        Near.Equal([-1, 2], [solution.MultiplierOf("Floor", 0, 1), solution.MultiplierOf("Floor", 1, 2)]);
        Assert.Equal([0, 0], new[] { solution.MultiplierOf("Floor", 0, 2), solution.MultiplierOf("Floor", 1, 1) });
    }

    [Fact]
    public void A_row_that_is_switched_off_is_not_evaluated_and_may_be_switched_on_later()
    {
        var model = new Exempt();
        Solver solver = model.CreateSolver();
        Solution solution = solver.Solve();
        Near.Equal([0, 1], solution.X);

        model.Gap = [3];
        solver.Resolve(solution);
        Near.Equal([-1.5, 1.5], solution.X);
    }

    [Fact]
    public void Tuples_records_and_complex_numbers_give_a_row_for_each_double()
    {
        Solution solution = new Compared().Solve();
        Near.Equal([1, 2, 3, 4, 5, 6], solution.X);
        Near.Equal([-1, -2, -3, -4, -5, -6], solution.Multipliers);
    }

    [Fact]
    public void Returns_and_bool_helpers_give_their_comparisons_in_the_order_of_the_text()
    {
        Solution solution = new Helped().Solve();
        Near.Equal([0, 1, 2, 3], solution.X);
        Near.Equal([0, 0, 0, 1, 0, 0, 0, 2, 3], solution.Multipliers);
    }

    abstract class Small
    {
        [Operator]
        protected static double Pull(Point x, int i) => x[i];
    }

    [Qep(2)]
    sealed partial class Chosen : Small
    {
        [Constraint(2)]
        static bool Floor(Point x, int t) => t == 0 ? x[0] == 1 : x[t] >= 2;
    }

    [Qep(2)]
    sealed partial class Exempt : Small
    {
        public double[] Gap { get; set; } = [];

        [Constraint(2)]
        bool Apart(Point x, int t) => t == 0 || (Gap.Length == 0 || x[t] - x[t - 1] >= Gap[0]) && x[t] >= 1;
    }

    readonly record struct Box(double Width, double Height)
    {
        public bool Holds(Box other) => Width >= other.Width && Height >= other.Height;
    }

    [Qep(4)]
    sealed partial class Helped : Small
    {
        [Constraint(3)]
        static bool Rule(Point x, int t)
        {
            if (t == 0)
                return true;
            return t switch
            {
                1 => AtLeast(x[1], 1),
                _ => new Box(x[2], x[3]).Holds(new Box(2, 3)),
            };
        }

        static bool AtLeast(double value, double floor) => value >= floor;
    }

    sealed record Pair(double A, double B);

    [Qep(6)]
    sealed partial class Compared : Small
    {
        [Constraint]
        static bool At(Point x) =>
            (x[0], x[1]) == (1, 2)
            && new Pair(x[2], x[3]) == new Pair(3, 4)
            && new Complex(x[4], x[5]) == new Complex(5, 6);
    }
}
