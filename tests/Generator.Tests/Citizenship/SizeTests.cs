using System.Reflection;
using Microsoft.CodeAnalysis;

namespace QepGen.Generator.Tests.Citizenship;

/// <summary>Generated code follows the size of the source, within what the JIT optimises; input past the limits is refused.</summary>
public class SizeTests
{
    // The JIT gives up at 20,000 instructions, each at least a byte, and stops inlining near 1,000 locals.
    const int MostBytes = 20_000;
    const int MostLocals = 900;
    const int Variables = 40;

    [Fact]
    public void Code_does_not_grow_with_a_count()
    {
        static int Lines(int count) =>
            LinesOf(
                $$"""
                [Qep({{count}})] partial class M
                {
                    [Players({{count}})] double F(Point x, int i) { double s = 0; foreach (double v in x) s += v; return x[i] * Math.Log(s); }
                    [Constraint({{count}})] void G(Point x, Span<double> rows) { for (int i = 0; i < {{count}}; i++) rows[i] = x[i] * x[i] - 1; }
                }
                """
            );
        Assert.Equal(Lines(20), Lines(1_000_000));
    }

    [Fact]
    public void Code_grows_linearly_with_a_written_out_recurrence()
    {
        Assert.InRange(Lines(400), 0, 2.2 * Lines(200));

        static int Lines(int count)
        {
            string steps = Repeat(count, k => $"s = s / 2 + x[{k % Variables}] * Math.Cos(s + {k});");
            return LinesOf(
                $"[Qep({Variables})] partial class M {{ [Objective] double F(Point x) {{ double s = 0; {steps} return s; }} }}"
            );
        }
    }

    [Theory]
    [InlineData("sum")]
    [InlineData("loop with a span of data")]
    public void A_formula_of_70_kilobytes_is_right_and_stays_optimised(string form)
    {
        string[] terms =
        [
            .. Enumerable
                .Range(0, 1500)
                .Select(k =>
                    $"Math.Sin(x[{k % Variables}] * x[{k / Variables}] + {k}) / (2 + x[{k * 7 % Variables}] * w[{k % 2}])"
                ),
        ];
        string body =
            form == "sum"
                ? $"double[] w = weights; return {string.Join(" + ", terms)};"
                : $"Point w = weights; double s = 0; for (int i = 0; i < w.Length; i++) s += {string.Join(" + ", terms)}; return s;";
        Assert.True(body.Length > 70_000);
        Assembly assembly = Build
            .Of(
                $"[Qep({Variables})] partial class M {{ readonly double[] weights = [0.5, 0.25]; [Objective] double F(Point x) {{ {body} }} public Func<double[], double> Goal => x => F(x); }}"
            )
            .Load();

        MethodInfo[] methods = assembly
            .GetType("M")
            .GetMethods(BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static);
        foreach (
            MethodInfo method in methods.Where(method => method.Name.Contains("QepGenModel", StringComparison.Ordinal))
        )
        {
            Assert.InRange(method.GetMethodBody().GetILAsByteArray().Length, 0, MostBytes);
            Assert.InRange(method.GetMethodBody().LocalVariables.Count, 0, MostLocals);
        }

        var probe = new Probe(assembly, "M");
        double[] x = [.. Enumerable.Range(0, Variables).Select(k => Math.Cos(k))];
        (double[] gradient, double[][] hessian) = probe.At(x, []);
        Func<double[], double> f = probe.Member<Func<double[], double>>("Goal");
        for (int k = 0; k < Variables; k++)
            Differences.Near(Differences.Partial(f, x, k), gradient[k], 1e-7, $"Partial {k}");
        for (int k = 0; k < Variables; k++)
            Differences.Near(
                Differences.Partial(z => Differences.Partial(f, z, 37), x, k),
                hessian[37][k],
                1e-5,
                $"Second partial {k}"
            );
    }

    [Theory]
    [InlineData("blocks")]
    [InlineData("calls")]
    [InlineData("doubling calls")]
    [InlineData("nested loops")]
    public void Input_past_a_limit_gets_one_error(string form)
    {
        string members = form switch
        {
            "blocks" =>
                $"[Objective] double F(Point x) {{ double s = 0; {Repeat(250, k => $"if (n > {k}) ")} s = x[0]; return s; }}",
            "calls" => Repeat(250, k => $"double H{k}(double v) => H{k + 1}(v) + 1;")
                + "double H250(double v) => v; [Objective] double F(Point x) => H0(x[0]);",
            "doubling calls" => Repeat(40, k => $"double H{k}(double v) => H{k + 1}(v + 1) * H{k + 1}(v * 2);")
                + "double H40(double v) => v; [Objective] double F(Point x) => H0(x[0]);",
            _ =>
                $"[Objective] double F(Point x) {{ double s = 0; {Repeat(220, k => $"for (int i{k} = 0; i{k} < n; i{k}++) ")} s += x[0]; return s; }}",
        };
        Diagnostic error = Assert.Single(
            Build.Of($"[Qep(1)] partial class M(int n) {{ public int N => n; {members} }}").Errors
        );
        Assert.Equal("QEP209", error.Id);
    }

    static string Repeat(int count, Func<int, string> part) => string.Concat(Enumerable.Range(0, count).Select(part));

    static int LinesOf(string source) => Build.Of(source).Generated.Count(letter => letter == '\n');
}
