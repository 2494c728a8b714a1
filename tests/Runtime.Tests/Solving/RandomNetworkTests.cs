using QepGen.Solving;

namespace QepGen.Tests.Solving;

/// <summary>No order keeps the factors of a random network sparse, so its Newton systems are solved by iteration.</summary>
public sealed partial class RandomNetworkTests
{
    [Fact]
    public void A_large_network_gets_the_fixed_point_of_its_best_responses()
    {
        var game = new Peers(20_000, 0.1);
        Solver solver = game.CreateSolver();

        // The responses contract by at least 0.4.
        double[] x = new double[game.Count];
        for (int round = 0; round < 30; round++)
            x = [.. x.Select((_, i) => Math.Clamp(game.Wish(x, i), 0, game.Room(x, i)))];
        Solution solution = solver.Solve();
        Expect.Solved(solution, x);
        Assert.IsType<GmresNewtonMatrix>(Assert.IsType<DeferredNewtonMatrix>(solver.Refresh().Matrix).Chosen);
        Expect.SameBits(solution, solver.Solve());
        Expect.NoAllocation(() => solver.Solve(into: solution));
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(30)]
    public void The_step_solves_the_system_whether_or_not_the_iteration_converges(double influence)
    {
        Solver solver = new Peers(2500, influence).CreateSolver();
        Engine engine = solver.Refresh();
        int size = engine.Jacobian.Size;
        var random = new Random(1);
        double[] right = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble())];
        double[] diagonal = [.. right.Select(value => 0.1 + value)];
        double[] product = new double[size];
        bool[] free = [.. right.Select((_, i) => i % 7 != 0)];
        solver.System.Evaluate(right);
        engine.Jacobian.Update(1, right.AsSpan(size / 2));

        double[] step = [.. right];
        Assert.True(Assert.IsType<GmresNewtonMatrix>(engine.Matrix).Factor(diagonal, free));
        engine.Matrix.Solve(step);
        engine.Jacobian.Multiply(step, product);
        for (int i = 0; i < size; i++)
            Assert.Equal(free[i] ? right[i] : 0, free[i] ? product[i] + diagonal[i] * step[i] : step[i], 1e-8);
    }

    [Qep(nameof(Count), Lower = 0)]
    sealed partial class Peers(int count, double influence)
    {
        readonly int[] friends = new Random(1).GetItems<int>([.. Enumerable.Range(0, count)], 5 * count);

        public int Count => count;

        public double Wish(ReadOnlySpan<double> x, int i)
        {
            double wish = 1 + 2 * Math.Sin(i);
            for (int k = 1; k < 5; k++)
                wish -= influence * x[friends[5 * i + k]];
            return wish;
        }

        public double Room(ReadOnlySpan<double> x, int i) => 1 + 0.3 * Math.Sin(x[friends[5 * i]]);

        [Operator]
        double Regret(ReadOnlySpan<double> x, int i) => x[i] - Wish(x, i);

        [Constraint(nameof(Count))]
        bool Fits(ReadOnlySpan<double> x, ReadOnlySpan<double> y, int i) => y[i] <= Room(x, i);
    }
}
