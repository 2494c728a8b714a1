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
                    Compare(new(seed, goal, variables), Independents.Together);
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
    public void Large_networks_have_exact_derivatives_through_their_auxiliary_unknowns(Role goal)
    {
        for (int seed = 0; seed < 6; seed++)
            Assert.True(Compare(new(seed, goal, 70), Independents.Together).Lifts > 0);
    }

    [Fact]
    public void Either_point_can_move_alone()
    {
        foreach (Independents independents in new[] { Independents.X, Independents.Y })
        {
            for (int seed = 0; seed < 10; seed++)
                Compare(new(seed, Role.Bifunction, seed == 0 ? 70 : 4), independents);
        }
    }

    // It evaluates twice, so that whatever is kept from the first data, point or weight would show.
    static ModelSystem Compare(RandomNetwork network, Independents independents)
    {
        var system = new ModelSystem(network.Model, independents);
        var random = new Random(1);
        Assert.True(system.Refresh());
        Evaluate(system, random);

        network.Scale = 0.75;
        Assert.False(system.Refresh());
        Sample sample = Evaluate(system, random);
        double[][] matrix = Reduced.Matrix(system);
        for (int trial = 0; trial < 2 * network.Variables; trial++)
        {
            int variable = trial % network.Variables;
            double[] direction = Draw(random, system.Variables + system.Rows);
            Expected expected = Differentiate(network, independents, sample, variable, direction);
            Near(expected.Field, system.Field[variable]);
            Near(expected.Gradients, sample.Gradients[variable]);
            Near(expected.ResidualChange, Dot(matrix[variable], direction));
            for (int row = 0; row < system.Rows; row++)
            {
                Near(expected.Rows[row].Value, system.RowValues[row]);
                Near(expected.Rows[row].Second, Dot(matrix[system.Variables + row], direction));
            }
        }
        return system;
    }

    static Sample Evaluate(ModelSystem system, Random random)
    {
        double[] x = Draw(random, system.Variables);
        double[] multipliers = Draw(random, system.Rows);
        double weight = random.NextDouble();
        double[] gradients = new double[system.Variables];
        Assert.True(system.Evaluate(x));
        system.CombineGradients(multipliers, gradients);

        // The matrix must take its own multipliers, and not those of the last call.
        system.CombineGradients(Draw(random, system.Rows), new double[system.Variables]);
        system.Differentiate(weight, multipliers);
        return new(x, multipliers, weight, gradients);
    }

    /// <summary>By hyper-dual numbers, whose first direction is one variable of y, and whose second is the one given.</summary>
    static Expected Differentiate(
        RandomNetwork network,
        Independents independents,
        Sample sample,
        int variable,
        double[] direction
    )
    {
        Func<int, HyperDual> valueOf = network.Evaluate(
            x: k => new(sample.X[k], 0, independents.HasFlag(Independents.X) ? direction[k] : 0),
            y: k => new(sample.X[k], k == variable ? 1 : 0, independents.HasFlag(Independents.Y) ? direction[k] : 0)
        );
        int player = network.Owners[variable];
        HyperDual[] rows = [.. network.Rows.Select(valueOf)];
        HyperDual weightedRows = default;
        for (int row = 0; row < rows.Length; row++)
        {
            var multiplier = new HyperDual(sample.Multipliers[row], 0, direction[network.Variables + row]);
            if (network.Binds(row, player))
                weightedRows += multiplier * rows[row];
        }

        bool isOperator = network.Goal == Role.Operator;
        HyperDual goal = valueOf(network.Goals[isOperator ? variable : player]);
        double field = isOperator ? goal.Value : goal.First;
        double fieldChange = isOperator ? goal.Second : goal.Mixed;
        return new(field, weightedRows.First, sample.Weight * fieldChange + weightedRows.Mixed, rows);
    }

    static double[] Draw(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];

    static double Dot(double[] a, double[] b) => a.Zip(b, (u, v) => u * v).Sum();

    static void Near(double expected, double actual) => Assert.Equal(expected, actual, 1e-9 * (1 + Math.Abs(expected)));

    /// <summary>Where the system was evaluated, and the Gλ that it gave.</summary>
    sealed record Sample(double[] X, double[] Multipliers, double Weight, double[] Gradients);

    /// <summary>One variable's entries of F, of Gλ and of dr, and all the rows.</summary>
    sealed record Expected(double Field, double Gradients, double ResidualChange, HyperDual[] Rows);
}
