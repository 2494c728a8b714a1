using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace QepGen.Generator.Tests.Citizenship;

public class CachingTests
{
    static readonly string[] Files =
    [
        """
            [Qep(2)] partial class M
            {
                [Parameter] double tax = 1;
                [Objective] double F(Point x) => Helpers.Cost(x[0]) + Helpers.Scale * x[1] * x[1] + Helpers.Demand() * tax * x[0];
                int Unrelated() => 1;
            }
            """,
        """
            static class Helpers
            {
                public const double Scale = 2;
                public static double Cost(double q) => q * q;
                public static double Demand() => 5;
            }
            """,
        "class Elsewhere { int Count => 7; }",
    ];

    [Theory]
    [InlineData(2, "7", "8", false)]
    [InlineData(0, "=> 1;", "=> 100;", false)]
    [InlineData(0, "[Qep(2)]", "// A comment.\n\n[Qep(2)]", false)]
    [InlineData(1, "=> 5", "=> 6", false)]
    [InlineData(1, "q * q", "q * q * q", true)]
    [InlineData(1, "Scale = 2", "Scale = 3", true)]
    [InlineData(0, "[Qep(2)]", "[Qep(2, Lower = 0)]", true)]
    [InlineData(0, "[Objective]", "[Objective(Maximize = true)]", true)]
    [InlineData(0, "[Parameter] ", "", true)]
    [InlineData(1, "q * q", "Math.Floor(q)", true)]
    public void Only_an_edit_that_matters_regenerates(int file, string before, string after, bool matters)
    {
        CSharpCompilation project = Build.Project(Files);
        var first = new Build(project);
        CSharpCompilation edited = project.ReplaceSyntaxTree(
            project.SyntaxTrees[file],
            CSharpSyntaxTree.ParseText(
                Files[file].Replace(before, after, StringComparison.Ordinal),
                Build.Latest,
                project.SyntaxTrees[file].FilePath
            )
        );
        GeneratorDriverRunResult second = first.Driver.RunGenerators(edited).GetRunResult();

        IEnumerable<IncrementalStepRunReason> reasons = second
            .Results[0]
            .TrackedOutputSteps.SelectMany(named => named.Value)
            .SelectMany(step => step.Outputs)
            .Select(output => output.Reason);
        Assert.Equal(matters, reasons.Any(reason => reason != IncrementalStepRunReason.Cached));
        Assert.Equal(matters, first.Generated != string.Concat(second.GeneratedTrees));
        Assert.Equal(new Build(edited).Generated, string.Concat(second.GeneratedTrees));
    }

    [Fact]
    public void Reading_honours_cancellation()
    {
        CSharpCompilation project = Build.Project(Files);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            ModelAnalysis.Of(project, project.GetTypeByMetadataName("M"), new CancellationToken(canceled: true))
        );
    }

    [Fact]
    public void Differentiating_honours_cancellation()
    {
        CSharpCompilation project = Build.Project(Files);
        var analysis = ModelAnalysis.Of(project, project.GetTypeByMetadataName("M"), default);
        Assert.ThrowsAny<OperationCanceledException>(() =>
            Emit.ModelEmitter.Emit(new(analysis.Placement, analysis.Model), new CancellationToken(canceled: true))
        );
    }
}
