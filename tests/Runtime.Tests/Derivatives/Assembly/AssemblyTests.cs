using CsCheck;
using QepGen.Derivatives;
using QepGen.Derivatives.Assembly;
using QepGen.Generated;

namespace QepGen.Tests.Derivatives.Assembly;

public class AssemblyTests
{
    [Theory]
    [InlineData(Role.Player)]
    [InlineData(Role.Bifunction)]
    [InlineData(Role.Objective)]
    [InlineData(Role.Operator)]
    public void Small_networks_have_exact_derivatives(Role goal) =>
        Gen.Select(Gen.Int, Gen.Int[1, 7])
            .Sample(
                (seed, variables) =>
                {
                    Compare(new(seed, goal, variables), Motion.Together);
                },
                seed: "0000000000a1",
                iter: 60,
                threads: 1
            );

    [Theory]
    [InlineData(Role.Player)]
    [InlineData(Role.Bifunction)]
    [InlineData(Role.Objective)]
    [InlineData(Role.Operator)]
    public void Large_networks_have_exact_derivatives_through_their_lifts(Role goal)
    {
        for (int seed = 0; seed < 6; seed++)
            Assert.True(Compare(new(seed, goal, 70), Motion.Together).Lifts > 0);
    }

    [Fact]
    public void Either_point_can_move_alone()
    {
        foreach (Motion motion in new[] { Motion.X, Motion.Y })
        {
            for (int seed = 0; seed < 10; seed++)
                Compare(new(seed, Role.Bifunction, seed == 0 ? 70 : 4), motion);
        }
    }

    // Evaluates twice, so that whatever is kept from the first data, point or weight would show.
    static ModelSystem Compare(RandomNetwork network, Motion motion)
    {
        var system = new ModelSystem(network.Model, motion);
        var random = new Random(1);
        int n = network.Variables,
            m = network.Rows.Length;
        double[] x = [],
            multipliers = [],
            gradients = new double[n];
        double weight = 0;
        for (int pass = 0; pass < 2; pass++)
        {
            network.Scale = 1 - pass / 4.0;
            Assert.Equal(pass == 0, system.Refresh());
            (x, multipliers, weight) = (Draw(n), Draw(m), random.NextDouble());
            Assert.True(system.Evaluate(x));
            system.CombineGradients(multipliers, gradients);
            system.CombineGradients(Draw(m), new double[n]);
            system.Differentiate(weight, multipliers);
        }

        double[][] matrix = Reduced.Matrix(system);
        for (int trial = 0; trial < 2 * n; trial++)
        {
            // The first direction is y_i, and the second a random one in which the matrix is applied.
            int i = trial % n;
            double[] step = Draw(n + m);
            Func<int, HyperDual> at = network.Evaluate(
                k => new(x[k], 0, motion.HasFlag(Motion.X) ? step[k] : 0),
                k => new(x[k], k == i ? 1 : 0, motion.HasFlag(Motion.Y) ? step[k] : 0)
            );
            HyperDual goal = at(network.Goals[network.Goal == Role.Operator ? i : network.Choosers[i]]),
                rows = default;
            (double field, double change) =
                network.Goal == Role.Operator ? (goal.Value, goal.Second) : (goal.First, goal.Mixed);
            for (int row = 0; row < m; row++)
            {
                HyperDual value = at(network.Rows[row]);
                if (network.OwnerOf(row) < 0 || network.OwnerOf(row) == network.Choosers[i])
                    rows += new HyperDual(multipliers[row], 0, step[n + row]) * value;
                Near(value.Value, system.RowValues[row]);
                Near(value.Second, Dot(matrix[n + row], step));
            }
            Near(field, system.Field[i]);
            Near(rows.First, gradients[i]);
            Near(weight * change + rows.Mixed, Dot(matrix[i], step));
        }
        return system;

        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
    }

    static double Dot(double[] a, double[] b) => a.Zip(b, (u, v) => u * v).Sum();

    static void Near(double expected, double actual) => Assert.Equal(expected, actual, 1e-9 * (1 + Math.Abs(expected)));
}
