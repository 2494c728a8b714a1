namespace QepGen.Generator.Analyzers;

/// <summary>Numbers that look random, and are the same in every build.</summary>
internal static class Noise
{
    /// <summary>The finaliser of SplitMix64.</summary>
    public static ulong Mix(ulong a, ulong b)
    {
        ulong z = unchecked(a * 0x9E3779B97F4A7C15 + b + 0x632BE59BD9B4E019);
        z = unchecked((z ^ z >> 30) * 0xBF58476D1CE4E5B9);
        z = unchecked((z ^ z >> 27) * 0x94D049BB133111EB);
        return z ^ z >> 31;
    }

    public static ulong Mix(ulong a, double number) =>
        Mix(a, unchecked((ulong)BitConverter.DoubleToInt64Bits(number + 0.0)));

    public static ulong Of(string text) => text.Aggregate(0UL, (hash, letter) => Mix(hash, (ulong)letter));

    /// <summary>Between 0 and 1.</summary>
    public static double Share(ulong noise) => ((noise >> 12) + 0.5) / (1UL << 52);
}
