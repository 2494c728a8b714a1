namespace QepGen.Generator.Tests.Language;

public class ConditionalTests
{
    [Theory]
    [InlineData("", 3)]
    [InlineData("#define SQUARE", 9)]
    [InlineData("#define SQUARE\n#undef SQUARE", 3)]
    [InlineData("#if false\n#define SQUARE\n#endif", 3)]
    public void A_conditional_call_runs_where_its_symbol_is_defined(string directives, double expected)
    {
        var probe = new Probe(
            Build
                .Of(
                    $$"""
                    {{directives}}
                    [Qep(1)] partial class M
                    {
                        [System.Diagnostics.Conditional("SQUARE")] static void Square(ref double v) => v *= v;
                        [Objective] double F(Point x) { double t = x[0]; Square(ref t); return t; }
                    }
                    """
                )
                .Load(),
            "M"
        );
        probe.At([3], []);
        Assert.Equal(expected, probe.System.Objective);
    }
}
