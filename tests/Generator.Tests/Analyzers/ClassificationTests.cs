using System.Text.RegularExpressions;
using System.Xml.Linq;
using QepGen.Generated;
using QepGen.Generator.Ir;
using static QepGen.Generated.ConstraintForms;

namespace QepGen.Generator.Tests.Analyzers;

public class ClassificationTests
{
    const ConstraintForms Linear = MovingRightHandSide | LinearInY | Product,
        Fixed = FixedSet | MovingSet | Product;
    const string Two = "(Point x, Point y)",
        Each = "(Point x, Point y, int i)";
    const string Goal = "[Objective] double F(Point x) => x[0];";
    const string Pair = "[Player(0, 1)] double A(Point x) => x[0]; [Player(2)] double B(Point x) => x[2];";
    const string Family = "[Players(3)] double A(Point x, int i) => x[i];";
    const string Total =
        "[Aggregate] double Total(Point x) { double s = 0; for (int k = 0; k < n; k++) s += x[k]; return s; }";

    [Theory]
    [InlineData($"[Constraint] double G{Two} => y[0] - 1;", Fixed | Linear | Box | Binary)]
    [InlineData("[Constraint] bool G(Point x) => x[0] * x[1] <= a;", Fixed)]
    [InlineData("[Constraint] bool G(Point x) => Math.Abs(x[0]) <= a;", Fixed | Binary)]
    [InlineData($"[Constraint] bool G{Two} => x[1] * x[1] <= y[0] && y[0] <= 3 - x[2];", Linear | Box)]
    [InlineData($"[Constraint] double G{Two} => 2 * y[0] - x[1];", Linear)]
    [InlineData($"[Constraint] double G{Two} => y[0] + a * y[1] - Math.Exp(x[0]);", Linear)]
    [InlineData($"[Constraint(3)] double G{Each} => i == 0 ? y[0] - x[1] : x[0] - y[i];", Linear | Box)]
    [InlineData($"[Constraint] double G{Two} => x[0] * y[1] + x[1] * y[0] - a;", LinearInY | Bilinear)]
    [InlineData($"[Constraint] double G{Two} => x[0] * y[1] + x[1] * y[0] - x[2];", LinearInY)]
    [InlineData($"[Constraint] double G{Two} => (y[0] + y[1]) / x[0] - 1;", LinearInY | Product)]
    [InlineData($"[Constraint] double G{Two} => x[0] / y[1] - x[2];", Product)]
    [InlineData($"[Constraint] double G{Two} => x[0] * y[1] * y[1] + y[0];", None)]
    [InlineData($"[Constraint] double G{Two} => x[0] > 1 ? y[0] : y[1];", None)]
    [InlineData(
        $"[Constraint] double G{Two} => Math.Pow(y[0] - x[0] / 2, 2) + Math.Pow(y[1] - x[1] / 2, 2) - 1;",
        MovingSet
    )]
    [InlineData($"[Constraint] double G{Two} => Math.Pow(y[0] - x[0] - x[1], 2) + y[1] * y[1];", MovingSet)]
    [InlineData($"[Constraint] double G{Two} => Math.Pow(y[0] - x[0], 2) + Math.Pow(y[0] - x[1], 2) - 1;", None)]
    [InlineData($"[Constraint] double G{Two} => Math.Pow(y[0] - x[0], 2) + y[1] * y[1] - x[2];", None)]
    [InlineData($"[Constraint] double G{Two} => Math.Pow(y[0] - x[0], 2) / 2;", MovingSet | Binary)]
    [InlineData($"[Constraint(3)] double G{Each} => Math.Exp(y[i] - a * x[i]) - 2;", MovingSet | Binary)]
    [InlineData($"[Constraint(3)] double G{Each} => Math.Exp(y[0] - x[i]) - 2;", None)]
    [InlineData($"[Constraint(3)] double G{Each} => Math.Sin(x[i] * y[i]);", Binary)]
    [InlineData(
        $"[Constraint] double G{Two} {{ double s = -1; for (int k = 0; k < n; k++) s += Math.Pow(y[k] - x[k] / 2, 2); return s; }}",
        MovingSet
    )]
    [InlineData(
        $"[Constraint] double G{Two} {{ double s = -1; for (int k = 0; k < n; k++) s += x[k] * y[k]; return s; }}",
        LinearInY | Bilinear
    )]
    [InlineData(
        $"[Constraint] double G{Two} {{ double s = 1; for (int k = 0; k < n; k++) s *= y[k]; return s; }}",
        Fixed
    )]
    [InlineData(
        $"[Constraint] double G{Two} {{ double p = y[0], q = 0, r = 0; for (int k = 0; k < n; k++) (r, q, p) = (q * y[1], p, r); return r - x[0]; }}",
        Product
    )]
    [InlineData(
        $"[Constraint] double G{Two} {{ var t = new double[3]; t[n - 1] = y[0] * y[1]; t[0] = x[2]; return t[2] + y[2]; }}",
        Fixed
    )]
    [InlineData(
        "[Constraint(2)] void G(Point x, Point y, Span<double> rows) { rows[0] = y[0] - x[1]; rows[1] = x[2] - y[0]; }",
        Linear | Box
    )]
    [InlineData(
        "[Constraint(3)] void G(Point x, Point y, Span<double> rows) { rows[0] = y[0] - x[1]; rows[1] = x[2] - y[0]; }",
        Linear
    )]
    [InlineData(
        "[Constraint(3)] void G(Point x, Point y, Span<double> rows) { for (int k = 0; k < n; k++) rows[k] = Math.Sin(x[k] * y[k]); }",
        Binary
    )]
    [InlineData(
        "[Constraint(3)] void G(Point x, Point y, Span<double> rows) { for (int k = 0; k < n; k++) rows[0] += Math.Sin(x[k] * y[k]); }",
        None
    )]
    [InlineData($"{Total} [Constraint] double G{Two} => Total(y) - Total(x) * Total(x);", Linear)]
    [InlineData($"{Total} [Constraint] double G{Two} => Total(y) * Total(y) - x[0];", Product)]
    [InlineData(
        $"[Derivative(nameof(S))] double H(double z) => z * z; double S(double z) => 2 * z; [Constraint] double G{Two} => H(y[0]) - x[1];",
        Product
    )]
    public void A_constraint_has_the_classes_that_its_code_proves(string constraint, ConstraintForms expected) =>
        Assert.Equal(expected, FormsOf(Goal + constraint));

    [Theory]
    [InlineData($"{Pair} [Constraint] double G(Point x) => x[0] * x[2];", Fixed)]
    [InlineData(
        $"{Pair} [Constraint(Of = nameof(A))] double G(Point x) => x[0] * x[2] - 1;",
        LinearInY | Bilinear | Product
    )]
    [InlineData($"{Pair} [Constraint(Of = nameof(A))] double G(Point x) => x[0] * x[1] - 1;", Fixed)]
    [InlineData(
        $"{Pair} [Constraint(Of = nameof(B))] double G(Point x) => x[2] - x[0] * x[1];",
        Linear | Box | MovingSet
    )]
    [InlineData($"{Pair} [Constraint(Of = nameof(B))] double G(Point x) => x[2] * x[n];", Product)]
    [InlineData(
        $"{Family} [Constraint(3, Of = nameof(A))] double G(Point x, int i) => x[i] * x[i] - 1;",
        Fixed | Binary
    )]
    [InlineData($"{Family} [Constraint(3, Of = nameof(A))] double G(Point x, int i) => x[i] * x[0];", Product)]
    [InlineData($"{Family} {Total} [Constraint(3, Of = nameof(A))] double G(Point x, int i) => Total(x) - 1;", Linear)]
    public void A_player_takes_the_other_variables_as_given(string game, ConstraintForms expected) =>
        Assert.Equal(expected, FormsOf(game));

    [Fact]
    public void The_generator_and_the_runtime_number_the_classes_alike() =>
        Assert.Equal(
            Enum.GetValues<ConstraintForms>().Select(form => $"{form} {form:D}"),
            Enum.GetValues<Forms>().Select(form => $"{form} {form:D}")
        );

    [Theory]
    [InlineData(
        "y[0] + y[1] - x[0] * x[0]",
        "y[1] - 1",
        "G: linear with a moving right-hand side",
        "every solution is a KKT point",
        "K(x) is not empty"
    )]
    [InlineData("x[0] * y[0] * y[1]", "y[1] * y[1] - 1", "H: a fixed set", "Theorem 2", "need not be feasible")]
    [InlineData(
        "x[0] * y[0] * y[1]",
        "x[0] * y[1] + x[1] * y[0]",
        "H: bilinear",
        "only where K(x) satisfies a constraint qualification",
        "need not be feasible"
    )]
    [InlineData(
        "Math.Pow(y[0] - x[0] / 2, 2) - 1",
        "y[1] - 1",
        "G: a moving set",
        "in spite of Theorem 3",
        "convex in y"
    )]
    public void Hovering_shows_what_holds_of_all_constraints_together(
        string first,
        string second,
        string classes,
        string reachable,
        string feasible
    )
    {
        Build build = Compiled(
            $"{Goal} [Constraint] double G{Two} => {first}; [Constraint] double H{Two} => {second};"
        );
        string remarks = XElement
            .Parse(build.Output.GetTypeByMetadataName("M").GetMembers("CreateSolver")[0].GetDocumentationCommentXml())
            .Element("remarks")
            .Value;
        Assert.All([classes, reachable, feasible], words => Assert.Contains(words, remarks));
    }

    static Build Compiled(string members) => Build.Of($"[Qep(3)] partial class M(int n, double a) {{ {members} }}");

    static ConstraintForms FormsOf(string members)
    {
        string code = Compiled(members).Generated;
        Assert.DoesNotContain("The model has errors", code);
        return Regex.Match(code, @"ConstraintForms\)(\d+)") is { Success: true } found
            ? Enum.Parse<ConstraintForms>(found.Groups[1].Value)
            : None;
    }
}
