using Microsoft.CodeAnalysis.CSharp;
using QepGen.Generator.Analyzers;
using QepGen.Generator.Tests.Errors;

namespace QepGen.Generator.Tests.Analyzers;

/// <summary>The checks end on models that they could not finish, and claim nothing that they have not found.</summary>
public class StepBudgetTests
{
    [Theory]
    [InlineData(
        "[Bifunction] double F(Point x, Point y) { double s = 0; for (int i = 0; i < x.Length; i++) for (int j = 0; j < x.Length; j++) s += x[j] * (y[i] - x[i]); return s; }",
        ""
    )]
    [InlineData(
        "[Bifunction] double F(Point x, Point y) { double s = 0; while (n > 0) s += y[0] - x[0]; return s; }",
        ""
    )]
    [InlineData(
        "[Objective] double F(Point x) => x[0]; [Constraint(1000000)] void G(Point x, Point y, Span<double> g) { for (int k = 0; k < g.Length; k++) g[k] = y[k] - x[k]; }",
        ""
    )]
    [InlineData(
        "[Objective] double F(Point x) { double t = x[0]; foreach (double q in x) foreach (double r in x) t += Math.Pow(Math.Max(0, q - r), 2); return t + Math.Abs(x[1]); }",
        "QEP301"
    )]
    public void A_huge_model_is_checked_as_far_as_the_steps_go(string members, string expected) =>
        Assert.Equal(
            expected,
            string.Concat(DriverOf(Marked.Model(members, "Qep(1000000)"), default).Run().Select(found => found.Id))
        );

    [Fact]
    public void A_kink_is_found_after_many_smooth_forms()
    {
        string penalties = string.Concat(Enumerable.Range(0, 150).Select(k => $"Square(Math.Max(0, x[{k}] - 1)) + "));
        string model = Marked.Model(
            $"static double Square(double v) => v * v; [Objective] double F(Point x) => {penalties}Math.Abs(x[0]);",
            "Qep(200)"
        );
        Assert.Equal("Math.Abs(x[0])", Build.Underlined(Assert.Single(DriverOf(model, default).Run())));
    }

    [Fact]
    public void The_checks_can_be_cancelled()
    {
        using var cancellation = new CancellationTokenSource();
        WarningDriver driver = DriverOf(
            Marked.Model("[Objective] double F(Point x) => Math.Abs(x[0]);"),
            cancellation.Token
        );
        cancellation.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(driver.Run);
    }

    static WarningDriver DriverOf(string source, CancellationToken cancellation)
    {
        CSharpCompilation project = Build.Project(source);
        var analysis = ModelAnalysis.Of(project, project.GetTypeByMetadataName("M"), cancellation);
        Assert.NotNull(analysis.Model);
        return new(analysis.Declared, analysis.Methods, analysis.Source);
    }
}
