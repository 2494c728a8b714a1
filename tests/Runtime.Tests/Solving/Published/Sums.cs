namespace QepGen.Tests.Solving.Published;

static class Sums
{
    public static double Total(ReadOnlySpan<double> x)
    {
        double total = 0;
        foreach (double value in x)
            total += value;
        return total;
    }
}
