namespace QepGen.Tests.Analysis;

static class Near
{
    /// <summary>Entry by entry, relative to the larger of 1 and the expected value. NaN is expected only where it is given.</summary>
    public static void Equal(double[] expected, double[] actual, double tolerance = 1e-7)
    {
        Assert.Equal(expected.Length, actual.Length);
        for (int i = 0; i < expected.Length; i++)
        {
            bool agrees = double.IsNaN(expected[i])
                ? double.IsNaN(actual[i])
                : Math.Abs(expected[i] - actual[i]) <= tolerance * Math.Max(1, Math.Abs(expected[i]));
            if (!agrees)
                Assert.Fail(FormattableString.Invariant($"Entry {i} is {actual[i]}, not {expected[i]}."));
        }
    }

    public static Solution Solved(this Solver solver, params double[] start)
    {
        Solution solution = solver.Solve(start);
        if (solution.Status != SolveStatus.Solved)
            Assert.Fail(solution.Message);
        return solution;
    }

    /// <summary>A solution that holds any point at all.</summary>
    public static Solution Holding(this Solver solver, params double[] point)
    {
        Solution solution = solver.Solve(point, cancellationToken: new(canceled: true));
        point.CopyTo(solution.X, 0);
        return solution;
    }
}
