namespace QepGen.Tests.Tape.Named;

static class Near
{
    public static void Equal(double[] expected, double[] actual) =>
        Assert.Equal(expected, actual, (a, b) => a == b || Math.Abs(a - b) <= 1e-6 * Math.Max(1, Math.Abs(a)));

    /// <summary>The bytes that the action allocates once it has run before.</summary>
    public static long Allocated(Action action)
    {
        action();
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
