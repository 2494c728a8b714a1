using System.Collections;
using System.Reflection;
using Microsoft.CodeAnalysis;
using static QepGen.Generator.Tests.Differences;

namespace QepGen.Generator.Tests;

/// <summary>
/// Named ways to write 'double F(Point x)' over six variables, compiled together. Each is checked against the method itself:
/// as an objective and within a two-point constraint, with a constant count, and as a family with a count that is read at run time.
/// </summary>
internal sealed class Cases : IEnumerable<string>
{
    /// <summary>What follows this line in a case stands outside the class.</summary>
    const string Outside = "// outside";

    static readonly double[][] Points =
    [
        [0.31, 0.87, 1.43, 0.58, 1.12, 1.76],
        [1.64, 0.42, 0.73, 1.29, 0.18, 0.93],
        [0.77, 1.55, 0.26, 1.91, 1.36, 0.64],
    ];

    readonly Dictionary<string, string> sources = [];
    readonly Lazy<Assembly> assembly;

    public Cases() => assembly = new(() => Build.Of([.. sources.Values.SelectMany(BothForms)]).Load());

    public TheoryData<string> Names => [.. sources.Keys];

    /// <summary>Each case as a whole file.</summary>
    public IEnumerable<string> Models => sources.Values.Select(source => Wrap(source, "Cases", "nameof(N)"));

    public static Cases Of(IEnumerable<(string Name, string Source)> sources)
    {
        var cases = new Cases();
        foreach ((string name, string source) in sources)
            cases.Add(name, source);
        return cases;
    }

    public void Add(string name, string source) => sources.Add(name, source);

    public IEnumerator<string> GetEnumerator() => sources.Keys.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    public void Check(string name)
    {
        int position = sources.Keys.ToList().IndexOf(name);
        Check(new Probe(assembly.Value, $"Fixed{position}.Model"));
        Check(new Probe(assembly.Value, $"Sized{position}.Model"));
    }

    /// <summary>Asserts that the case is refused, with errors of this id alone, and returns the first at the fault itself.</summary>
    public static Diagnostic AssertRefused(string source, string id)
    {
        var build = Build.Of(Wrap(source, "Refused", "nameof(N)"));
        Assert.True(build.IsRefused, "The model is accepted.");
        Assert.All(build.Errors, error => Assert.Matches($"error {id}: (?!QepGen failed)", error.ToString()));
        return build.Errors.First(error => !Build.IsRepetition(error));
    }

    static string[] BothForms(string source, int number) =>
        [Wrap(source, $"Fixed{number}", "6"), Wrap(source, $"Sized{number}", "nameof(N)")];

    static void Check(Probe probe) => Array.ForEach(Points, x => Check(probe, x));

    static void Check(Probe probe, double[] x)
    {
        const double Multiplier = 0.7;
        Func<double[], double> f = probe.Member<Func<double[], double>>("Goal");
        Func<double[], double[], double> g = probe.Member<Func<double[], double[], double>>("Side");
        (double[] residual, double[][] matrix) = probe.At(x, probe.System.Rows == 1 ? [Multiplier] : [0, Multiplier]);
        int row = matrix.Length - 1;
        Near(f(x), probe.System.Objective, 1e-13, "f");
        Near(g(x, x), probe.System.RowValues[^1], 1e-13, "c");
        for (int i = 0; i < x.Length; i++)
        {
            Near(Residual(x, i), residual[i], 1e-7, $"r[{i}]");
            Near(Partial(y => g(x, y), x, i), matrix[i][row], 1e-7, $"G[{i}]");
            Near(Partial(z => g(z, z), x, i), matrix[row][i], 1e-7, $"J[{i}]");
            for (int j = 0; j < x.Length; j++)
                Near(Partial(z => Residual(z, i), x, j), matrix[i][j], 1e-5, $"H[{i}, {j}]");
        }

        double Residual(double[] z, int i) => Partial(y => f(y) + Multiplier * g(z, y), z, i);
    }

    static string Wrap(string source, string space, string count)
    {
        string[] parts = source.Split(Outside);
        bool isFamily = count != "6";
        string constraint = isFamily
            ? "[Constraint(2)] double Row(Point x, Point y, int i) => F(x) * y[i] + F(y) * x[1];"
            : "[Constraint] double Row(Point x, Point y) => F(x) * y[0] + F(y) * x[1];";
        return $$"""
            namespace {{space}};
            [Qep({{count}})]
            partial class Model
            {
                int N => 6;
                internal readonly double[] c = [0.5, -1.25, 2, 0.75, -0.4, 1.5];
                internal readonly int[] pick = [3, 0, 3, 5, 1];
                public Func<double[], double> Goal => x => F(x);
                public Func<double[], double[], double> Side => (x, y) => Row(x, y{{(isFamily ? ", 1" : "")}});
                {{constraint}}
                {{parts[0].Replace("double F(", "[Objective] double F(", StringComparison.Ordinal)}}
            }
            {{parts.ElementAtOrDefault(1)}}
            """;
    }
}
