using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace QepGen.Benchmarks.Derivatives;

internal static class DerivativeBenchmark
{
    /// <summary>A slow spell of a shared machine can outlast one case, so each is run again later.</summary>
    const int Passes = 3;

    public static void Run()
    {
        // A disagreement is reported here, in plain words, rather than in BenchmarkDotNet's log.
        foreach (Func<Pair> create in Pair.All.Values)
            create();
        BenchmarkReport[] reports = [.. Enumerable.Range(0, Passes).SelectMany(_ => Pass())];

        Table.Begin("Model", "Reference", "Kernels", "Ratio", "Whole path", "Ratio");
        foreach (string model in Pair.All.Keys)
        {
            double reference = BestSeconds(reports, model, nameof(DerivativeTimings.Reference));
            double kernels = BestSeconds(reports, model, nameof(DerivativeTimings.Kernels));
            double whole = BestSeconds(reports, model, nameof(DerivativeTimings.WholePath));
            Table.Row(
                model,
                Table.Time(reference),
                Table.Time(kernels),
                Table.Rounded(kernels / reference),
                Table.Time(whole),
                Table.Rounded(whole / reference)
            );
        }
    }

    static double BestSeconds(BenchmarkReport[] reports, string model, string method)
    {
        IEnumerable<double> nanoseconds =
            from report in reports
            where report.BenchmarkCase.Descriptor.WorkloadMethod.Name == method
            where model.Equals(report.BenchmarkCase.Parameters[nameof(DerivativeTimings.Model)])
            select report.ResultStatistics!.Min;
        return 1e-9 * nanoseconds.Min();
    }

    static BenchmarkReport[] Pass()
    {
        using var folder = new Folder();
        var log = new AccumulationLogger();

        // An empty call is not subtracted: it costs both sides the same, and its noise would pass into a minimum.
        Job job = Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithEvaluateOverhead(false)
            .WithIterationTime(TimeInterval.FromMilliseconds(20))
            .WithWarmupCount(20)
            .WithIterationCount(30);
        ManualConfig config = ManualConfig
            .CreateEmpty()
            .AddJob(job)
            .AddLogger(log)
            .AddColumnProvider(DefaultColumnProviders.Instance)
            .WithArtifactsPath(folder.Root);
        Summary summary = BenchmarkRunner.Run<DerivativeTimings>(config);
        Check.That(
            summary.Reports.Length > 0 && summary.Reports.All(report => report.Success),
            $"BenchmarkDotNet failed:\n{log.GetLog()}"
        );
        return [.. summary.Reports];
    }
}
