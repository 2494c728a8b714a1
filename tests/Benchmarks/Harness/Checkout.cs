using System.Reflection;

namespace QepGen.Benchmarks.Harness;

/// <summary>Paths that the project file recorded.</summary>
internal static class Checkout
{
    public static string Generator => Path.GetFullPath(Recorded("Generator"));

    public static string Source(string path) => Path.Combine(Recorded("Sources"), path);

    static string Recorded(string key) =>
        Assembly
            .GetExecutingAssembly()
            .GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == key)
            .Value!;
}
