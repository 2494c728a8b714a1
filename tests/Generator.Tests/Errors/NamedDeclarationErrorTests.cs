namespace QepGen.Generator.Tests.Errors;

/// <summary>Faults in the declaration of a model whose point is the user's own type.</summary>
public class NamedDeclarationErrorTests
{
    const string Goal = "[Objective] double F(T x) => x.A;";
    const string First = "[Player(nameof(T.A))] double P(T x) => x.A;";
    const string Family = "[Players(2), Chooses(nameof(T.B))] double Q(T x, int i) => x.B[i];";

    [Theory]
    [InlineData("QEP103", $"{Goal} [Constraint] double «G»(‹Point x) => x[0]¦T x) => x.A›;", "'double G(T x)'")]
    [InlineData("QEP103", $"{Goal} [Constraint(nameof(towns))] double «G»(T x, ‹int¦string› i) => x.A;", "string i")]
    [InlineData("QEP103", $"{Goal} [Condition(nameof(T.B))] double «C»(T x‹¦, int i›) => x.A;", "int key1")]
    [InlineData(
        "QEP105",
        "[Condition(nameof(T.B))] double C(T x, int i) => x.A; [«Operator¦Objective»] double F(T x‹, int i¦›) => x.A;",
        "'C'"
    )]
    [InlineData("QEP107", $"{Family} [Player(«nameof(T.Size)¦nameof(T.A)»)] double P(T x) => x.A;", "Those are A, B")]
    [InlineData(
        "QEP107",
        $"{First} ‹long¦int› O(int k) => k; [Players(2), Chooses(nameof(T.B), «Owner = nameof(O)»)] double Q(T x, int i) => x.B[i];",
        "'int O(int key)'"
    )]
    [InlineData(
        "QEP109",
        $"{First} {Family} ‹[¦›«Condition(nameof(T.A))¦»‹]¦› double C(T x) => x.A;",
        "by 'P' and again by 'C'"
    )]
    [InlineData(
        "QEP109",
        $"{First} [«Players(2)»‹¦, Chooses(nameof(T.B))›] double Q(T x, int i) => x.B[i];",
        "[Chooses(nameof(T.A))]"
    )]
    [InlineData(
        "QEP109",
        $"{First} [Players(‹nameof(towns)¦2›), «Chooses(nameof(T.B))»] double Q(T x, ‹string¦int› i) => x.B[0];",
        "with Owner"
    )]
    [InlineData("QEP109", $"{First} {Family} [«Objective¦Constraint»] double F(T x) => x.A;", "none is left")]
    [InlineData(
        "QEP110",
        $"{Family} [Condition(nameof(T.A))] bool C(T x) => «x.A >= 0 && x.A <= 1¦x.A >= 0»;",
        "one comparison"
    )]
    [InlineData(
        "QEP110",
        $"{Family} [Condition(nameof(T.A))] bool C(T x) => «towns == null || x.A >= 0¦x.A >= 0»;",
        "one comparison"
    )]
    [InlineData(
        "QEP110",
        $"{Goal} [Constraint] bool G(T x) {{ if (‹x.A > 0¦towns == null›) «return true;» return x.A <= 1; }}",
        "same at every point"
    )]
    [InlineData(
        "QEP114",
        $"{Family} [Player(nameof(T.A))‹, ¦›«Chooses(nameof(T.A))¦»] double P(T x) => x.A;",
        "needs [Players]"
    )]
    [InlineData("QEP114", $"{Goal} [Variables] T One => new(); ‹[Variables]¦› T «Two» => new();", "Keep one")]
    [InlineData(
        "QEP110",
        $"{Goal} [Constraint] bool G(T x) => «x.B.All(v => v >= 1)¦x.B[0] >= 1»;",
        "give the constraint a count"
    )]
    [InlineData(
        "QEP110",
        $"{Goal} [Constraint] bool G(T x) => R(x, x.Size); bool R(T x, int i) => i == 0 || x.B[i - 1] >= 0 && «R(x, i - 1)¦x.A >= 0»;",
        "a fixed number"
    )]
    public void A_fault_of_a_member_is_underlined(string id, string members, string words) =>
        new Marked(Model(members)).AssertFires(id, words);

    [Theory]
    [InlineData("QEP106", "[«Qep¦Qep(1)»] partial class M { [Objective] double F(Point x) => x[0]; }", "[Qep(count)]")]
    [InlineData(
        "QEP109",
        $"record struct T(double A‹, double B¦›); [«Qep»] partial class M {{ {First} }}",
        "Nobody chooses 'B'"
    )]
    [InlineData(
        "QEP114",
        $"record struct T([Variable(Lower = 1, Upper = ‹0¦1›)] double «A»); [Qep] partial class M {{ {Goal} }}",
        "No number"
    )]
    [InlineData(
        "QEP114",
        "record struct U(double V‹, double W¦›); record struct T(U A); [Qep] partial class M { [«Condition(nameof(T.A))»] double C(T x) => x.A.V; }",
        "several members"
    )]
    [InlineData(
        "QEP116",
        $"record struct T(double A, [Variable] ‹int¦double› «B»); [Qep] partial class M {{ {Goal} }}",
        "it is data"
    )]
    [InlineData(
        "QEP116",
        $"class T<K> {{ public double «A» {{ get; ‹¦set;› }} }} [Qep] partial class M {{ [Objective] double F(T<int> x) => x.A; }}",
        "public setter"
    )]
    [InlineData(
        "QEP117",
        $"record struct T(double A, ‹double[]¦double› B); [«Qep»] partial class M {{ {Goal} }}",
        "[Variables]"
    )]
    [InlineData(
        "QEP301",
        "record struct T([Variable(Lower = ‹-1¦1›)] double A); [Qep(Lower = 0)] partial class M { [Objective] double F(T x) => «Math.Abs(x.A)»; }",
        "kink"
    )]
    public void A_fault_of_the_class_is_underlined(string id, string source, string words) =>
        new Marked(source).AssertFires(id, words);

    [Theory]
    [InlineData($"record struct T(double A); [Qep] public partial class M {{ {Goal} }}")]
    [InlineData($"[Qep] public partial class M {{ record struct T(double A); {Goal} }}")]
    [InlineData(
        $"public partial class Outer {{ record struct T(double A); [Qep] partial class M {{ {Goal} }} object Use() => new M().Solve(); }}"
    )]
    [InlineData(
        "record T<K>(Dictionary<K, double> A) where K : notnull; [Qep] partial class M<K>(K[] keys) where K : notnull { [Variables] T<K> Start() => new(keys.ToDictionary(k => k, _ => 0.0)); [Condition(\"A\")] double C(T<K> x, K k) => x.A[k]; }"
    )]
    [InlineData("[Qep] partial class M { [Objective] double F((double A, double B) x) => x.A * x.B; }")]
    public void The_point_may_be_hidden_generic_or_a_tuple(string source) => Marked.AssertSilent(source);

    static string Model(string members) =>
        $$"""
            class T { public double A { get; set; } public double[] B = new double[2]; public int Size => 2; }
            [Qep] partial class M
            {
                public string[] towns = ["a", "b"];
                {{members}}
                public static T Use(M model) => model.Solve().Value;
            }
            """;
}
