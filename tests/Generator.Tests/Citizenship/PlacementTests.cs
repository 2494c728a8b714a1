using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace QepGen.Generator.Tests.Citizenship;

/// <summary>Wherever the class stands, and whatever it names its members, it compiles without a warning and solves.</summary>
public class PlacementTests
{
    const string Goal =
        "[Objective] double F(Point x) { double s = 0; for (int i = 0; i < x.Length; i++) s += (x[i] - Target) * (x[i] - Target); return s; }";
    const string Body = "{ double Target => 3; " + Goal + " }";

    [Theory]
    [InlineData("[Qep(1)] partial class M " + Body, "new M()")]
    [InlineData("[Qep(1)] public sealed partial record class M(int Year) " + Body, "new M(1)")]
    [InlineData("[Qep(1)] partial class M(double Target) { " + Goal + " }", "new M(3)")]
    [InlineData(
        "[Qep(1)] abstract partial class M { protected abstract double Target { get; } "
            + Goal
            + " } class D : M { protected override double Target => 3; }",
        "new D()"
    )]
    [InlineData("class B { protected double Target => 3; } [Qep(1)] partial class M : B { " + Goal + " }", "new M()")]
    [InlineData("class B; partial class O : B { [Qep(1)] internal partial class M " + Body + " }", "new O.M()")]
    [InlineData("readonly ref partial struct O { [Qep(1)] internal partial class M " + Body + " }", "new O.M()")]
    [InlineData(
        "partial record O { internal partial record struct P { [Qep(1)] internal partial class M " + Body + " } }",
        "new O.P.M()"
    )]
    [InlineData(
        "partial interface O<out T> { internal interface N; } static partial class S { [Qep(1)] internal partial class M "
            + Body
            + " }",
        "new S.M()"
    )]
    [InlineData(
        "partial class O<T> where T : class { [Qep(1)] internal partial class M<U> where U : struct { double Target => typeof(U) == typeof(int) && typeof(T) == typeof(string) ? 3 : 0; "
            + Goal
            + " } }",
        "new O<string>.M<int>()"
    )]
    [InlineData(
        "namespace My.System { class Math; class QepGen; [Qep(1)] partial class M " + Body + " }",
        "new My.System.M()"
    )]
    [InlineData("namespace @event { [Qep(1)] partial class @class " + Body + " }", "new @event.@class()")]
    [InlineData(
        "[Qep(1)] partial class Größe { double Target => 3; [Objective] double Δ(Point ξ) { double λ = ξ[0] - Target; return λ * λ; } }",
        "new Größe()"
    )]
    [InlineData(
        "[Qep(1)] partial class M { double Target => Options + t0 + t1 + @base + values + pattern + QepGenModel + Describe; readonly int Options = 1, t0 = 1, t1 = 0, @base = 1, values = 0, pattern = 0, QepGenModel = 0, Describe = 0; "
            + Goal
            + " }",
        "new M()"
    )]
    [InlineData(
        "[Qep(nameof(N))] partial class M(double x, double evaluation, int @int) { int N => @int; double Target => x + evaluation; "
            + Goal
            + " }",
        "new M(1, 2, 1)"
    )]
    [InlineData(
        "[Qep(1)] partial class M(double values, double at, double y, double scratch) { [Objective] double F(Point p) => Math.Pow(p[0] - values - at - y - scratch, 2); }",
        "new M(1, 2, 3, -3)"
    )]
    [InlineData(
        "[Qep(1)] partial class M { [Objective] static double @lock(Point @in) { double @double = @in[0] - 3, @this = @double * @double; return @this; } }",
        "new M()"
    )]
    [InlineData(
        "[Qep(1)] partial class M { double Target => 3; public int Solve(string name) => name.Length; " + Goal + " }",
        "new M()"
    )]
    [InlineData(
        "[Qep(1)] partial class M { [Objective] private partial double F(Point x); } partial class M { private partial double F(Point x) => Math.Pow(x[0] - 3, 2); }",
        "new M()"
    )]
    [InlineData(
        "using static System.Math; using Real = double; using Goal = QepGen.ObjectiveAttribute; [QepGen.QepAttribute(1)] partial class M { [Goal] Real F(Point x) => Pow(x[0] - Sqrt(9), 2); }",
        "new M()"
    )]
    [InlineData(
        "class B { public int Solve() => 0; public int CreateSolver(int k) => k; } [Qep(1)] partial class M : B "
            + Body,
        "new M()"
    )]
    [InlineData(
        "/// <summary>A model.</summary>\n[Qep(1), Obsolete] partial class M { [Obsolete] double Target => 3; "
            + Goal
            + " }\n#pragma warning disable CS0612\n",
        "new M()"
    )]
    public void Compiles_and_solves(string source, string instance) =>
        AssertSolves(Build.Of(source + Runner(instance)));

    [Fact]
    public void Classes_whose_names_differ_in_case_or_namespace_get_a_file_each()
    {
        var build = Build.Of(
            $"namespace A {{ [Qep(1)] partial class Game {Body} [Qep(1)] partial class game1 {Body} [Qep(1)] partial class Game1 {Body} [Qep(1)] partial class Game<T> {Body} }} namespace B {{ [Qep(1)] partial class Game {Body} }}"
                + Runner("new A.game1()")
        );
        Assert.Equal(5, build.Driver.GetRunResult().GeneratedTrees.Length);
        AssertSolves(build);
    }

    [Fact]
    public void Rows_follow_the_ordinal_order_of_files()
    {
        CSharpCompilation project = Build
            .Project("[Qep(1)] partial class M " + Body)
            .AddSyntaxTrees(Part("a.cs", 2), Part("B.cs", 1));
        var build = new Build(project);
        var probe = new Probe(build.Load(), "M");
        probe.At([0], [0, 0]);
        Assert.Single(build.Driver.GetRunResult().GeneratedTrees);
        Assert.Equal([-1, -2], probe.System.RowValues);

        static SyntaxTree Part(string path, int limit) =>
            CSharpSyntaxTree.ParseText(
                $"partial class M {{ [Constraint] bool Below{limit}(Point x) => x[0] <= {limit}; }}",
                Build.Latest,
                path
            );
    }

    [Theory]
    [InlineData(NullableContextOptions.Disable)]
    [InlineData(NullableContextOptions.Enable)]
    public void Strict_settings_draw_no_warning(NullableContextOptions nullable)
    {
        CSharpCompilation project = Build.Project("[Qep(1)] partial class M " + Body + Runner("new M()"));
        AssertSolves(
            new Build(
                project
                    .WithAssemblyName("2d-games")
                    .WithOptions(
                        project
                            .Options.WithNullableContextOptions(nullable)
                            .WithGeneralDiagnosticOption(ReportDiagnostic.Error)
                            .WithWarningLevel(9999)
                            .WithOverflowChecks(true)
                    )
            )
        );
    }

    [Theory]
    [InlineData(LanguageVersion.CSharp9, "")]
    [InlineData(LanguageVersion.CSharp8, "QEP113")]
    [InlineData(LanguageVersion.CSharp7_3, "QEP113")]
    public void An_old_language_works_or_gets_one_error(LanguageVersion version, string expected)
    {
        const string Source = """
            using System;
            using QepGen;
            [Qep(2)] partial class M
            {
                [Parameter] double shift = 3;
                [Objective] double F(ReadOnlySpan<double> x) { Span<int> k = stackalloc[] { 0, 1 }; var t = new double[2]; t[k[0]] = x[k[1]] - shift; return t[0] * t[0]; }
                public object Run() => Solve();
            }
            """;
        var build = new Build(
            Build
                .Project()
                .RemoveAllSyntaxTrees()
                .WithOptions(new(OutputKind.DynamicallyLinkedLibrary))
                .AddSyntaxTrees(CSharpSyntaxTree.ParseText(Source, new CSharpParseOptions(version)))
        );
        Assert.Equal(expected, string.Join(" ", build.Diagnostics.Select(found => found.Id)));
    }

    [Theory]
    [InlineData("sv-SE")]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void The_culture_changes_no_byte(string name)
    {
        const string Source = """
            [Qep(3, Lower = -1.5, Upper = 1e21)] partial class M
            {
                readonly long shift = -4;
                [Players(3)] double F(Point x, int I) { double Item = -2.5e-7 * x[I] * x[(I - -2) % 3]; return Item * Item + Math.Pow(x[I], -1.25) * (shift * -3L) * -0.5f; }
            }
            """;

        // The symbols are set here, since a machine may have no data on cultures.
        var culture = (CultureInfo)
            (
                CultureInfo.GetCultures(CultureTypes.AllCultures).FirstOrDefault(known => known.Name == name)
                ?? CultureInfo.InvariantCulture
            ).Clone();
        culture.NumberFormat.NegativeSign = "\u2212";
        culture.NumberFormat.NumberDecimalSeparator = ",";
        string expected = Build.Of(Source).Generated;
        CultureInfo.CurrentCulture = culture;
        Assert.Equal(expected, Build.Of(Source).Generated);
    }

    static string Runner(string instance) =>
        $" static class Runner {{ public static Solution Run() => {instance}.Solve(new double[] {{ 0 }}); }}";

    static void AssertSolves(Build build)
    {
        Assert.Empty(build.Diagnostics);
        var solution = (Solution)build.Load().GetType("Runner").GetMethod("Run").Invoke(null, null);
        Assert.Equal(SolveStatus.Solved, solution.Status);
        Assert.Equal(3, solution.X[0], 1e-7);
    }
}
