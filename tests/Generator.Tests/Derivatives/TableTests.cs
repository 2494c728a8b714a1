using System.Reflection;
using System.Text.RegularExpressions;
using static QepGen.Generator.Tests.Differences;

namespace QepGen.Generator.Tests.Derivatives;

/// <summary>Formulas in an aggregate that are computed once for each key. Four players choose three variables each.</summary>
public class TableTests
{
    const string Hours = "double s = 0; for (int t = 0; t < T; t++)",
        Own = "x[T * i + t]";

    static readonly (string Name, int Tables, string Body)[] Rows =
    [
        ("inner counter", 1, $"{Hours} s += Math.Pow(w[t] + Load(x, t), 1.7) * {Own} + {Own} * {Own}; return s;"),
        ("looked up", 1, "return x[T * i] * x[T * i + 1] * Math.Log(w[zone[i]] * Load(x, zone[i]) + w.Sum());"),
        ("remainder", 1, "return x[T * i] * (w[i % T] / (1 + Load(x, i % T)));"),
        (
            "items of a list",
            1,
            $"double s = 0; foreach (int t in routes[i]) s += {Own} * rates[t] * Math.Exp(rates[t] * Load(x, t)); return s;"
        ),
        (
            "skipped passes",
            1,
            $"{Hours} {{ if (t == i || t == 1) continue; s += {Own} * Math.Log(rates[t] + Load(x, t)); }} return s;"
        ),
        (
            "two aggregates and a total",
            1,
            $"{Hours} s += {Own} * Math.Sin(Load(x, t) * Heat(x, t) / Total(x)); return s;"
        ),
        (
            "two formulas",
            2,
            $"{Hours} s += {Own} * Math.Exp(-Load(x, t)) + Math.Sin({Own} * Math.Log(Heat(x, t))); return s;"
        ),
        (
            "one formula twice",
            1,
            $"{Hours} {{ double p = Math.Exp(w[t] * Load(x, t)); if (w[t] > 0.6) s += p * {Own}; else s -= p / {Own}; }} return s;"
        ),
        (
            "branches on data",
            2,
            $"{Hours} {{ if (t < 2) s += {Own} * Math.Log(Load(x, t) / w[t]); else s += {Own} * Math.Cos(Load(x, t) * rates[t]); }} return s;"
        ),
        ("kink", 1, $"{Hours} s += {Own} * Math.Pow(Math.Max(0, Load(x, t) - 6 * w[t]), 2); return s;"),
        ("exponent from data", 1, $"{Hours} s += {Own} * Math.Pow(Load(x, t), w[t]); return s;"),
        ("in an aggregate", 1, "return x[T * i] * Bill(x, i) + Bill(x, (i + 1) % N);"),
        ("player's own data", 0, $"{Hours} s += {Own} * Math.Exp(zone[i] * Load(x, t)); return s;"),
        ("two keys", 0, $"{Hours} s += {Own} * Math.Exp(Load(x, t) - Load(x, T - 1 - t)); return s;"),
        (
            "aggregate in a condition alone",
            0,
            $"{Hours} s += {Own} * Math.Exp(Heat(x, t) > 4 ? Load(x, t) : -Load(x, t)); return s;"
        ),
        ("key of the instance alone", 0, "return i < T ? x[T * i] * Math.Exp(Load(x, i)) : x[T * i];"),
    ];

    static readonly double[] Somewhere = [.. Enumerable.Range(0, 12).Select(k => 0.9 + 0.6 * Math.Sin(3.0 * k * k))];

    static readonly Lazy<(Build Build, Assembly Assembly)> Compiled = new(() =>
    {
        var build = Build.Of([.. Rows.Select((row, k) => Source($"Model{k}", row.Body))]);
        return (build, build.Load());
    });

    public static TheoryData<string> Names => [.. Rows.Select(row => row.Name)];

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_agree_with_the_method(string name)
    {
        int position = Array.FindIndex(Rows, row => row.Name == name);
        string generated = Compiled
            .Value.Build.Driver.GetRunResult()
            .GeneratedTrees.Single(tree => tree.FilePath.Contains($"Model{position}.", StringComparison.Ordinal))
            .ToString();
        Assert.Equal(Rows[position].Tables, Regex.Count(generated, "IsTable"));
        Check(new Probe(Compiled.Value.Assembly, $"Model{position}"));
    }

    [Fact]
    public void Changed_data_is_seen_and_the_matrix_is_no_larger()
    {
        var probe = new Probe(Compiled.Value.Assembly, "Model1");
        (probe.Member<double[]>("Weights")[2], probe.Member<int[]>("Zones")[0]) = (1.5, 1);
        probe.System.Refresh();
        Check(probe);

        // A diagonal and a column of loads, and the rows that define those.
        var large = new Probe(
            Build.Of(Source("Large", Rows[0].Body).Replace("N => 4", "N => 500", StringComparison.Ordinal)).Load(),
            "Large"
        );
        Assert.Equal((3, 3 * 1500 + 3), (large.System.Lifts, large.System.Entries.Length));
    }

    [Fact]
    public void Data_is_computed_once_for_each_key_that_is_used()
    {
        var probe = new Probe(
            Build
                .Of(Source("M", $"{Hours} if (t != 1) s += {Own} * Math.Exp(Counted(t) * Load(x, t)); return s;"))
                .Load(),
            "M"
        );
        probe.At(Somewhere, []);
        Assert.Equal([0, 2], probe.Member<List<int>>("Calls"));
    }

    [Theory]
    [InlineData("return x[T * i] * Math.Exp(rates[i % T] * Load(x, i % T));", "M.Cost(1) failed: The given key '1'")]
    [InlineData(
        "return x[T * i] * Math.Exp(Counted(2 * zone[i]) * Load(x, 2 * zone[i]));",
        "M.Cost(0) failed: The index 4 is outside the 3 values of Load."
    )]
    public void A_failure_names_the_reader(string body, string message) =>
        Assert.StartsWith(
            message,
            Assert.Throws<InvalidOperationException>(() => new Probe(Build.Of(Source("M", body)).Load(), "M")).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void An_infinite_slope_counts_for_its_reader_and_loses_to_a_zero_in_the_data()
    {
        // Players 0 and 1 have the weight 0. Hour 1 has an infinite slope too, but nobody reads it.
        var probe = new Probe(
            Build
                .Of(
                    Source(
                        "M",
                        $"{Hours} if (t != 1) s += i / 2 * Math.Pow(Load(x, t), 0.7) * (1 + {Own}) + {Own}; return s;"
                    )
                )
                .Load(),
            "M"
        );
        (double[] field, _) = probe.At(new double[12], []);
        Assert.Equal([1, 0, 1, 1, 0, 1, double.PositiveInfinity], field[..7]);
        Assert.Equal("Cost(2)", probe.System.Names.Output(probe.System.FirstNotFinite()));
    }

    [Fact]
    public void A_zero_in_the_data_of_a_table_wins_over_the_infinite_slope_of_an_aggregate()
    {
        string source = Source("M", $"{Hours} s += w[t] * Root(x, t) + Math.Exp(Load(x, t)); return s;")
            .Replace(
                "[0.5, 0.8, 0.3];",
                "[0, 0.8, 0]; [Aggregate(nameof(T))] double Root(Point x, int t) => Math.Sqrt(x[t]);",
                StringComparison.Ordinal
            );
        Assert.Equal(
            [1, double.PositiveInfinity, 1],
            new Probe(Build.Of(source).Load(), "M").At(new double[12], []).Residual[..3]
        );
    }

    static void Check(Probe probe)
    {
        Func<double[], int, double> cost = probe.Member<Func<double[], int, double>>("Goal");
        (double[] field, double[][] matrix) = probe.At(Somewhere, []);
        for (int k = 0; k < Somewhere.Length; k++)
        {
            Near(cost(Somewhere, k / 3), probe.System.Output(k / 3), 1e-13, $"Cost({k / 3})");
            Near(Field(Somewhere, k), field[k], 1e-7, $"F[{k}]");
            for (int j = 0; j < Somewhere.Length; j++)
                Near(Partial(z => Field(z, k), Somewhere, j), matrix[k][j], 1e-5, $"H[{k}, {j}]");
        }

        double Field(double[] z, int k) => Partial(y => cost(y, k / 3), z, k);
    }

    static string Source(string name, string body) =>
        $$"""
            [Qep(nameof(Size))] partial class {{name}}
            {
                int N => 4;
                int T => 3;
                int Size => N * T;
                readonly double[] w = [0.5, 0.8, 0.3];
                readonly int[] zone = [2, 0, 2, 2];
                readonly int[][] routes = [[0, 2], [2], [], [2, 0, 2]];
                readonly Dictionary<int, double> rates = new() { [0] = 0.2, [2] = 0.4 };
                public double[] Weights => w;
                public int[] Zones => zone;
                public List<int> Calls { get; } = [];
                public Func<double[], int, double> Goal => (x, i) => Cost(x, i);
                double Counted(int t) { Calls.Add(t); return 0.1; }
                Range Day(int i) => (T * i)..(T * i + T);
                [Aggregate(nameof(T))] double Load(Point x, int t) { double s = 0; for (int i = 0; i < N; i++) s += x[T * i + t]; return s; }
                [Aggregate(nameof(T))] double Heat(Point x, int t) { double s = 0; for (int i = 0; i < N; i++) s += x[T * i + t] * x[T * i]; return s; }
                [Aggregate] double Total(Point x) { double s = 0; for (int t = 0; t < T; t++) s += Load(x, t); return s; }
                [Aggregate(nameof(N))] double Bill(Point x, int i) { {{Hours}} s += {{Own}} * Math.Log(w[t] + Load(x, t)); return s; }
                [Players(nameof(N), Owns = nameof(Day))] double Cost(Point x, int i) { {{body}} }
            }
            """;
}
