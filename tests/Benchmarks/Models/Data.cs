namespace QepGen.Benchmarks.Models;

/// <summary>Irregular data that C can reproduce.</summary>
internal static class Data
{
    /// <summary>The fractional part of (i + 1)√prime, which fills the range evenly, stretched from low to high.</summary>
    public static double Spread(int i, int prime, double low, double high) =>
        low + (high - low) * ((i + 1) * Math.Sqrt(prime) % 1);

    public static double[] Column(int count, int prime, double low, double high) =>
        [.. Enumerable.Range(0, count).Select(i => Spread(i, prime, low, high))];
}
