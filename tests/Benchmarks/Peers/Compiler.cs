namespace QepGen.Benchmarks.Peers;

internal static class Compiler
{
    /// <summary>Compiles Peers/<paramref name="name"/>.c into the folder, and returns the program's path.</summary>
    public static string Build(Folder folder, string name, string compiler, string[] flags, string advice)
    {
        string source = Checkout.Source($"Peers/{name}.c");
        string[] arguments = ["-O2", "-march=native", source, "-o", folder[name], .. flags, "-lm"];
        new Command(compiler, arguments) { Advice = advice }.Run();
        return folder[name];
    }
}
