using QepGen.Problems;
using QepGen.Tests.Analysis;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Derivatives.Assembly;

/// <summary>The chain rule across loops and aggregates, where one factor is 0 and another is infinite.</summary>
public partial class SingularPointTests
{
    [Fact]
    public void A_branch_not_taken_inside_a_sum_silences_the_root_of_that_sum() =>
        Check(new RootOfExcess().CreateSolver(), [1, 1], [2, 0], [2, 0, 0, 0]);

    [Fact]
    public void A_branch_not_taken_silences_a_sum_of_roots() =>
        Check(new Guarded().CreateSolver(), [0, 0], [1, 0], [0, 0, 0, 0]);

    [Fact]
    public void A_weight_of_zero_in_the_data_silences_a_root() =>
        Check(new WeightedRoots([0, 4]).CreateSolver(), [0, 4], [0, 16], [0, 0, 0, 0]);

    [Fact]
    public void An_infinite_slope_is_not_taken_for_zero()
    {
        KktSystem system = new WeightedRoots([1, 1]).CreateSolver().System;
        system.Evaluate([0, 4]);
        Assert.Equal(double.PositiveInfinity, system.Field[0]);

        // (√a + √b)² has the slope 1 in a at 0, where the chain rule gives 0 × ∞: anything but a finite wrong number.
        system.Evaluate([0, 0]);
        Assert.False(double.IsFinite(system.Field[0]) && system.Field[0] != 1);
    }

    [Fact]
    public void A_multiplier_of_zero_silences_its_row()
    {
        KktSystem system = new RootRow().CreateSolver().System;
        double[] sum = new double[2];
        system.Evaluate([0, 0]);
        system.CombineGradients([0], sum);
        system.Differentiate(1, [0]);
        Near.Equal([0, 0, 2, 0], [.. sum, .. Reduced.Matrix(system)[0][..2]]);
    }

    [Fact]
    public void Indices_that_meet_at_run_time_add_their_derivatives() =>
        Check(new Pairs([(0, 0), (0, 1), (1, 1), (1, 1)]).CreateSolver(), [3, 5], [11, 23], [2, 1, 1, 4]);

    [Fact]
    public void A_product_with_factors_of_zero_needs_no_division() =>
        Check(new Product(3).CreateSolver(), [0, 0, 7], [0, 0, 0], [0, 7, 0, 7, 0, 0, 0, 0, 0]);

    static void Check(Solver solver, double[] x, double[] gradient, double[] hessian)
    {
        KktSystem system = solver.System;
        Assert.True(system.Evaluate(x));
        system.Differentiate(1, []);
        Near.Equal(
            [.. gradient, .. hessian],
            [.. system.Field, .. Reduced.Matrix(system).SelectMany(row => row)],
            1e-14
        );
    }

    [Qep(2)]
    sealed partial class RootOfExcess
    {
        [Aggregate]
        double Excess(Point x)
        {
            double sum = 0;
            foreach (double value in x)
                sum += Math.Max(0, value - 2);
            return sum;
        }

        [Objective]
        double Cost(Point x) => Math.Sqrt(Excess(x)) + x[0] * x[0];
    }

    [Qep(2)]
    sealed partial class Guarded
    {
        [Aggregate]
        double Roots(Point x) => Math.Sqrt(x[0]) + Math.Log(x[1] * x[1] + x[0]);

        [Objective]
        double Cost(Point x) => x[0] > 1 ? Roots(x) : x[0] - 1;
    }

    [Qep(nameof(Size))]
    sealed partial class WeightedRoots(double[] weights)
    {
        int Size => weights.Length;

        [Aggregate(nameof(Size))]
        double Root(Point x, int i) => Math.Sqrt(x[i]);

        [Objective]
        double Cost(Point x)
        {
            double sum = 0;
            for (int i = 0; i < weights.Length; i++)
                sum += weights[i] * Root(x, i);
            return sum * sum;
        }
    }

    [Qep(2)]
    sealed partial class RootRow
    {
        [Objective]
        double Cost(Point x) => x[0] * x[0];

        [Constraint]
        bool Row(Point x) => Math.Sqrt(x[0] + x[1]) <= 1;
    }

    [Qep(2)]
    sealed partial class Pairs((int First, int Second)[] pairs)
    {
        [Objective]
        double Cost(Point x)
        {
            double sum = 0;
            foreach ((int first, int second) in pairs)
                sum += x[first] * x[second];
            return sum;
        }
    }

    [Qep(nameof(Size))]
    sealed partial class Product(int size)
    {
        int Size => size;

        [Objective]
        double Volume(Point x)
        {
            double product = 1;
            foreach (double value in x)
                product *= value;
            return product;
        }
    }
}
