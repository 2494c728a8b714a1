using System.Globalization;
using System.Text.RegularExpressions;

namespace QepGen.Benchmarks.Generation;

internal static partial class GenerationBenchmark
{
    public static void Run()
    {
        Table.Begin("Formula", "Generator", "Analyzer", "Whole build", "Emitted", "Methods run", "Of them MinOpts");
        foreach (int kilobytes in new[] { 1, 7, 70 })
        {
            using var project = new UserProject(Formula.Program(1000 * kilobytes));
            string log = "";
            double build = Clock.Once(() =>
                log = project.Build(
                    "-v:detailed",
                    "-tl:off",
                    "-p:ReportAnalyzer=true",
                    "-p:EmitCompilerGeneratedFiles=true"
                )
            );
            long emitted = Directory
                .EnumerateFiles(project.Root, $"*{Formula.ClassName}*.g.cs", SearchOption.AllDirectories)
                .Sum(file => new FileInfo(file).Length);

            // The compiler reports on each assembly's analyzers, and then on its generators.
            double[] seconds =
            [
                .. Reported()
                    .Matches(log)
                    .Select(match =>
                        double.Parse(match.Groups[1].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
                    ),
            ];
            Check.That(
                seconds.Length == 2,
                "The build's log does not give the times of QepGen's analyzer and generator."
            );

            string[] methods = Compiled(project);
            int unoptimised = methods.Count(line => line.Contains("MinOpts", StringComparison.Ordinal));
            Table.Row(
                $"{kilobytes} KB",
                Table.Time(seconds[1]),
                Table.Time(seconds[0]),
                Table.Time(build),
                $"{emitted / 1000} KB",
                $"{methods.Length}",
                $"{unoptimised}"
            );
            Check.That(
                unoptimised == 0,
                $"The JIT gave up optimising an emitted method:\n{string.Join('\n', methods)}"
            );
        }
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
