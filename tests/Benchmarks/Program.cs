using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using QepGen.Benchmarks.Derivatives;
using QepGen.Benchmarks.Generation;
using QepGen.Benchmarks.Latency;
using QepGen.Benchmarks.Peers;
using QepGen.Benchmarks.Scaling;

(string Name, string Summary, Action Run)[] benchmarks =
[
    ("siconos", "small models beside Siconos Numerics", SiconosBenchmark.Run),
    ("petsc", "the obstacle problem beside PETSc", PetscBenchmark.Run),
    ("scaling", "time and memory at sizes a factor of ten apart", ScalingBenchmark.Run),
    ("verify", "Verify at two sizes", VerifyBenchmark.Run),
    ("latency", "the first call, a later solve and a warm Resolve", LatencyBenchmark.Run),
    ("batch", "100,000 small games on one thread and on two", BatchBenchmark.Run),
    ("derivatives", "generated derivatives beside ones that are written out", DerivativeBenchmark.Run),
    ("generation", "building a long formula", GenerationBenchmark.Run),
];
Dictionary<string, string[]> groups = new()
{
    ["peers"] = ["siconos", "petsc"],
    ["all"] = [.. benchmarks.Select(benchmark => benchmark.Name)],
};

if (args is [ScalingBenchmark.OneSize, string family, string size])
{
    ScalingBenchmark.MeasureOneSize(family, int.Parse(size, CultureInfo.InvariantCulture));
    return 0;
}

Console.OutputEncoding = new UTF8Encoding();
string[] names = [.. args.SelectMany(name => groups.GetValueOrDefault(name, [name]))];
if (names.Length == 0 || names.Except(groups["all"]).Any())
{
    Console.WriteLine("Usage: dotnet run -c Release --project tests/Benchmarks -- NAME...\n");
    foreach ((string name, string summary, _) in benchmarks)
        Console.WriteLine($"  {name, -12} {summary}");
    Console.WriteLine($"  {"peers", -12} siconos and petsc\n  {"all", -12} every one");
    return args is [] or ["--help"] ? 0 : 2;
}

// A process for each, so that none inherits the heap or the JIT's profile of another.
if (names.Length > 1)
{
    string[] failed = Array.FindAll(names, name => !Command.Self(name).Show());
    if (failed.Length == 0)
        return 0;
    Console.Error.WriteLine($"\nFailed: {string.Join(", ", failed)}");
    return 1;
}

Console.WriteLine(
    $"\n## {names[0]} ({RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}, {Environment.ProcessorCount} cores)"
);
try
{
    benchmarks.Single(benchmark => benchmark.Name == names[0]).Run();
    return 0;
}
catch (InvalidOperationException failure)
{
    Console.Error.WriteLine($"{names[0]} failed: {failure.Message}");
    return 1;
}
