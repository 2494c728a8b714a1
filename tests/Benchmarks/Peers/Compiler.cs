namespace QepGen.Benchmarks.Peers;

internal static class Compiler
{
    /// <summary>Compiles Peers/<paramref name="name"/>.c into the folder, and returns the program's path.</summary>
    public static string Build(Folder folder, string name, string compiler, string[] flags, string advice)
    {
        new Command(
            compiler,
            ["-O2", "-march=native", Checkout.Source($"Peers/{name}.c"), "-o", folder[name], .. flags, "-lm"]
        )
        {
            Advice = advice,
        }.Run();
        return folder[name];
    }
}
