namespace QepGen.Generator.Analyzers;

/// <summary>Numbers that look random, and are the same in every build.</summary>
internal static class Hash
{
    const int FractionBits = 52;

    /// <summary>The finaliser of SplitMix64.</summary>
    public static ulong Mix(ulong a, ulong b)
    {
        ulong z = unchecked(a * 0x9E3779B97F4A7C15 + b + 0x632BE59BD9B4E019);
        z = unchecked((z ^ z >> 30) * 0xBF58476D1CE4E5B9);
        z = unchecked((z ^ z >> 27) * 0x94D049BB133111EB);
        return z ^ z >> 31;
    }

    /// <summary>Adding 0 makes −0 hash as 0.</summary>
    public static ulong Mix(ulong a, double number) =>
        Mix(a, unchecked((ulong)BitConverter.DoubleToInt64Bits(number + 0.0)));

    public static ulong Of(string text)
    {
        ulong hash = 0;
        foreach (char letter in text)
            hash = Mix(hash, (ulong)letter);
        return hash;
    }

    /// <summary>Strictly between 0 and 1.</summary>
    public static double Uniform(ulong hash) => ((hash >> (64 - FractionBits)) + 0.5) / (1UL << FractionBits);
}
