namespace QepGen.Generator.Tests.Derivatives;

/// <summary>The text that random models with named variables are drawn from. In a form, {0} and so on stand for other draws.</summary>
internal static class RandomModelIdioms
{
    /// <summary>Types that hold five variables. Each gives them by position, and all of them as a query.</summary>
    public static readonly string[] Plans =
    [
        """
            public sealed class Unit { public string Name = "coal"; public double Output { get; set; } }
            public sealed class Plan
            {
                public double Level;
                public List<Unit> Units { get; } = [new()];
                public Dictionary<string, double[]> Flow = new() { ["in"] = new double[2], ["none"] = [], ["out"] = new double[1] };
                public double this[int i]
                {
                    get => i == 0 ? Level : i == 1 ? Units[0].Output : Flow[i < 4 ? "in" : "out"][i % 2];
                    set { if (i == 0) Level = value; else if (i == 1) Units[0].Output = value; else Flow[i < 4 ? "in" : "out"][i % 2] = value; }
                }
                public IEnumerable<double> All => Units.Select(unit => unit.Output).Prepend(Level).Concat(Flow.SelectMany(pair => pair.Value));
            }
            """,
        """
            public sealed record Plan(Dictionary<(int, bool), double> Price, (double Low, double High)[] Bands, double[,] Grid)
            {
                public Plan() : this(new() { [(0, true)] = 0 }, [default], new double[2, 1]) { }
                public double this[int i]
                {
                    get { if (Price.TryGetValue((i, true), out double price)) return price; var (low, high) = Bands[^1]; return i switch { 1 => low, 2 => high, _ => Grid[i - 3, 0] }; }
                    set { if (Price.ContainsKey((i, true))) Price[(i, true)] = value; else if (i == 1) Bands[0].Low = value; else if (i == 2) Bands[0].High = value; else Grid[i - 3, 0] = value; }
                }
                public IEnumerable<double> All => Price.Values.Concat(from band in Bands from v in new[] { band.Low, band.High } select v).Append(Grid[0, 0]).Append(Grid[1, 0]);
            }
            """,
        """
            public sealed class Plan
            {
                public List<double> Levels { get; } = [0, 0, 0, 0, 0];
                public double this[int i] { get => Levels[i]; set => Levels[i] = value; }
                public IReadOnlyList<double> All => Levels;
            }
            """,
    ];

    /// <summary>What the forms call.</summary>
    public const string Helpers = """
        [Variables] static Plan Start => new();
        public static Plan Of(double[] v) { var plan = new Plan(); for (int k = 0; k < v.Length; k++) plan[k] = v[k]; return plan; }
        static double Midpoint(Func<double, double> rate, double s) => s + rate(s + rate(s) / 2) / 4;
        static Func<double, double> Wave(double k) => s => Math.Sin(Math.Atan(k) * s);
        internal interface ITerm { double Of(double u, double v); }
        internal sealed record Product(int Times) : ITerm { public double Of(double u, double v) => Math.Sin(u * Math.Atan(v) / Times); }
        internal sealed class Spring(int rest) : ITerm { public double Of(double u, double v) => Math.Atan(u - v * rest); }
        readonly ITerm[] terms = [new Product(2), new Spring(1), new Spring(-2), new Product(3), new Spring(0)];
        static double Folded(double v, int depth) => depth <= 0 ? v : Math.Sin(Folded(v, depth - 1) + Folded(v / 2, depth - 2));
        """;

    /// <summary>Sums and extremes of hyper-dual numbers, for the reference.</summary>
    public const string Reference = """
        using QepGen.Tests.Derivatives.Assembly;
        static class DualQueries
        {
            public static HyperDual Sum(this IEnumerable<HyperDual> items) => items.Aggregate((HyperDual)0, (a, b) => a + b);
            public static HyperDual Average(this IEnumerable<HyperDual> items) => items.Sum() / items.Count();
            public static HyperDual Max(this IEnumerable<HyperDual> items) => items.MaxBy(item => item.Value);
            public static HyperDual Min(this IEnumerable<HyperDual> items) => items.MinBy(item => item.Value);
        }
        """;

    /// <summary>Sequences of at most five numbers. {0} is a point, {1} an index, and {2} a formula in the counter I.</summary>
    public static readonly string[] Sources =
    [
        "{0}.All",
        "t",
        "t.Zip({0}.All, (u, v) => u + v)",
        "pick.Select(I => (double){2})",
        "Enumerable.Range(0, {1}).Select(I => (double){2})",
        "{0}.All.Select((v, I) => v * Math.Atan({2}))",
        "(from I in pick where I != {1} let wI = (double){2} select wI * {0}[I])",
    ];

    /// <summary>Operators that keep a sequence finite and short. {0} is a sequence, {1} an index, and {2} a point.</summary>
    public static readonly string[] Stages =
    [
        "{0}.Skip({1})",
        "{0}.Take({1})",
        "{0}.Where((_, n) => n != {1})",
        "{0}.Select(Math.Sin)",
        "{0}.Select(Wave({2}[{1}]))",
        "{0}.Select((v, n) => v * data[n % N])",
        "{0}.Zip({2}.All.Skip({1}), (u, v) => u * v)",
        "{0}.SelectMany(_ => pick.Take(2), (v, n) => v * {2}[n] / 2)",
        "{0}.ToList()",
        "{0}.ToArray().TakeLast({1})",
    ];

    /// <summary>Numbers. {0} is a sequence, and {1} a formula. The offsets keep extremes and tests from ties.</summary>
    public static readonly string[] Folds =
    [
        "Math.Atan({0}.Sum())",
        "{0}.Append({1}).Average()",
        "{0}.Append({1}).First()",
        "{0}.Prepend({1}).Last()",
        "{0}.Append({1}).Select((v, n) => v + 0.0137 * n).Max()",
        "{0}.Append({1}).Select((v, n) => v + 0.0137 * n).Min()",
        "{0}.Aggregate((double){1}, (p, v) => Math.Sin(p * Math.Atan(v) + 1))",
        "Math.Atan({0}.Where(v => v > 0.0137).Sum())",
    ];

    /// <summary>Numbers. {0} and {1} are formulas, and {2} is an index.</summary>
    public static readonly string[] Calls =
    [
        "Midpoint(s => Math.Sin(s * Math.Atan({0})), {1})",
        "Midpoint(Wave({0}), {1})",
        "terms[{2}].Of({0}, {1})",
        "Folded({0}, {2})",
    ];

    /// <summary>Statements. {0} is a sequence, {1} a formula, and {2} an index.</summary>
    public static readonly string[] Statements =
    [
        "foreach (double e in {0}) {{ if (e > 1.0137) break; b = Math.Sin(b + e * a); }}",
        "{{ List<double> path = [{1}]; foreach (double e in {0}) path.Add(Math.Sin(path[^1] * Math.Atan(e))); a = Math.Atan(path[{2} % path.Count]); }}",
        "{{ Action<double> add = s => b = Math.Atan(b * s + a); add({1}); add(y[{2}]); }}",
    ];
}
