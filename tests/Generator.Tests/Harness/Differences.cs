namespace QepGen.Generator.Tests;

/// <summary>Derivatives of the user's own methods by central differences of order four.</summary>
internal static class Differences
{
    const double Step = 1.0 / 1024;

    public static double Partial(Func<double[], double> f, double[] at, int k)
    {
        return (8 * (Shifted(1) - Shifted(-1)) - (Shifted(2) - Shifted(-2))) / (12 * Step);

        double Shifted(int steps) => f([.. at.Select((value, j) => j == k ? value + steps * Step : value)]);
    }

    public static void Near(double expected, double actual, double tolerance, string what) =>
        Assert.True(
            Math.Abs(expected - actual) <= tolerance * (1 + Math.Abs(expected)),
            $"{what} is {actual}, not {expected}"
        );
}
