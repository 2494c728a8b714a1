using QepGen.Generated;
using QepGen.Tests.Derivatives.Assembly;

namespace QepGen.Tests.Derivatives;

public partial class BranchTests
{
    [Fact]
    public void A_smooth_model_has_no_branches_though_its_data_has() =>
        Assert.False(new SmoothModel(2).CreateSolver().System.HasBranches);

    [Fact]
    public void A_kink_beside_a_curved_term_is_a_branch() => Assert.True(new Kink().CreateSolver().System.HasBranches);

    [Fact]
    public void A_jump_between_equal_slopes_is_a_branch() => Assert.True(new Jump().CreateSolver().System.HasBranches);

    [Fact]
    public void A_maximum_inside_a_loop_of_an_aggregate_is_a_branch() =>
        Assert.True(new PositiveParts().CreateSolver().System.HasBranches);

    [Fact]
    public void Code_that_does_not_say_may_branch() =>
        Assert.True(new RandomNetwork(1, Role.Objective, 3).Model.CreateSolver().System.HasBranches);

    [Qep(2, Lower = 0)]
    sealed partial class SmoothModel(double weight)
    {
        [Objective]
        double Cost(ReadOnlySpan<double> x) => Math.Max(weight, 1) * Math.Exp(x[0]) + (weight > 0 ? x[1] * x[1] : x[1]);

        [Constraint]
        bool Budget(ReadOnlySpan<double> x) => x[0] + x[1] >= 1;
    }

    [Qep(1)]
    sealed partial class Kink
    {
        [Objective]
        double Cost(ReadOnlySpan<double> x) => x[0] * x[0] + Math.Abs(x[0]);
    }

    [Qep(1, Lower = 0)]
    sealed partial class Jump
    {
        [Objective]
        double Cost(ReadOnlySpan<double> x) => x[0] + (x[0] > 0 ? 1 : 0);
    }

    [Qep(30)]
    sealed partial class PositiveParts
    {
        [Aggregate]
        double Total(ReadOnlySpan<double> x)
        {
            double total = 0;
            foreach (double value in x)
                total += Math.Max(value, 0);
            return total;
        }

        [Objective]
        double Cost(ReadOnlySpan<double> x) => Total(x) * Total(x);
    }
}
