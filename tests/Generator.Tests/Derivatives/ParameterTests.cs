namespace QepGen.Generator.Tests.Derivatives;

/// <summary>A parameter P = 2 that reaches the target 4P of (x − target)² through a call that is dispatched at run time.</summary>
public class ParameterTests
{
    [Theory]
    [InlineData(
        "[Parameter] public double P = 2; public double Rate => 0; protected override double Hook() => 4 * P;",
        "Hook()"
    )]
    [InlineData("[Parameter] public double P = 2; public double Rate => 0;", "new[] { 1, 3 }.Sum(k => k * P)")]
    public void The_sensitivity_follows_an_override_and_a_lambda(string members, string target)
    {
        Solver solver = SolverOf(members, target);
        Assert.Equal(4, solver.Sensitivity(solver.Solve(), "P").X[0], 1e-9);
    }

    [Theory]
    [InlineData("[Parameter] public double P = 2; double IRate.Rate => 4 * P;", "((IRate)this).Rate")]
    [InlineData(
        "[Parameter] public double P = 2; public double Rate => 4 * P; static double Of(IRate source) => source.Rate;",
        "Of(this)"
    )]
    [InlineData("[Parameter] public override double P { get; } = 2; public double Rate => 0;", "Inherited()")]
    public void The_sensitivity_is_refused_and_the_call_is_named(string members, string target)
    {
        Solver solver = SolverOf(members, target);
        Solution solution = solver.Solve();
        Assert.Equal(8, solution.X[0], 1e-9);
        var refusal = Assert.Throws<InvalidOperationException>(() => solver.Sensitivity(solution, "P"));
        Assert.Contains("with the parameter taken as a variable", refusal.Message, StringComparison.Ordinal);
    }

    static Solver SolverOf(string members, string target)
    {
        string source = $$"""
            interface IRate { double Rate { get; } }
            class Base { public virtual double P => 0; protected double Inherited() => 4 * P; protected virtual double Hook() => 0; }
            [Qep(1)] partial class M : Base, IRate
            {
                {{members}}
                [Objective] double F(Point x) => Math.Pow(x[0] - {{target}}, 2);
                public Solver Solver => CreateSolver();
            }
            """;
        return new Probe(Build.Of(source).Load(), "M").Member<Solver>("Solver");
    }
}
