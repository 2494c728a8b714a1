using QepGen.Generator.Tests.Errors;

namespace QepGen.Generator.Tests.Analyzers;

public class KinkTests
{
    [Theory]
    [InlineData("QEP301", "«Math.Abs(v)¦Math.Abs(a)» + v")]
    [InlineData("QEP301", "«Math.Max(0, v)»‹¦ * Math.Max(0, v)›")]
    [InlineData("QEP301", "«double.Min(v, x[1])¦Smooth.Min(v, x[1], 0.1)»")]
    [InlineData("QEP301", "«Math.Clamp(v, -1, 1)¦Math.Clamp(a, -1, 1) * v»")]
    [InlineData("QEP301", "Math.Pow(«Math.Max(1, v)¦Math.Max(0, v)», 2)")]
    [InlineData("QEP301", "Math.Pow(«Math.Max(0, v)», ‹0.5¦1.5›)")]
    [InlineData("QEP301", "Math.Pow(«Math.Abs(v - a)», ‹1¦3›)")]
    [InlineData("QEP301", "Math.Pow(«Math.Abs(v)»‹ + 1¦›, 2)")]
    [InlineData("QEP301", "«Math.Abs(v)» * ‹x[1]¦v›")]
    [InlineData("QEP301", "«Math.Max(v - 250000, 0)¦Smooth.Softplus(v - 250000)»")]
    [InlineData("QEP301", "Math.Log(«Math.Max(v, 1e-9)¦v»)")]
    [InlineData("QEP301", "1e-12 * «Math.Abs(v)¦v»")]
    [InlineData("QEP301", "«Math.Max(0, v)¦v» + Math.Pow(Math.Max(0, v), 2)")]
    [InlineData("QEP301", "«Math.Abs(v)¦v» + Square(Math.Max(0, v))")]
    [InlineData("QEP301", "«Math.MaxMagnitude(v, x[1])¦v»")]
    [InlineData("QEP301", "«Math.CopySign(1, v)¦Math.CopySign(v * v, v)»")]
    [InlineData("QEP302", "«v > 0» ? ‹v¦v * v› : 0")]
    [InlineData("QEP302", "«v > 1» ? Math.Log(v) : v - ‹2¦1›")]
    [InlineData("QEP302", "«v < c[0]» ? ‹a * v : b * v¦a * v : a * v + b * Square(v - c[0])›")]
    [InlineData("QEP302", "«v == 0» ? ‹0¦1› : Math.Sin(v) / v")]
    [InlineData("QEP302", "«n > 0 && v > 2¦n > 0» ? v : 0")]
    [InlineData("QEP302", "v switch { «< 0» => ‹-v¦-v * v›, _ => 0 }")]
    public void A_kink_is_underlined(string id, string formula) =>
        new Marked(Objective(formula)).AssertFires(id, "slope");

    [Theory]
    [InlineData(
        "QEP301",
        "Qep(3)",
        "[Objective] double F(Point x) => Cost(x[0]) + Cost(x[1]); double Cost(double q) => «Math.Abs(q)¦q * q»;",
        "Reached from 'F'"
    )]
    [InlineData("QEP301", "Qep(3, Lower = ‹-1¦0›)", "[Objective] double F(Point x) => «Math.Abs(x[0])»;", "Smooth.Abs")]
    [InlineData(
        "QEP301",
        "Qep(3, Lower = 5, Upper = ‹6¦5.4›)",
        "[Objective] double F(Point x) => «Math.Min(x[0], 5.5)»;",
        "Smooth.Min"
    )]
    [InlineData(
        "QEP301",
        "Qep(1000000)",
        "[Objective] double F(Point x) { double s = 0; foreach (double q in x) s += «Math.Abs(q)¦q * q»; return s; }",
        "kink"
    )]
    [InlineData(
        "QEP301",
        "Qep(nameof(n), Lower = 0)",
        "[Aggregate] double T(Point x) => «Math.Min(x[0] + x[1], a)¦x[0] + x[1]»; [Players(nameof(n))] double F(Point x, int i) => x[i] * T(x);",
        "Reached from 'F'"
    )]
    [InlineData(
        "QEP301",
        "Qep(3)",
        "[Operator] void F(Point x, Span<double> f) { for (int k = 0; k < n; k++) f[k] = «Math.Max(x[k], c[k])¦x[k]»; }",
        "kink"
    )]
    [InlineData(
        "QEP301",
        "Qep(3)",
        "[Operator] double F(Point x, int i) => i == 2 ? «Math.Abs(x[1])¦x[1]» : x[i];",
        "kink"
    )]
    [InlineData(
        "QEP301",
        "Qep(3)",
        "[Objective] double F(Point x) => x[0]; [Constraint] bool G(Point x) => «Math.Abs(x[0])¦x[0]» <= 1;",
        "a constraint of its own"
    )]
    [InlineData(
        "QEP302",
        "Qep(3)",
        "[Objective] double F(Point x) { if («x[0] > a») return ‹1¦Math.Pow(x[0] - a, 2)›; return 0; }",
        "one slope"
    )]
    [InlineData(
        "QEP302",
        "Qep(3)",
        "[Objective] double F(Point x) { double top = x[0]; for (int k = 1; k < n; k++) if («x[k] > top¦c[k] > a») top = x[k]; return top; }",
        "jump"
    )]
    [InlineData(
        "QEP302",
        "Qep(3)",
        "[Objective] double F(Point x) { bool high = x[0] > 1; return «high» ? ‹x[0]¦1 + Math.Pow(x[0] - 1, 3)› : 1; }",
        "jump"
    )]
    [InlineData(
        "QEP301",
        "Qep(3, Lower = 0, Upper = 1)",
        "[Objective] double F(Point x) => «Math.Min(x[0], 0.999)¦Math.Min(x[0], 1)»;",
        "kink"
    )]
    [InlineData(
        "QEP301",
        "Qep(100, Lower = 0, Upper = 1)",
        "[Objective] double F(Point x) { double s = 0; foreach (double q in x) s += q; return «Math.Max(s, 60)¦Math.Max(s, 100)»; }",
        "kink"
    )]
    [InlineData("QEP301", "Qep(3)", "[Objective] double F(Point x) => n == 77 ? «Math.Abs(x[0])¦x[0]» : x[1];", "kink")]
    [InlineData(
        "QEP301",
        "Qep(nameof(n))",
        "[Objective] double F(Point x) { double s = 0; for (int t = 0; t < n; t++) s += t < 30 ? x[t] : «Math.Abs(x[t])¦0»; return s; }",
        "kink"
    )]
    public void A_kink_is_found_wherever_it_is_reached(string id, string qep, string members, string words) =>
        new Marked(Marked.Model(members, qep)).AssertFires(id, words);

    [Theory]
    [InlineData("Square(Math.Min(0, a - v))")]
    [InlineData("Math.Pow(Math.Max(0, v), 1.1)")]
    [InlineData("Math.Pow(Math.Max(0, v), a)")]
    [InlineData("Square(Math.Max(0, 1e9 + v - (1e9 + 1)))")]
    [InlineData("Math.Max(0, v) * Math.Max(0, v) * x[1] + Math.Sin(v)")]
    [InlineData("Math.Abs(v) <= a ? v * v / 2 : a * (Math.Abs(v) - a / 2)")]
    [InlineData("v > a ? Math.Log(v) : Math.Log(a) + (v - a) / a")]
    [InlineData("Math.Max(v, 0) + Math.Log(1 + Math.Exp(-Math.Abs(v)))")]
    [InlineData("v > 30 ? v : Math.Log(1 + Math.Exp(v))")]
    [InlineData("v >= 0 ? 1 / (1 + Math.Exp(-v)) : Math.Exp(v) / (1 + Math.Exp(v))")]
    [InlineData("Math.Max(v, x[1]) is var top ? top + Math.Log(Math.Exp(v - top) + Math.Exp(x[1] - top)) : 0")]
    [InlineData("Math.Abs(v) < 1e-8 ? 1 : Math.Sin(v) / v")]
    [InlineData("Math.Clamp(v, 0, 1) is var t ? t * t * (3 - 2 * t) : 0")]
    [InlineData("Square(v - Math.Clamp(v, -a, a))")]
    [InlineData("Math.Max(v, x[1]) + Math.Min(v, x[1])")]
    [InlineData("a * v * Math.Pow(Math.Abs(v), 0.852) + v * Math.Sqrt(Math.Abs(v))")]
    [InlineData("Math.Cos(Math.Abs(v))")]
    [InlineData("Math.Abs(v * v + 1)")]
    [InlineData("v > 0 ? Math.Exp(-1 / v) : 0")]
    [InlineData("v <= 0 ? double.PositiveInfinity : -Math.Log(v)")]
    [InlineData("v < 0 ? throw new ArgumentException(\"negative\") : v")]
    [InlineData("Called(Math.Max(0, v))")]
    [InlineData("Smooth.Abs(v, 1e-6) + Square(Math.Max(0, v))")]
    public void A_form_that_is_smooth_all_the_same_is_silent(string formula) => Marked.AssertSilent(Objective(formula));

    static string Objective(string formula) =>
        Marked.Model(
            $$"""
            [Objective] double F(Point x) { double v = x[0]; return {{formula}}; }
            static double Square(double z) => z * z;
            static double Twice(double z) => 2 * z;
            [Derivative(nameof(Twice))] static double Called(double z) => z * z;
            """
        );
}
