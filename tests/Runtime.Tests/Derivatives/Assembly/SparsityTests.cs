using QepGen.Problems;
using QepGen.Tests.Analysis;

namespace QepGen.Tests.Derivatives.Assembly;

public class SparsityTests
{
    public static TheoryData<string> Kinds =>
        ["LogSumExp", "Softmax", "Variance", "Product", "RollOut", "Contest", "MovingMean", "Transport"];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Entries_and_memory_grow_in_proportion_to_the_size(string kind)
    {
        (long smallBytes, int smallEntries) = Measure(1_000);
        (long largeBytes, int largeEntries) = Measure(10_000);
        Assert.InRange(largeEntries, 1, 10.5 * smallEntries);
        Assert.InRange(largeBytes, 1, 15 * smallBytes);

        (long, int) Measure(int size)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Solver solver = WideModels.Create(kind, size);
            solver.Solved([.. Enumerable.Repeat(0.5, size)]);
            return (GC.GetAllocatedBytesForCurrentThread() - before, solver.System.Entries.Length);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    [InlineData("Repeating")]
    public void The_matrix_with_auxiliary_unknowns_is_the_derivative_of_the_residual(string kind)
    {
        KktSystem system = WideModels.Create(kind, 100).System;
        Assert.True(system.Lifts > 0);
        AssertMatchesCentralDifferences(system);
    }

    // At this size the programs are rolled into loops.
    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_matrix_of_a_long_family_is_the_derivative_of_the_residual(string kind) =>
        AssertMatchesCentralDifferences(WideModels.Create(kind, 400).System);

    static void AssertMatchesCentralDifferences(KktSystem system)
    {
        const double Step = 1e-6;
        var random = new Random(1);
        int size = system.Variables + system.Rows;
        double[] z = [.. Enumerable.Range(0, size).Select(_ => 0.5 + random.NextDouble())];
        double[] direction = [.. z.Select(_ => random.NextDouble())];
        double[] above = ResidualAt(Step);
        double[] below = ResidualAt(-Step);
        double[] differences = [.. above.Zip(below, (a, b) => (a - b) / (2 * Step))];

        Assert.True(system.Evaluate(z));
        system.Differentiate(1, z.AsSpan(system.Variables));
        double[] product = [.. Reduced.Matrix(system).Select(row => row.Zip(direction, (a, b) => a * b).Sum())];
        Near.Equal(differences, product, 1e-6);

        double[] ResidualAt(double length)
        {
            double[] moved = [.. z.Zip(direction, (entry, change) => entry + length * change)];
            double[] gradients = new double[system.Variables];
            Assert.True(system.Evaluate(moved));
            system.CombineGradients(moved.AsSpan(system.Variables), gradients);
            return [.. gradients.Zip(system.Field, (a, b) => a + b), .. system.RowValues];
        }
    }
}
