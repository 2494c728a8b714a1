using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace QepGen.Benchmarks.Generation;

internal static partial class GenerationBenchmark
{
    public static void Run()
    {
        Table.Begin("Formula", "Generator", "Analyzer", "Whole build", "Emitted", "Methods run", "Of them MinOpts");
        foreach (int kilobytes in new[] { 1, 7, 70 })
            Measure(kilobytes);
    }

    static void Measure(int kilobytes)
    {
        using var project = new UserProject(Formula.Program(1000 * kilobytes));
        long began = Stopwatch.GetTimestamp();
        string log = project.Build(
            "-v:detailed",
            "-tl:off",
            "-p:ReportAnalyzer=true",
            "-p:EmitCompilerGeneratedFiles=true"
        );
        double build = Clock.Since(began);

        (double analyzer, double generator) = ReadSeconds(log);
        long emittedBytes = Directory
            .EnumerateFiles(project.Root, $"*{Formula.ClassName}*.g.cs", SearchOption.AllDirectories)
            .Sum(file => new FileInfo(file).Length);
        string[] methods = Compiled(project);
        int unoptimised = methods.Count(line => line.Contains("MinOpts", StringComparison.Ordinal));
        Table.Row(
            $"{kilobytes} KB",
            Table.Time(generator),
            Table.Time(analyzer),
            Table.Time(build),
            $"{emittedBytes / 1000} KB",
            $"{methods.Length}",
            $"{unoptimised}"
        );
        Check.That(unoptimised == 0, $"The JIT gave up optimising an emitted method:\n{string.Join('\n', methods)}");
    }

    /// <summary>The compiler reports on each assembly's analyzers, and then on its generators.</summary>
    static (double Analyzer, double Generator) ReadSeconds(string log)
    {
        MatchCollection reports = Reported().Matches(log);
        Check.That(reports.Count == 2, "The build's log does not give the times of QepGen's analyzer and generator.");
        return (Seconds(reports[0]), Seconds(reports[1]));

        static double Seconds(Match report) =>
            double.Parse(report.Groups[1].Value.Replace(',', '.'), CultureInfo.InvariantCulture);
    }

    /// <summary>The JIT's line for each emitted method that a solve runs. Without tiers it optimises all that it can.</summary>
    static string[] Compiled(UserProject project)
    {
        string file = Path.Combine(project.Root, "jit.txt");
        Command program = project.Program;
        program.Variables["DOTNET_TieredCompilation"] = "0";
        program.Variables["DOTNET_JitDisasmSummary"] = "1";
        program.Variables["DOTNET_JitStdOutFile"] = file;
        double error = program.Numbers()[0][0];
        Check.That(error <= Kkt.Tolerance, $"The formula's minimum was missed by {error}.");

        string[] methods =
        [
            .. File.ReadLines(file)
                .Where(line => line.Contains($"compiled {Formula.ClassName}", StringComparison.Ordinal)),
        ];
        Check.That(methods.Length > 0, "The JIT listed none of the emitted methods.");
        return methods;
    }

    [GeneratedRegex(@"(\d+[.,]\d+) +<?\d+ +QepGen\.Generator, Version")]
    private static partial Regex Reported();
}
