namespace QepGen.Tests.Solving;

static class Expect
{
    public static void Solved(Solution solution) =>
        Assert.True(solution.Status == SolveStatus.Solved, solution.ToString());

    public static void Solved(Solution solution, double[] x, double tolerance = 1e-7)
    {
        Solved(solution);
        Near(x, solution.X, tolerance);
    }

    public static void Ending(SolveStatus status, Solution solution, params string[] words)
    {
        Assert.True(solution.Status == status, solution.ToString());
        foreach (string word in words)
            Assert.Contains(word, solution.Message, StringComparison.Ordinal);
    }

    public static void Near(double[] expected, double[] actual, double tolerance)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int k = 0; k < expected.Length; k++)
            Assert.Equal(expected[k], actual[k], tolerance);
    }

    public static void SameBits(Solution expected, Solution actual)
    {
        static long[] Bits(Solution solution) =>
            [
                .. solution
                    .X.Concat(solution.Multipliers)
                    .Append(solution.Residual)
                    .Select(BitConverter.DoubleToInt64Bits),
            ];
        Assert.Equal(
            (expected.Status, expected.Iterations, expected.NewtonSteps),
            (actual.Status, actual.Iterations, actual.NewtonSteps)
        );
        Assert.Equal(Bits(expected), Bits(actual));
    }

    /// <summary>The runtime allocates now and then on a thread that it recompiles, so the least of a few runs counts.</summary>
    public static void NoAllocation(Action action)
    {
        long least = long.MaxValue;
        for (int run = 0; run < 4 && least > 0; run++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            action();
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }
        Assert.Equal(0, least);
    }
}
