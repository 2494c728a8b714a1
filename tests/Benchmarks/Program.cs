using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using QepGen.Benchmarks.Derivatives;
using QepGen.Benchmarks.Generation;
using QepGen.Benchmarks.Latency;
using QepGen.Benchmarks.Peers;
using QepGen.Benchmarks.Scaling;

const int Succeeded = 0;
const int Failed = 1;
const int Misused = 2;

if (args is [ScalingBenchmark.OneSize, string family, string size])
{
    ScalingBenchmark.MeasureOneSize(family, ParseSize(size));
    return Succeeded;
}

string[] sizeArguments = [.. args.Where(IsSize)];
int[] sizes = [.. sizeArguments.Select(ParseSize)];
OrderedDictionary<string, (string Summary, Action Run)> benchmarks = new()
{
    ["siconos"] = ("small models beside Siconos Numerics", SiconosBenchmark.Run),
    ["petsc"] = ("the obstacle problem beside PETSc", PetscBenchmark.Run),
    ["optimizers"] = ("large minimisations beside Ipopt and Clarabel", () => OptimizerBenchmark.Run(sizes)),
    ["scaling"] = ("time and memory at sizes a factor of ten apart", ScalingBenchmark.Run),
    ["verify"] = ("Verify at two sizes", VerifyBenchmark.Run),
    ["latency"] = ("the first call, a later solve and a warm Resolve", LatencyBenchmark.Run),
    ["batch"] = ("100,000 small games on one thread and on two", BatchBenchmark.Run),
    ["threads"] = ("one solve with much fill on one thread and on two", () => ThreadsBenchmark.Run(sizes)),
    ["derivatives"] = ("generated derivatives beside ones that are written out", DerivativeBenchmark.Run),
    ["generation"] = ("building a long formula", GenerationBenchmark.Run),
};
Dictionary<string, string[]> groups = new()
{
    ["peers"] = ["siconos", "petsc", "optimizers"],
    ["all"] = [.. benchmarks.Keys],
};

Console.OutputEncoding = new UTF8Encoding();
string[] names = [.. args.Except(sizeArguments).SelectMany(name => groups.GetValueOrDefault(name, [name]))];
if (names.Length == 0 || !names.All(benchmarks.ContainsKey))
{
    PrintUsage();
    return args is [] or ["--help"] ? Succeeded : Misused;
}
return names is [string only] ? RunHere(only) : RunApart();

static bool IsSize(string argument) =>
    int.TryParse(argument, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= 10;

static int ParseSize(string argument) => int.Parse(argument, CultureInfo.InvariantCulture);

void PrintUsage()
{
    Console.WriteLine("Usage: dotnet run -c Release --project tests/Benchmarks -- NAME... [SIZE...]\n");
    foreach ((string name, (string summary, _)) in benchmarks)
        Console.WriteLine($"  {name, -12} {summary}");
    Console.WriteLine($"  {"peers", -12} {string.Join(", ", groups["peers"])}");
    Console.WriteLine($"  {"all", -12} every one");
    Console.WriteLine(
        "\nA SIZE is a number of variables, 10 or more. Sizes replace the usual ones of optimizers and threads."
    );
}

int RunHere(string name)
{
    string platform = $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}";
    Console.WriteLine($"\n## {name} ({platform}, {Environment.ProcessorCount} cores)");
    try
    {
        benchmarks[name].Run();
        return Succeeded;
    }
    catch (InvalidOperationException failure)
    {
        Console.Error.WriteLine($"{name} failed: {failure.Message}");
        return Failed;
    }
}

// Each gets a process, so that none inherits the heap or the JIT's profile of another.
int RunApart()
{
    string[] failed = Array.FindAll(names, name => !Command.Self([name, .. sizeArguments]).RunInConsole());
    if (failed.Length == 0)
        return Succeeded;
    Console.Error.WriteLine($"\nFailed: {string.Join(", ", failed)}");
    return Failed;
}
