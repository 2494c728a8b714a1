namespace QepGen.Generator.Tests;

internal static class Soak
{
    /// <summary>How many seeds a random test tries; the variable QEPGEN_SEEDS asks for a longer run.</summary>
    public static int Seeds(int usual) =>
        int.TryParse(Environment.GetEnvironmentVariable("QEPGEN_SEEDS"), out int count) ? count : usual;
}
