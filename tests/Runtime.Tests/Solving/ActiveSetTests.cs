using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Solving;

public sealed partial class ActiveSetTests
{
    // A step meets each row that it takes for active, also one whose multiplier it would make negative.
    [Fact]
    public void A_row_whose_multiplier_was_stopped_at_zero_is_released()
    {
        var ring = new Ring(5000);
        Solution solution = ring.Solve();
        Expect.Solved(solution);
        Assert.InRange(solution.NewtonSteps, 1, 7);
    }

    /// <summary>Each stock may grow with those of its neighbours.</summary>
    [Qep(nameof(Count), Lower = 0)]
    sealed partial class Ring(int count)
    {
        int Count => count;

        [Operator]
        double Slope(Point x, int i) => 1.3 * x[i] + 0.1 * Math.Pow(x[i], 3) - 0.3 * x[(i + 1) % count] - Demand(i);

        [Constraint(nameof(Count))]
        double Excess(Point x, Point y, int i) =>
            y[i] + 0.1 * y[i] * y[i] - Room(i) - 0.2 * (x[(i + count - 1) % count] + x[(i + 1) % count]);

        static double Demand(int i) => 1 + 5 * (i * Math.Sqrt(2) % 1);

        static double Room(int i) => 0.5 + i * Math.Sqrt(3) % 1;
    }
}
