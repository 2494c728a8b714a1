using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Tape.Named;

/// <summary>Attributed members of a base class.</summary>
public partial class InheritanceTests
{
    [Fact]
    public void The_rows_of_a_base_class_come_first_and_its_private_members_are_read()
    {
        // The caps 1 and 2 and the bound 3 hold the variables short of 5.
        Solution solution = new Heir().Solve();
        Near.Equal([1, 2, 3], solution.X);
        Near.Equal([8, 6, 0], solution.Multipliers);
    }

    [Fact]
    public void An_attribute_on_a_virtual_method_marks_its_overrides()
    {
        Near.Equal([1, 2, 3], new Heir().Solve().X);
        Near.Equal([0.5, 0.5, 0.5], new Modest().Solve().X);
    }

    [Fact]
    public void A_generic_base_class_takes_its_type_arguments() => Near.Equal([4], new OfSquares().Solve().X);

    abstract class Ancestor(int[] capped)
    {
        int Count => capped.Length;

        [Constraint(nameof(Count))]
        bool Cap(Point x, int i) => x[i] <= i + 1;

        [Bounds]
        void Limit(Span<double> lower, Span<double> upper) => upper[Count] = 3;

        [Objective]
        protected abstract double Cost(Point x);
    }

    [Qep(3)]
    partial class Heir() : Ancestor([0, 1])
    {
        [Constraint]
        static bool Slack(Point x) => x[0] >= -1;

        protected override double Cost(Point x) =>
            Math.Pow(x[0] - 5, 2) + Math.Pow(x[1] - 5, 2) + Math.Pow(x[2] - 5, 2);
    }

    sealed class Modest : Heir
    {
        protected override double Cost(Point x) => x[0] * (x[0] - 1) + x[1] * (x[1] - 1) + x[2] * (x[2] - 1);
    }

    interface ICurve
    {
        static abstract double At(double z);
    }

    readonly struct Square : ICurve
    {
        public static double At(double z) => z * z;
    }

    abstract class Root<TCurve>
        where TCurve : ICurve
    {
        [Operator]
        protected static double Gap(Point x, int i) => TCurve.At(x[i]) - 16;
    }

    [Qep(1, Lower = 1)]
    sealed partial class OfSquares : Root<Square>;
}
