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
    public void The_lifted_matrix_is_the_derivative_of_the_residue(string kind)
    {
        const double Step = 1e-6;
        KktSystem system = WideModels.Create(kind, 100).System;
        Assert.True(system.Lifts > 0);
        var random = new Random(1);
        int variables = system.Variables,
            size = variables + system.Rows;
        double[] z = [.. Enumerable.Range(0, size).Select(_ => 0.5 + random.NextDouble())],
            direction = [.. z.Select(_ => random.NextDouble())];
        double[] above = Residue(Step),
            below = Residue(-Step);
        Residue(0);
        system.Differentiate(1, z.AsSpan(variables));
        Near.Equal(
            [.. above.Zip(below, (a, b) => (a - b) / (2 * Step))],
            [.. Reduced.Matrix(system).Select(row => row.Zip(direction, (a, b) => a * b).Sum())],
            1e-6
        );

        double[] Residue(double length)
        {
            double[] moved = [.. z.Zip(direction, (entry, change) => entry + length * change)],
                sum = new double[variables];
            Assert.True(system.Evaluate(moved));
            system.CombineGradients(moved.AsSpan(variables), sum);
            return [.. sum.Zip(system.Field, (a, b) => a + b), .. system.RowValues];
        }
    }
}
