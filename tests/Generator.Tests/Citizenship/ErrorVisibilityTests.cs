using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace QepGen.Generator.Tests.Citizenship;

/// <summary>A refused model is seen to be so, in the editor and in every kind of build.</summary>
public class ErrorVisibilityTests
{
    const string Model = """
        [Qep(1)] partial class M
        {
            [Objective] double F(Point x) => Near(x[0]) * x[0];
            double Near(double v) => 2 * Costs.Outer(v);
        }
        """;

    const string Helpers = """
        static class Costs
        {
            public static double Outer(double v) => Inner(v);
            static double Inner(double v) => Math.Floor(v);
        }
        """;

    [Fact]
    public void A_fault_in_another_class_is_reported_there_and_at_the_call() =>
        Assert.Equal(
            ["Costs.Outer(v)", "Math.Floor(v)"],
            Build.Of(Model, Helpers).Errors.Select(Build.Underlined).Order()
        );

    [Fact]
    public async Task The_editor_underlines_the_call_when_it_analyses_the_models_file_alone()
    {
        Compilation project = Build.Of(Model, Helpers).Output;
        SemanticModel file = project.GetSemanticModel(project.SyntaxTrees.First());
        Diagnostic error = Assert.Single(
            await project.WithAnalyzers([new QepAnalyzer()]).GetAnalyzerSemanticDiagnosticsAsync(file, null, default)
        );

        Assert.Equal(("QEP201", "Costs.Outer(v)"), (error.Id, Build.Underlined(error)));
        Assert.Contains(
            "line 4 of 'File1.cs': 'Math.Floor(v)' jumps",
            error.GetMessage(null),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("RunAnalyzers=false", true)]
    [InlineData("RunAnalyzersDuringBuild=false", true)]
    [InlineData("RunAnalyzers=true RunAnalyzersDuringBuild=false", false)]
    [InlineData("IsImplicitlyTriggeredBuild=true", true)]
    [InlineData("IsImplicitlyTriggeredBuild=true RunAnalyzers=true", true)]
    public void The_generator_reports_errors_where_the_build_may_skip_the_analyzer(string properties, bool reports)
    {
        CSharpGeneratorDriver driver = CSharpGeneratorDriver.Create(
            [new QepGenerator().AsSourceGenerator()],
            parseOptions: Build.Latest,
            optionsProvider: new Properties(properties)
        );
        GeneratorDriverRunResult result = driver.RunGenerators(Build.Project(Model, Helpers)).GetRunResult();
        Assert.Equal(reports ? ["QEP201", "QEP201"] : [], result.Diagnostics.Select(error => error.Id));
    }

    sealed class Properties(string settings) : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions { get; } = new Options(settings);

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => GlobalOptions;
    }

    sealed class Options(string settings) : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, out string value)
        {
            value = settings
                .Split(' ')
                .Select(setting => setting.Split('='))
                .FirstOrDefault(pair => key == "build_property." + pair[0])
                ?[1];
            return value is not null;
        }
    }
}
