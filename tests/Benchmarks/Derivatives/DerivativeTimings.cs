using BenchmarkDotNet.Attributes;

namespace QepGen.Benchmarks.Derivatives;

/// <summary>What BenchmarkDotNet runs.</summary>
public class DerivativeTimings
{
    Pair pair = null!;

    public static IEnumerable<string> Models => Pair.All.Keys;

    [ParamsSource(nameof(Models))]
    public string Model { get; set; } = "";

    [GlobalSetup]
    public void Create() => pair = Pair.All[Model]();

    [GlobalCleanup]
    public void Confirm() => pair.Confirm();

    [Benchmark]
    public void Reference() => pair.RunReference();

    [Benchmark]
    public void Kernels() => pair.RunKernels();

    [Benchmark]
    public void WholePath() => pair.RunWholePath();
}
