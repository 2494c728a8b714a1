namespace QepGen.Generator.Tests.Derivatives;

/// <summary>How often the user's calls on data run, in a family of 100 that is read once and evaluated three times.</summary>
public class CallCountTests
{
    [Theory]
    [InlineData("Counted(data[i])", 100)]
    [InlineData("Counted(data[0])", 3)]
    [InlineData("Counted(data.Sum())", 3)]
    public void A_call_runs_once_an_instance_or_once_an_evaluation(string call, int expected)
    {
        var probe = new Probe(
            Build
                .Of(
                    $$"""
                    [Qep(100)] partial class M
                    {
                        readonly double[] data = new double[100];
                        public int Calls { get; private set; }
                        double Counted(double value) { Calls++; return value; }
                        [Operator] double F(Point x, int i) => x[i] * x[i] - {{call}};
                    }
                    """
                )
                .Load(),
            "M"
        );
        for (int round = 0; round < 3; round++)
            probe.At(new double[100], []);
        Assert.Equal(expected, probe.Member<int>("Calls"));
    }
}
