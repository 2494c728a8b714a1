using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;

namespace QepGen.Generator.Tests.Errors;

/// <summary>Here the twin of a mistake is the exact text that the fix must give.</summary>
public class CodeFixTests
{
    const string Goal = "[Objective] double F(Point x) => x[0];";
    const string Sum = "double Sum(Point x) { double s = 0; foreach (double q in x) s += q; return s; }";

    static readonly CodeFixProvider[] Providers =
    [
        .. Assembly
            .Load("QepGen.CodeFixes")
            .GetTypes()
            .Where(type => type.IsDefined(typeof(ExportCodeFixProviderAttribute)))
            .Select(type => (CodeFixProvider)Activator.CreateInstance(type)),
    ];

    [Theory]
    [InlineData($"[Qep(1)] public sealed ‹¦partial ›class M {{ {Goal} }}")]
    [InlineData(
        """
            record Two(double A, double B);
            [Qep]
            partial class M
            {
            ‹¦    [Variables] static Two Start() => new(0, 0);

            ›    [Objective] double F(Two x) => x.A;
            }
            """
    )]
    [InlineData(
        "class T(‹¦[NotVariable] ›double rate = 1) { public double A { get; set; } public double Cost => rate * A; } [Qep] partial class M { [Objective] double F(T x) => x.A; }"
    )]
    [InlineData(
        "record struct T(double A); [Qep] partial class M { [Objective] double F(T x) => x.A; [Bounds] void B(‹T lower, T¦ref T lower, ref T› upper) { } }"
    )]
    [InlineData($"static ‹¦partial ›class Outer {{ [Qep(1)] partial class M {{ {Goal} }} }}")]
    [InlineData($"[Qep(1)]\n‹¦partial ›record class M {{ {Goal} }}")]
    [InlineData(
        "[QepGen.Qep(1)] partial class M { int Smooth => 1; [Objective] double F(Point x) => ‹Math.Abs(x[0])¦QepGen.Smooth.Abs(x[0], width: 1e-3)›; }"
    )]
    [InlineData(
        """
            [Qep(1)]
            partial class M
            {
                [Bifunction]
                static double F(Point x, Point y)‹¦ => FUnshifted(x, y) - FUnshifted(x, x);

                static double FUnshifted(Point x, Point y)›
                {
                    double cost = y[0] * y[0];
                    return cost + x[0];
                }
            }
            """
    )]
    [InlineData(
        """
            [Qep(100)]
            partial class M
            {
                /// <summary>The market's output.</summary>
                ‹¦[Aggregate]
                ›static double Total(Point x)
                {
                    double total = 0;
                    foreach (double q in x) total += q;
                    return total;
                }

                [Players(100)] double Cost(Point x, int i) => x[i] * Total(x);
            }
            """
    )]
    [InlineData(
        """
            [Qep(100)]
            partial class M(double[] weights)
            {
                [Players(100)]
                double Cost(Point x, int i)
                {
                    double total = ‹0¦Total(x)›, own = x[i];
            ‹        // The whole market.
                    for (int j = 0; j < x.Length; j++)
                        total += weights[j] * x[j];
            ¦›        return own * total;
                }‹¦

                [Aggregate]
                double Total(Point x)
                {
                    double total = 0;
                    // The whole market.
                    for (int j = 0; j < x.Length; j++)
                        total += weights[j] * x[j];
                    return total;
                }›
            }
            """
    )]
    public async Task A_class_is_fixed(string source)
    {
        var marked = new Marked(source);
        Assert.Equal(marked.Right, Assert.Single(await FixedTexts(marked.Wrong)));
        Marked.AssertSilent(marked.Right);
    }

    [Theory]
    [InlineData($"{Goal} [Constraint] bool G(Point x) => x[1] <= 1 && (x[0] <‹¦=› 1);")]
    [InlineData($"{Goal} [Constraint] bool G(Point x) => 1 >‹¦=› x[0];")]
    [InlineData("[Objective] double F(Point x) => 1‹¦.0› / 2 * x[0];")]
    [InlineData("[Objective] double F(Point x) => Math.Pow(x[0], -1 / 3‹¦.0›);")]
    [InlineData("const int Days = 7; [Objective] double F(Point x) => 2 * Days / ‹¦(double)›(n + 1) * x[0];")]
    [InlineData("[Bifunction] double F(Point x, Point y) => y[0] * x[1]‹¦ - x[0] * x[1]›;")]
    [InlineData("[Bifunction] double F(Point p, Point q) { return q[0] + q[1]‹¦ - (p[0] + p[1])›; }")]
    [InlineData("[Bifunction] double F(Point x, Point y) => ‹¦(›a > 0 ? y[0] : y[1]‹¦) - (a > 0 ? x[0] : x[1])›;")]
    [InlineData("[Objective] double F(Point x) => 2 * ‹Math.Abs(x[0] - 1)¦Smooth.Abs(x[0] - 1, width: 1e-3)›;")]
    [InlineData("[Objective] double F(Point x) => Math.Exp(‹double.Max(0, x[0])¦Smooth.Max(0, x[0], width: 1e-3)›);")]
    [InlineData(
        "[Objective] double F(Point x) => ‹Math.Clamp(max: 2, min: 1, value: x[0])¦Smooth.Min(Smooth.Max(x[0], 1, width: 1e-3), 2, width: 1e-3)›;"
    )]
    [InlineData("[Objective] double F(Point x) => ‹x[0] > a ? x[0] : a¦Smooth.Max(x[0], a, width: 1e-3)›;")]
    [InlineData("[Objective] double F(Point x) => ‹(x[0] > a) ? a : x[0]¦Smooth.Min(x[0], a, width: 1e-3)›;")]
    [InlineData("[Objective] double F(Point x) => ‹x[0] < 0 ? -x[0] : x[0]¦Smooth.Abs(x[0], width: 1e-3)›;")]
    public Task A_member_is_fixed(string members) => A_class_is_fixed(Marked.Model(members));

    [Theory]
    [InlineData($"{Goal} [Constraint] bool G(Point x) => x[0] != 1;")]
    [InlineData($"{Goal} [Constraint] bool G(Point x) => x[0] < 1 || x[1] < 1;")]
    [InlineData($"{Goal} [Constraint] bool G(Point x) => n < 1;")]
    [InlineData("[Objective] double F(Point x) => x[0] > a ? x[1] : a;")]
    [InlineData("[Objective] double F(Point x) => Math.CopySign(1, x[0]);")]
    [InlineData(
        "[Objective] double F(Point x) => Size(x[0]); static T Size<T>(T v) where T : System.Numerics.INumber<T> => T.Abs(v);"
    )]
    [InlineData(
        "[Operator] double F(Point x, int i) { double s = 0; for (int j = 0; j < n; j++) if (j != i) s += x[j]; return s; }"
    )]
    [InlineData(
        "[Operator] double F(Point x, int i) { double s = 0; s += a; foreach (double q in x) s += q; return s * x[i]; }"
    )]
    [InlineData($"{Sum} [Operator] double F(Point x, int i) => x[i] * Sum(x[1..]);")]
    public async Task No_fix_is_offered_where_the_change_is_not_mechanical(string members) =>
        Assert.Empty(await FixedTexts(Marked.Model(members, "Qep(nameof(n))")));

    /// <summary>The text after each fix that is offered for the source's one diagnostic.</summary>
    static async Task<List<string>> FixedTexts(string source)
    {
        CSharpCompilation input = Build.Project(source);
        Diagnostic diagnostic = Assert.Single(new Build(input).Diagnostics);
        using var workspace = new AdhocWorkspace();
        Document document = workspace
            .AddProject("user", LanguageNames.CSharp)
            .WithParseOptions(Build.Latest)
            .WithCompilationOptions(input.Options)
            .AddMetadataReferences(Build.References)
            .AddDocument("Usings.cs", input.SyntaxTrees[1].ToString())
            .Project.AddDocument("Model.cs", source);

        List<CodeAction> actions = [];
        var context = new CodeFixContext(document, diagnostic, (action, _) => actions.Add(action), default);
        foreach (
            CodeFixProvider provider in Providers.Where(known => known.FixableDiagnosticIds.Contains(diagnostic.Id))
        )
            await provider.RegisterCodeFixesAsync(context);

        List<string> results = [];
        foreach (CodeAction action in actions)
        {
            var change = (ApplyChangesOperation)Assert.Single(await action.GetOperationsAsync(default));
            results.Add((await change.ChangedSolution.GetDocument(document.Id).GetTextAsync()).ToString());
        }
        return results;
    }
}
