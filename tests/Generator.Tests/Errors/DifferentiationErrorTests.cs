namespace QepGen.Generator.Tests.Errors;

public class DifferentiationErrorTests
{
    const string Others = """
        public Func<double, double> cost = Math.Exp;
        public IMarket market = null!;
        public interface IMarket { double Price(double q); }
        """;

    /// <summary>Each uses v, which is a variable in the mistake and data in its twin.</summary>
    public static TheoryData<string, string, string> Faults =>
        new()
        {
            { "QEP201", "return «Math.Round(v)»;", "jumps" },
            { "QEP201", "return «Math.Round(v, 2)»;", "jumps" },
            { "QEP201", "return «Math.Floor(v)»;", "jumps" },
            { "QEP201", "return «double.Ceiling(v)»;", "jumps" },
            { "QEP201", "return «Math.Truncate(v)»;", "jumps" },
            { "QEP201", "return «Math.Sign(v)»;", "Smooth.Step" },
            { "QEP201", "return «(int)v»;", "jumps" },
            { "QEP201", "return «(long)v» >> 1;", "jumps" },
            { "QEP201", "return «(float)v»;", "double" },
            { "QEP201", "return «Convert.ToInt32(v)»;", "jumps" },
            { "QEP201", "return «double.ConvertToIntegerNative<int>(v)»;", "jumps" },
            { "QEP201", "return «BitConverter.DoubleToInt64Bits(v)» & 1;", "jumps" },
            { "QEP201", "return «Math.BitIncrement(v)»;", "jumps" },
            { "QEP202", "return c[«v > 0 ? 1 : 0»];", "index" },
            { "QEP203", "int k = 0; while («k < v») k++; return k;", "fixed number of passes" },
            { "QEP203", "double s = 0; for (int k = 0; «k < v»; k++) s += k; return s;", "[Derivative]" },
            { "QEP203", "do v /= 2; while («v > 1»); return v;", "How long" },
            { "QEP204", "return Down(v); double Down(double q) => q < 1 ? q : «Down(q / 2)»;", "loop" },
            { "QEP205", "return «cost(v)»;", "delegate" },
            { "QEP205", "return c.OrderBy(share => share * «v»).First();", "lambda" },
            { "QEP205", "return «market.Price(v)»;", "overridden" },
            { "QEP205", "return «System.Numerics.Vector.Create(v)»[0];", "source is not in this project" },
            { "QEP206", "«a = v»; return a;", "Keep it in a local" },
            { "QEP206", "«c[0] = v»; return c[0];", "Keep it in a local" },
            { "QEP208", "«try { v *= 2; } finally { }» return v;", "try" },
        };

    [Theory, MemberData(nameof(Faults))]
    public void The_expression_is_underlined(string id, string body, string words) =>
        new Marked(
            Marked.Model($"{Others} [Objective] double F(Point x) {{ double v = ‹x[0]¦b›; {body} }}")
        ).AssertFires(id, words);

    [Theory, MemberData(nameof(Faults))]
    public void In_a_helper_the_message_names_the_attributed_method(string id, string body, string words) =>
        new Marked(
            Marked.Model(
                $"{Others} [Objective] double F(Point x) => x[1] * Outer(‹x[0]¦b›); double Outer(double v) => Inner(v); double Inner(double v) {{ {body} }}"
            )
        ).AssertFires(id, words, "(Reached from 'F'.)");

    [Fact]
    public void A_member_that_generated_code_cannot_reach_is_named() =>
        new Marked(
            Marked.Model("public Firm<int> firm = new(); [Objective] double F(Point x) => firm.Cost(x[0]);")
                + "class Firm<T> { ‹private¦public› double rate = 2; public double Cost(double q) => «rate» * q; }"
        ).AssertFires("QEP207", "rate");

    [Fact]
    public void Another_model_can_be_solved_only_in_a_helper_that_is_given_data() =>
        new Marked(
            """
            [Qep(1)] partial class Inner { [Objective] double F(Point x) => x[0] * x[0]; }
            [Qep(1)] partial class «Outer» { [Objective] double F(Point x) => x[0] * ‹new Inner().Solve().X[0]¦Best()›; static double Best() => new Inner().Solve().X[0]; }
            """
        ).AssertFires("QEP208", "Move that use to a helper");

    [Fact]
    public void Calls_nested_past_the_limit_are_refused()
    {
        Assert.Equal("QEP209", Assert.Single(Build.Of(Chain(300)).Diagnostics).Id);
        Marked.AssertSilent(Chain(150));

        static string Chain(int calls) =>
            Marked.Model(
                $"[Objective] double F(Point x) => H0(x[0]); double H{calls}(double v) => v;"
                    + string.Concat(
                        Enumerable.Range(0, calls).Select(k => $"double H{k}(double v) => H{k + 1}(v) + 1;")
                    )
            );
    }
}
