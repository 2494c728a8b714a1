using QepGen.Tests.Analysis;
using Point = System.ReadOnlySpan<double>;

namespace QepGen.Tests.Derivatives.Assembly;

public partial class RepeatedSumTests
{
    [Fact]
    public void A_total_that_each_player_adds_up_leaves_the_matrix_sparse()
    {
        // With n equal firms the first-order condition is 1 − (n + 1) q = 0.
        Solver solver = new Firms(300).CreateSolver();
        Assert.InRange(solver.System.Entries.Length, 1, 5 * 300);
        Near.Equal([.. Enumerable.Repeat(1 / 301.0, 300)], solver.Solved().X, 1e-9);
    }

    [Fact]
    public void A_weighted_stock_that_each_row_adds_up_leaves_the_matrix_sparse()
    {
        var tank = new Tank(400);
        Solver solver = tank.CreateSolver();
        Assert.InRange(solver.System.Entries.Length, 1, 25 * 400);
        Solution solution = solver.Solved();
        Near.Equal(tank.Flows(), solution.X);

        Array.Fill(tank.Retention, 0.5);
        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Resolve(solution);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Near.Equal(tank.Flows(), solution.X);
    }

    [Theory]
    [InlineData(40, false)]
    [InlineData(400, true)]
    public void Weights_that_were_equal_may_part(int periods, bool mayAllocate)
    {
        var tank = new Tank(periods);
        Solver solver = tank.CreateSolver();
        Solution solution = solver.Solved();
        tank.Retention[17] = 0.3;
        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Resolve(solution);
        Assert.True(mayAllocate || before == GC.GetAllocatedBytesForCurrentThread());
        Near.Equal(tank.Flows(), solution.X);
    }

    [Qep(nameof(Count))]
    sealed partial class Firms(int count)
    {
        int Count => count;

        [Players(nameof(Count), Maximize = true)]
        double Profit(Point x, int i)
        {
            double total = 0;
            foreach (double q in x)
                total += q;
            return x[i] * (1 - total);
        }
    }

    [Qep(nameof(Periods))]
    sealed partial class Tank(int periods)
    {
        /// <summary>By row.</summary>
        public double[] Retention { get; } = [.. Enumerable.Repeat(0.9, periods)];

        int Periods => periods;

        [Operator]
        double Pull(Point x, int t) => x[t];

        [Constraint(nameof(Periods))]
        bool Full(Point x, int t) => Stock(x, t) == 1;

        /// <summary>The rows are triangular, and fix the flows one after another.</summary>
        public double[] Flows()
        {
            double[] flows = new double[periods];
            for (int t = 0; t < periods; t++)
                flows[t] = (1 - Stock(flows, t)) / 0.25;
            return flows;
        }

        double Stock(Point x, int t)
        {
            double stock = 0;
            for (int q = 0; q <= t; q++)
                stock = Retention[t] * stock + 0.25 * x[q];
            return stock;
        }
    }
}
