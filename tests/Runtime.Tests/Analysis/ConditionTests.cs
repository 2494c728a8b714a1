namespace QepGen.Tests.Analysis;

/// <summary>Two firms take a price as given. Each would supply as much as the price, but together they may supply only that.</summary>
public partial class ConditionTests
{
    [Fact]
    public void The_point_that_clears_the_market_is_confirmed()
    {
        Solver solver = new Market().CreateSolver();
        Solution cleared = solver.Solved();
        Near.Equal([3, 3, 6], cleared.X);
        Assert.True(solver.Verify(cleared).IsEquilibrium);
        Assert.Equal(Verdict.Holds, solver.Diagnose(cleared).Kkt.Verdict);
    }

    [Fact]
    public void A_constraint_that_reads_the_price_does_not_hold_the_market_back()
    {
        // No firm can gain, and a lower price would violate the quota. But 7 are supplied where 5 are wanted.
        Solver solver = new Market().CreateSolver();
        Solution glut = solver.Holding(3.5, 3.5, 7);
        Verification verdict = solver.Verify(glut);
        Assert.False(verdict.IsEquilibrium);
        Near.Equal([0, 0, 14], verdict.Gains);
        Assert.Contains("the condition Clears is off by 2 where Price is 7", verdict.Message);
        Assert.Contains("Clears in Price", solver.Diagnose(glut).Kkt.Reason);
    }

    [Fact]
    public void A_firm_replies_to_the_price_as_it_is()
    {
        // At the price 8 the market clears, and either firm can add 4 before the quota binds.
        Solver solver = new Market().CreateSolver();
        Verification verdict = solver.Verify(solver.Holding(1, 3, 8));
        Near.Equal([20, 12, 0], verdict.Gains);
        Assert.Contains("it takes North from 1 to 5", verdict.Message);
    }

    [Fact]
    public void Among_conditions_alone_the_one_that_fails_is_named()
    {
        Solver solver = new Competition().CreateSolver();
        Assert.True(solver.Verify(solver.Holding(4, 4, 4)).IsEquilibrium);
        Assert.Contains("Clears is off by 3 where Price is 5", solver.Verify(solver.Holding(5, 5, 5)).Message);
    }

    internal record struct State(double North, double South, double Price);

    [Qep(Lower = 0)]
    sealed partial class Market
    {
        [Player(nameof(State.North), Maximize = true)]
        double NorthProfit(State x) => x.Price * x.North - x.North * x.North / 2;

        [Player(nameof(State.South), Maximize = true)]
        double SouthProfit(State x) => x.Price * x.South - x.South * x.South / 2;

        [Condition(nameof(State.Price))]
        bool Clears(State x) => x.North + x.South >= 12 - x.Price;

        [Constraint]
        bool Quota(State x) => x.North + x.South <= x.Price;
    }

    [Qep(Lower = 0)]
    sealed partial class Competition
    {
        [Condition(nameof(State.North))]
        bool NorthBreaksEven(State x) => x.North >= x.Price;

        [Condition(nameof(State.South))]
        bool SouthBreaksEven(State x) => x.South >= x.Price;

        [Condition(nameof(State.Price))]
        bool Clears(State x) => x.North + x.South >= 12 - x.Price;
    }
}
