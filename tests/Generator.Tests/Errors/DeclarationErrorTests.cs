using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace QepGen.Generator.Tests.Errors;

public class DeclarationErrorTests
{
    const string Goal = "[Objective] double F(Point x) => x[0];";
    const string Pair = "[Player(0, 1)] double A(Point x) => x[0]; [Player(2)] double B(Point x) => x[2];";
    const string Use = "class User { Solution Run() => new M().Solve(); }";

    [Theory]
    [InlineData("QEP101", $"[Qep(1)] ‹¦partial› class «M» {{ {Goal} }} {Use}", "Add 'partial' to 'M'")]
    [InlineData(
        "QEP101",
        $"‹¦partial› class «Outer» {{ [Qep(1)] partial class M {{ {Goal} }} }}",
        "Add 'partial' to 'Outer'"
    )]
    [InlineData(
        "QEP102",
        "[Qep(1)] ‹static¦› partial class «M» { [Objective] static double F(Point x) => x[0]; }",
        "Remove 'static'"
    )]
    [InlineData("QEP102", $"[Qep(1)] ‹file¦› partial class «M» {{ {Goal} }}", "Remove 'file'")]
    [InlineData(
        "QEP104",
        $"[Qep(1)] partial class «M» {{ ‹¦[Objective]› double F(Point x) => x[0]; }} {Use}",
        "[Objective]"
    )]
    [InlineData("QEP106", $"[Qep(«0¦1»)] partial class M {{ {Goal} }} {Use}", "at least 1")]
    [InlineData(
        "QEP106",
        $"[Qep(«nameof(Size)»)] partial class M {{ ‹double¦int› Size => 1; {Goal} }} {Use}",
        "int field or property"
    )]
    [InlineData("QEP106", $"[Qep(«\"Sise\"¦\"Size\"»)] partial class M {{ int Size => 1; {Goal} }} {Use}", "'Sise'")]
    [InlineData("QEP109", $"[«Qep(4)¦Qep(3)»] partial class M {{ {Pair} }} {Use}", "No player chooses x[3]")]
    [InlineData(
        "QEP111",
        $"class B {{ [Constraint] double «F¦G»(Point x) => x[0]; }} [Qep(1)] partial class M : B {{ {Goal} }} {Use}",
        "Rename"
    )]
    [InlineData(
        "QEP114",
        $"[«Qep(1, Lower = 2, Upper = 1)¦Qep(1, Lower = 1, Upper = 2)»] partial class M {{ {Goal} }} {Use}",
        "No number"
    )]
    [InlineData(
        "QEP115",
        "‹¦[Qep(1)]› partial class M { [«Objective»] double F(Point x) => x[0]; [Constraint] double G(Point x) => x[0]; }",
        "[Qep(count)]"
    )]
    [InlineData(
        "QEP115",
        $"[Qep(1)] partial class M {{ {Goal} class Inner {{ [«Aggregate¦Derivative(nameof(S))»] double S(double z) => Math.Exp(z); }} }}",
        "'Inner' is not a model"
    )]
    [InlineData(
        "QEP115",
        "[Qep(1)] partial class M { [Objective] double F(Point x) { return G(x); [«Constraint¦Pure»] double G(Point p) => p[0]; } } class PureAttribute : Attribute;",
        "local function"
    )]
    public void A_fault_of_the_class_is_underlined(string id, string source, string words) =>
        new Marked(source).AssertFires(id, words);

    [Theory]
    [InlineData("QEP103", "[Objective] double «F»(‹double[]¦Point› x) => x[0];", "'double F(ReadOnlySpan<double> x)'")]
    [InlineData(
        "QEP103",
        "[Bifunction] double «F»(Point x‹) => x[0]¦, Point y) => y[0] - x[0]›;",
        "ReadOnlySpan<double> y"
    )]
    [InlineData("QEP103", "[Operator] double «F»(Point x‹¦, int i›) => x[0];", "int i")]
    [InlineData("QEP103", "[Players(3)] ‹float¦double› «F»(Point x, int i) => 0;", "int i")]
    [InlineData(
        "QEP103",
        $"{Goal} [Constraint‹¦(2)›] bool «G»(Point x, int i) => x[i] <= 1;",
        "each index needs a count"
    )]
    [InlineData("QEP103", $"{Goal} [Bounds] void «B»(Span<double> lower‹¦, Span<double> upper›) {{ }}", "upper")]
    [InlineData("QEP103", $"{Goal} [Parameter] public ‹int¦double› «Tax» = 1;", "such as double[]")]
    [InlineData(
        "QEP103",
        $"{Goal} [Derivative(nameof(S))] double «H»(double z‹, double w¦›) => z; double S(double z) => 1;",
        "double H(double z)"
    )]
    [InlineData(
        "QEP105",
        $"{Goal} [«Objective¦Constraint»] double G(Point x) => x[1];",
        "'F' is the model's [Objective] already"
    )]
    [InlineData("QEP105", $"{Pair} [«Objective¦Constraint»] double G(Point x) => x[1];", "'A'")]
    [InlineData("QEP106", $"{Goal} [Constraint(«nameof(a)¦nameof(n)»)] double G(Point x, int i) => x[i];", "'a'")]
    [InlineData(
        "QEP107",
        $"{Pair} [Constraint(«Of = nameof(G)¦Of = nameof(A)»)] double G(Point x) => x[0];",
        "Of must name"
    )]
    [InlineData(
        "QEP107",
        "‹int Own(int i) => i¦Range Own(int i) => i..(i + 1)›; [Players(3, «Owns = nameof(Own)»)] double A(Point x, int i) => x[i];",
        "Range Own(int i)"
    )]
    [InlineData(
        "QEP107",
        $"{Goal} [Derivative(«nameof(a)¦nameof(H)»)] double H(double z) => Math.Exp(z);",
        "double a(double z)"
    )]
    [InlineData("QEP108", "[Objective] double F(Point x) => «x[3]¦x[2]»;", "3 elements")]
    [InlineData(
        "QEP108",
        "[Objective] double F(Point x) => Last(x); double Last(Point x) => «x[3]¦x[2]»;",
        "Reached from 'F'"
    )]
    [InlineData(
        "QEP108",
        "[Objective] double F(Point x) { double s = 0; for (int k = 0; k ‹<=¦<› 3; k++) s += «x[k]»; return s; }",
        "element 3"
    )]
    [InlineData("QEP108", "[Operator] void F(Point x, Span<double> f) => «f[3]¦f[2]» = x[0];", "3 elements")]
    [InlineData(
        "QEP108",
        "[Player(0, 1)] double A(Point x) => x[0]; [«Player(2, 3)¦Player(2)»] double B(Point x) => x[2];",
        "x[3]"
    )]
    [InlineData(
        "QEP109",
        "[Player(0, 1)] double A(Point x) => x[0]; [«Player(1, 2)¦Player(2)»] double B(Point x) => x[2];",
        "by 'A' and again by 'B'"
    )]
    [InlineData(
        "QEP110",
        $"{Goal} [Constraint] bool G(Point x) => «x[0] <= 1 || x[1] <= 1¦x[0] <= 1 && x[1] <= 1»;",
        "'||'"
    )]
    [InlineData("QEP110", $"{Goal} [Constraint] bool G(Point x) => «x[0] != 1¦x[0] == 1»;", "'!='")]
    [InlineData("QEP110", $"{Goal} [Constraint] bool G(Point x) => x[1] <= 1 && «x[0] < 1¦x[0] <= 1»;", "<= or >=")]
    [InlineData("QEP110", $"{Goal} [Constraint] bool G(Point x) => «x[0] > 1¦x[0] >= 1»;", "strict")]
    [InlineData("QEP110", $"{Goal} [Constraint] bool G(Point x) => «a <= 1¦a <= x[0]»;", "does not depend")]
    [InlineData("QEP111", "[Objective] public ‹virtual¦› double «F»(Point x) => x[0];", "overridden")]
    [InlineData("QEP111", "[Objective] double «F»(Point x) => x[0]; double ‹F¦H›(double z) => z;", "overloaded")]
    [InlineData("QEP112", $"{Goal} public int «CreateSolver¦Create» => 1;", "Rename")]
    [InlineData("QEP114", $"{Goal} [Constraint(«Equality = true¦»)] bool G(Point x) => x[0] == 1;", "==")]
    [InlineData("QEP114", $"{Pair} [Constraint] double G(Point x‹, Point ¦›«y¦») => x[0];", "one point")]
    [InlineData("QEP114", "[Objective‹, ¦›«Constraint¦»] double F(Point x) => x[0];", "both")]
    public void A_fault_of_a_member_is_underlined(string id, string members, string words) =>
        new Marked(Marked.Model(members)).AssertFires(id, words);

    [Theory, InlineData(LanguageVersion.CSharp8, "QEP113 M"), InlineData(LanguageVersion.CSharp9, "")]
    public void The_language_must_be_new_enough(LanguageVersion version, string expected)
    {
        SyntaxTree source = CSharpSyntaxTree.ParseText(
            "[QepGen.Qep(1)] partial class M { [QepGen.Objective] double F(System.ReadOnlySpan<double> x) => x[0]; }",
            new(version)
        );
        Assert.Equal(
            expected,
            string.Concat(
                new Build(Build.Project().RemoveAllSyntaxTrees().AddSyntaxTrees(source)).Diagnostics.Select(found =>
                    $"{found.Id} {Build.Underlined(found)}"
                )
            )
        );
    }
}
