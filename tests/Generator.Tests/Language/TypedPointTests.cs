using System.Reflection;
using static QepGen.Generator.Tests.Differences;

namespace QepGen.Generator.Tests.Language;

/// <summary>Ways to navigate a point of the user's type, each checked against the method itself on a point built from numbers.</summary>
public class TypedPointTests
{
    const int Variables = 45;

    /// <summary>Each member takes the next numbers, in the order in which X lists them.</summary>
    const string Types = """
        record struct Spot(double East, double North) { public readonly double Dot(Spot other) => East * other.East + North * other.North; }
        record Unit(string Name, double Output, double[] Stock);
        record Node(double Level, List<Node> Children);
        class Plan(Func<double> next)
        {
            public double Level = next();
            public Spot Spot { get; set; } = new(next(), next());
            [NotVariable] public double Weight = 1.5;
            public double[] Row = [next(), next()];
            public (double Low, double High) Pair = (next(), next());
            public double[,] Grid = { { next(), next() }, { next(), next() } };
            public double[,,] Cube = { { { next() }, { next() } } };
            public double[][] Jagged = [[], [next(), next()]];
            public Spot[] Spots = [new(next(), next()), new(next(), next())];
            public Spot[,] Cells = { { new(next(), next()), new(next(), next()) } };
            public List<double> Path = [next(), next(), next()];
            public List<Unit> Units = [new("a", next(), [next()]), new("bb", next(), [next()])];
            public Dictionary<string, double> Price = new() { ["tea"] = next(), ["rum"] = next() };
            public Dictionary<(int From, int To), double[]> Flow = new() { [(0, 1)] = [next(), next()], [(2, 1)] = [next(), next()] };
            public Dictionary<string, Unit> ByName = new() { ["a"] = new("a", next(), []), ["b"] = new("b", next(), [next()]) };
            public Node Tree = new(next(), [new(next(), [new(next(), [])]), new(next(), [])]);
            readonly double secret = next();
            public double Last = next();
            public double Secret => secret;
            public double Area => Spot.East * Row.Sum();
            public static Plan Of(double[] x) { int k = 0; return new(() => x[k++]); }
        }
        """;

    const string Operator = """
        [Qep] partial class Filling
        {
            [Variables] static Plan Start => new(() => 0);
            [Operator] void Fill(Plan x, Plan value)
            {
                value.Level = x.Last * x.Level;
                value.Spot = new(x.Row[0], x.Row[1] * x.Row[1]);
                value.Pair.High = 3;
                value.Spots[1].North += x.Level;
                if (x.Level > 1) value.Grid[1, 0] = x.Pair.Low; else value.Path[2] = x.Pair.High;
                foreach (var (key, price) in x.Price) value.Price[key] = price * price;
                foreach (Unit unit in value.Units) unit.Stock[0] = unit.Name.Length * x.Last;
                x.Row.CopyTo(value.Flow[(2, 1)], 0);
                value.Last = value.Level * value.Spot.East;
            }
            public Func<double[], double[]> Filled => x =>
            {
                Plan v = new(() => 0);
                Fill(Plan.Of(x), v);
                return [v.Level, v.Spot.East, v.Spot.North, .. v.Row, v.Pair.Low, v.Pair.High, .. v.Grid.Cast<double>(), 0, 0, 0, 0, 0, 0, 0, v.Spots[1].North, 0, 0, 0, 0,
                    .. v.Path, 0, v.Units[0].Stock[0], 0, v.Units[1].Stock[0], .. v.Price.Values, .. v.Flow.Values.SelectMany(f => f), 0, 0, 0, 0, 0, 0, 0, 0, v.Last];
            };
        }
        """;

    static readonly Dictionary<string, string> Bodies = new()
    {
        {
            "members",
            "=> x.Level * x.Spot.East * x.Spot.North + x.Pair.Low * x.Pair.Item2 * x.Last + x.Weight * x.Area + x.Spot.Dot(x.Spots[1]) + x.Secret * x.Level;"
        },
        {
            "arrays",
            "=> x.Row.Sum() * x.Row[^1] + x.Grid[1, 0] * x.Grid[0, 1] * x.Grid.GetLength(1) + x.Jagged[1][1] * x.Jagged.Sum(row => row.Length * row.Sum()) + x.Cube[0, 1, 0] * x.Cells[0, 1].East;"
        },
        {
            "lists",
            "=> x.Path[1] * x.Path.Count * x.Path.Last() + x.Units.Sum(unit => unit.Name.Length * unit.Output * unit.Stock[0]) + x.Units[^1].Output * x.Path.ToArray()[0];"
        },
        {
            "dictionaries",
            """
                => x.Price["tea"] * x.Price.Values.Sum() + x.Price.Keys.OrderBy(k => k).Select((k, i) => i * x.Price[k] * x.Level).Sum() + x.Flow.Where(p => p.Key.To == 1).Sum(p => p.Value[0] * p.Value[1]) + x.Flow[(0, 1)].Sum() * x.Flow.Count + x.ByName["b"].Output * x.ByName["b"].Stock[0];
                """
        },
        {
            "missing keys",
            """
                { double s = x.Price.GetValueOrDefault("oil", x.Level) * x.Price.GetValueOrDefault("tea"); for (int k = 0; k < 3; k++) { if (x.Flow.TryGetValue((k, 1), out var f)) s += f[0] * f[1]; } return x.Price.ContainsKey("oil") ? x.Price["oil"] : s; }
                """
        },
        {
            "enumeration",
            "{ double s = 1; foreach (var (key, flows) in x.Flow) foreach (double f in flows) s += key.From * f * s / 4; foreach (Unit unit in x.Units) s *= unit.Output; foreach (Spot cell in x.Cells) s += cell.East * cell.North; foreach (double g in x.Grid) s += g * g; return s; }"
        },
        {
            "deconstruction, patterns and with",
            "{ var (east, north) = x.Spot; var (_, output, _) = x.Units[0]; Spot moved = x.Spot with { East = output }; return x is { Level: > 0.1, Spot: var (a, _) } ? a * east * north * moved.Dot(x.Spot) : 0; }"
        },
        {
            "parts given to helpers",
            """
                { return Norm(x.Row) * Norm(x.Jagged[1].AsSpan(1)) + Length(x.Spots) * Length(x.Spots.AsSpan(1)) + Length(x.Spots[..1]) + Total(x.Price) * Mean(x.Path); static double Norm(Point v) { double s = 0; foreach (double e in v) s += e * e; return s; } static double Length(ReadOnlySpan<Spot> spots) { double s = 0; for (int k = 0; k < spots.Length; k++) s += spots[k].Dot(spots[0]); return s; } static double Total(IReadOnlyDictionary<string, double> d) => d.Values.Sum() * d["tea"]; static double Mean(IReadOnlyList<double> l) => l.Sum() / l.Count * l[0]; }
                """
        },
        {
            "parts chosen by data",
            """
                { Unit unit = x.Weight > 1 ? x.Units[0] : x.ByName["b"]; double[] row = x.Row; for (int k = 0; k < x.Units.Count; k++) row = x.Jagged[k]; Spot spot = x.Level > 1 ? x.Spot : x.Spots[0]; return unit.Output * row[1] * spot.East * x.Units.First(u => u.Name == "bb").Stock[0]; }
                """
        },
        {
            "a tree",
            "{ return Size(x.Tree); static double Size(Node node) => node.Level * (1 + node.Children.Sum(Size)); }"
        },
    };

    static readonly Lazy<Assembly> Models = new(() =>
        Build.Of([Types, Operator, .. Bodies.Values.Select(Source)]).Load()
    );

    static readonly double[] Numbers =
    [
        .. Enumerable.Range(0, Variables).Select(k => 0.9 + 0.6 * Math.Sin(1.7 * k + 0.4)),
    ];

    public static TheoryData<string> Names => [.. Bodies.Keys];

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name)
    {
        var probe = new Probe(Models.Value, $"Model{Bodies.Keys.ToList().IndexOf(name)}");
        Func<double[], double> f = probe.Member<Func<double[], double>>("Goal");
        (double[] residual, double[][] matrix) = probe.At(Numbers, [0]);
        Near(f(Numbers), probe.System.Objective, 1e-13, "f");
        for (int i = 0; i < Variables; i++)
        {
            // The row is F(x) + 2 F(y), so it tells the two points apart.
            double slope = Partial(f, Numbers, i);
            Near(slope, residual[i], 1e-7, $"r[{i}]");
            Near(2 * slope, matrix[i][Variables], 1e-7, $"G[{i}]");
            Near(3 * slope, matrix[Variables][i], 1e-7, $"J[{i}]");
            for (int j = 0; j <= i; j++)
                Near(Partial(z => Partial(f, z, i), Numbers, j), matrix[i][j], 1e-5, $"H[{i}, {j}]");
        }
    }

    [Fact]
    public void An_operator_fills_its_value_through_the_same_members()
    {
        var probe = new Probe(Models.Value, "Filling");
        Func<double[], double[]> field = probe.Member<Func<double[], double[]>>("Filled");
        (double[] residual, double[][] matrix) = probe.At(Numbers, []);
        for (int i = 0; i < Variables; i++)
        {
            Near(field(Numbers)[i], residual[i], 1e-13, $"F[{i}]");
            for (int j = 0; j < Variables; j++)
                Near(Partial(z => field(z)[i], Numbers, j), matrix[i][j], 1e-7, $"H[{i}, {j}]");
        }
    }

    [Theory]
    [InlineData("x.Level = 1;")]
    [InlineData("x.Row[0] = 1;")]
    [InlineData("x.Price[\"tea\"] = 1;")]
    [InlineData("x.Path.Add(1);")]
    [InlineData("x.Spots[0].East = 1;")]
    public void The_point_cannot_be_changed(string change)
    {
        var build = Build.Of(Types, Source($"{{ {change} return x.Level; }}", 0));
        Assert.NotEmpty(build.Errors);
        Assert.All(build.Errors, error => Assert.Equal("QEP206", error.Id));
    }

    static string Source(string body, int number) =>
        $$"""
            [Qep] partial class Model{{number}}
            {
                [Variables] static Plan Start => new(() => 0);
                [Objective] double F(Plan x) {{body}}
                [Constraint] double Row(Plan x, Plan y) => F(x) + 2 * F(y);
                public Func<double[], double> Goal => x => F(Plan.Of(x));
            }
            """;
}
