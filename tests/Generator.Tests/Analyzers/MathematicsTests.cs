using QepGen.Generator.Tests.Errors;

namespace QepGen.Generator.Tests.Analyzers;

public class MathematicsTests
{
    const string Goal = "[Objective] double F(Point x) => x[0];";
    const string Pair = "[Player(0, 1)] double A(Point x) => x[0]; [Player(2)] double B(Point x) => x[2];";
    const string Family = "[Players(3)] double A(Point x, int i) => x[i];";

    [Theory]
    [InlineData("=> «y[0] * y[0]¦y[0] * y[0] - x[0] * x[0]»;", "'F' is not. ")]
    [InlineData("=> «y[0] - x[1]¦y[0] - x[0]»;", "Subtract")]
    [InlineData("=> «y[0] - x[0] + 1e-6¦y[0] - x[0]»;", "F(x, y) >= 0")]
    [InlineData("=> «(a - b * (y[0] + x[1])) * y[0] - c[0] * y[0]¦(a - b * x[1]) * (y[0] - x[0])»;", "unless its data")]
    [InlineData(
        "{ double s = 0; for (int k = 0; k < n; k++) s += (x[k] + c[k]) * ‹y[k]¦(y[k] - x[k])›; return «s»; }",
        "Subtract"
    )]
    public void A_bifunction_must_vanish_on_the_diagonal(string body, string words) =>
        Fires("QEP303", $"[Bifunction] double F(Point x, Point y) {body}", words);

    [Theory]
    [InlineData("=> a * y[0] - b * x[0];")]
    [InlineData("=> 1000 * a * y[0] - b * x[0];")]
    [InlineData("=> Math.Log(y[0] / x[0]) + Math.Exp(y[1] - x[1]) - 1;")]
    [InlineData("=> Math.Pow(Math.Sin(y[0]), 2) + Math.Pow(Math.Cos(x[0]), 2) - 1;")]
    [InlineData("=> Math.Pow(y[0] + 0.1, 2) - x[0] * x[0] - 0.2 * x[0] - 0.01;")]
    [InlineData("=> Math.Exp(a) * y[0] - Math.Exp(a + Math.Log(x[0]));")]
    [InlineData("=> x[0] * y[1] - x[1] * y[0];")]
    [InlineData("=> y[n - 1] - x[2];")]
    [InlineData("=> H(y[0] - x[0]); [Derivative(nameof(S))] double H(double z) => z * z; double S(double z) => 2 * z;")]
    [InlineData(
        "{ double s = 0; for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) s += x[i] * m[i, j] * y[j]; return s; }"
    )]
    [InlineData(
        "{ double s = 0; for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) s += x[i] * c[i * n + j] * y[j]; return s; }"
    )]
    [InlineData("{ double s = 0; foreach (double share in c) s += share * y[0]; return s - x[0]; }")]
    [InlineData(
        "{ double s = 0; for (int k = 0; k < 2 * n; k++) s += y[k]; foreach (double q in x) s -= q; return s; }"
    )]
    [InlineData("{ double w = 0; foreach (double share in c) w += share; return w * y[0] - w * x[0]; }")]
    public void A_bifunction_that_may_vanish_for_its_data_is_silent(string body) =>
        Marked.AssertSilent(
            Marked.Model($"public int Size = 6; [Bifunction] double F(Point x, Point y) {body}", "Qep(nameof(Size))")
        );

    [Theory]
    [InlineData("[Constraint] double G(Point x, Point y) => «x[0] - 1¦y[0] - 1»;", "does not depend on y")]
    [InlineData(
        "[Constraint] bool G(Point p, Point q) => q[0] <= 1 && «p[1] >= 0¦q[1] >= 0»;",
        "'p[1] >= 0' does not depend on q"
    )]
    [InlineData("[Constraint] double G(Point x) => «a - 1¦a - x[0]»;", "everywhere or nowhere")]
    [InlineData(
        "[Constraint(2)] void G(Point x, Point y, Span<double> r) { r[0] = y[0]; «r[1] = x[1]¦r[1] = y[1]»; }",
        "Row 1 of 'G'"
    )]
    [InlineData(
        "[Constraint(3)] void «G»(Point x, Point y, Span<double> r) { for (int k = 0; k < n; k++) r[k] = ‹x¦y›[k]; }",
        "'G' does not"
    )]
    [InlineData(
        "[Aggregate] double T(Point x) => x[0] + x[1]; [Constraint] double G(Point x, Point y) => «T(x)¦T(y)»;",
        "does not depend on y"
    )]
    public void A_row_must_depend_on_y(string constraint, string words) => Fires("QEP304", Goal + constraint, words);

    [Theory]
    [InlineData($"{Pair} [Constraint(Of = nameof(‹B¦A›))] bool G(Point x) => «x[0] + x[1] <= 1»;", "binds 'B'")]
    [InlineData(
        $"{Pair} [Constraint(Of = nameof(A))] bool G(Point x) => x[0] <= 1 && «x[2] <= 1¦x[2] <= x[n - 3]»;",
        "remove Of"
    )]
    [InlineData($"{Pair} [Constraint(‹3¦2›, Of = nameof(A))] bool G(Point x, int i) => «x[i] <= 1»;", "for i = 2")]
    [InlineData(
        $"{Family} [Constraint(3, Of = nameof(A))] double G(Point x, int i) => «x[0] - 1¦x[i] - 1»;",
        "for i = 1"
    )]
    [InlineData(
        $"{Family} [Constraint(3, Of = nameof(A))] double G(Point x, int i) => «x[(i + 1) % 3]¦x[(i + 3) % 3]»;",
        "for i = 0"
    )]
    [InlineData(
        "[Player(0)] double B(Point x) => x[0]; Range Own(int i) => (i + 1)..(i + 2); [Players(2, Owns = nameof(Own))] double A(Point x, int i) => x[i + 1];"
            + "[Constraint(2, Of = nameof(A))] double G(Point x, int i) => «x[i]¦x[i + 1]»;",
        "for i = 0"
    )]
    public void A_row_must_depend_on_its_player(string game, string words) => Fires("QEP305", game, words);

    [Fact]
    public void A_half_typed_block_draws_only_the_compiler_error() =>
        Fires(
            "CS0103",
            "Range Own(int i) => i..(i + «one¦1»); [Players(3, Owns = nameof(Own))] double A(Point x, int i) => x[i]; [Constraint(3, Of = nameof(A))] double G(Point x, int i) => x[i];",
            "one"
        );

    [Theory]
    [InlineData(
        "[Constraint] double G(Point x, Point y) => «Math.Pow(x[0] - y[0], 2) / 2¦Math.Pow(x[0] / 2 - y[0], 2) / 2»;",
        "no KKT point"
    )]
    [InlineData(
        "[Constraint] bool G(Point x, Point y) => y[1] <= 1 && «y[0] * y[0] + x[0] * x[0] <= 2 * x[0] * y[0]¦y[0] == x[0]»;",
        "no KKT point"
    )]
    [InlineData(
        "[Constraint(3)] double G(Point x, Point y, int i) => «c[i] * (1 - Math.Cos(y[i] - x[i]))¦c[i] * Math.Sin(y[i] - x[i])»;",
        "no KKT point"
    )]
    [InlineData(
        "[Constraint] double G(Point x, Point y) { double s = -a; for (int k = 0; k < n; k++) s += Math.Pow(y[k] - x[k], 2)‹¦ + b * y[k]›; return «s»; }",
        "no slope"
    )]
    [InlineData(
        "[Constraint] double G(Point x, Point y) => «Math.Pow(y[0] - x[0], 2) - 1¦Math.Pow(y[0] - a, 2) - 1»;",
        "does not limit"
    )]
    [InlineData(
        "[Constraint] double G(Point x, Point y) => «Math.Pow(Math.Max(0, y[0] - x[0]), 2)¦Math.Pow(Math.Max(0, y[0] - 1e7), 2)»;",
        "no KKT point"
    )]
    public void A_row_needs_a_slope_on_the_diagonal(string constraint, string words) =>
        Fires("QEP306", Goal + constraint, words);

    [Theory]
    [InlineData("[Objective] double F(Point x) => «1 / 2¦1.0 / 2» * x[0];", "'1 / 2' is 0")]
    [InlineData("[Objective] double F(Point x) => «8 / 3¦8 / 2» * x[0];", "8.0 / 3")]
    [InlineData("[Objective] double F(Point x) => Math.Pow(x[0], «-1 / 3¦-1 / 3d»);", "is 0")]
    [InlineData("[Objective] double F(Point x) => (1 + «1 / n¦1.0 / n») * x[0];", "1.0 / n")]
    [InlineData("[Objective] double F(Point x) => ‹(double)(¦x[›«3 / 2»‹)¦]› * x[0];", "is 1")]
    [InlineData(
        "const double Share = «1 / 3¦1 / 3.0»; [Objective] double F(Point x) => Share * x[0];",
        "Reached from 'F'"
    )]
    [InlineData(
        "double Half => «1 / 2»; double Cost(double q) => ‹Half¦a› * q; [Objective] double F(Point x) => Cost(x[0]);",
        "Reached from 'F'"
    )]
    [InlineData($"{Goal} [Bounds] void B(Span<double> lower, Span<double> upper) => upper[0] = «3 / 4¦0.75»;", "is 0")]
    public void Integer_division_is_underlined(string members, string words) => Fires("QEP307", members, words);

    [Fact]
    public void The_row_of_a_grid_is_no_mistake() =>
        Marked.AssertSilent(
            Marked.Model("[Operator] double F(Point x, int k) => x[k] - 0.1 * (k / n + 1) + x[k] / 2;")
        );

    [Theory]
    [InlineData(
        "‹¦[Aggregate]› double T(Point x) { double s = 0; «foreach (double q in x)» s += q; return s; } [Players(nameof(n))] double F(Point x, int i) => x[i] * T(x);",
        "Reached from 'F'"
    )]
    [InlineData(
        "[Players(nameof(n))] double F(Point x, int i) { double s = 0; «for (int j = 0; j < n; j++)» s += ‹c[j]¦m[i, j]› * x[j]; return x[i] * s; }",
        "Every player of 'F'"
    )]
    [InlineData(
        "[Players(nameof(n))] double F(Point x, int i) { double s = 0; «for (int j = 0; j < n; j++)» if (j ‹!=¦<› i) s += x[j]; return x[i] * s; }",
        "own term"
    )]
    [InlineData(
        "[Players(nameof(n))] double F(Point x, int i) { double s = 0; «for (int j = 0; j < n; j++)» { if (j == i) ‹continue¦break›; s += x[j]; } return x[i] * s; }",
        "own term"
    )]
    [InlineData(
        "[Players(nameof(n))] double F(Point x, int i) { double s = 0; «for (int j = 0; j < n; j++)» if (j ‹!=¦==› i) s += x[j]; return x[i] * s; }",
        "own term"
    )]
    [InlineData(
        "[Operator] double F(Point x, int i) { double s = 0; «for (int j = 0; j < n; j++)¦for (int j = i; j < n; j++)» s += x[j]; return x[i] + s; }",
        "Every row"
    )]
    [InlineData(
        "[Operator] double F(Point x, int i) { double s = 0; if (‹a > 0¦i == 0›) «foreach (double q in x)» s += q; return x[i] + s; }",
        "Every row"
    )]
    [InlineData(
        "[Operator] double F(Point x, int i) { double s = 0; var w = new double[n]; w[‹0¦i›] = 1; «for (int j = 0; j < n; j++)» s += w[j] * x[j]; return s; }",
        "Every row"
    )]
    [InlineData(
        "[Players(‹nameof(n)¦3›)] double F(Point x, int i) { double s = 0; «foreach (double q in x)» s += q; return x[i] * s; }",
        "[Aggregate]"
    )]
    [InlineData(
        "[Operator] double F(Point x, int i) { double r = 0; for (int t = 0; t < n; t++) { double s = 0; «for (int j = 0; j < n; j++)» s += x[j * n + ‹t¦i›]; r += s * x[i]; } return r; }",
        "Every row"
    )]
    public void A_repeated_sum_is_underlined(string members, string words) =>
        new Marked(Marked.Model(members, "Qep(nameof(n))")).AssertFires("QEP308", words);

    static void Fires(string id, string members, string words) =>
        new Marked(Marked.Model(members)).AssertFires(id, words);
}
