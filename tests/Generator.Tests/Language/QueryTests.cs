namespace QepGen.Generator.Tests.Language;

public class QueryTests
{
    static readonly Cases All = new()
    {
        {
            "sums and averages",
            "double F(Point x) { double[] v = x.ToArray(); return v.Sum() * v.Average(s => s * s) + pick.Sum(i => c[i] * v[i]) * v.Where((_, i) => c[i] > 0).Average() + v.Sum(Math.Sqrt) + v.Select((s, i) => pick.Length + i).Sum(); }"
        },
        {
            "select and where with positions",
            "double F(Point x) { double[] v = x.ToArray(); return v.Select((s, i) => s * c[i]).Where((_, i) => i % 2 == 1).Select((s, k) => s * v[k]).Sum(); }"
        },
        {
            "range and repeat",
            "double F(Point x) { double[] v = x.ToArray(); return Enumerable.Range(1, N - 1).Where(i => c[i] > 0).Sum(i => v[i] * v[i - 1]) + Enumerable.Repeat(v[0] * v[1], N).Aggregate((a, b) => Math.Sin(a) * b); }"
        },
        {
            "select many",
            "double F(Point x) { double[] v = x.ToArray(); return pick.SelectMany(i => Enumerable.Range(0, i), (i, j) => v[i] * v[j]).Sum() + v.SelectMany((s, i) => v.Skip(i).Select(t => s * t)).Take(9).Sum(); }"
        },
        {
            "a sequence within itself",
            "double F(Point x) { double[] v = x.ToArray(); var squares = v.Select(s => s * s); return squares.SelectMany(a => squares, (a, b) => Math.Sqrt(a + b)).Sum() / squares.Sum(); }"
        },
        {
            "zip",
            "double F(Point x) { double[] v = x.ToArray(); return v.Zip(v.Skip(1), (a, b) => a * b).Sum() + c.Zip(v).Sum(p => p.First * p.Second * p.Second) + v.Zip(c, pick).Sum(p => p.First * v[p.Third] * p.Second); }"
        },
        {
            "zip of sifted sequences",
            "double F(Point x) { double[] v = x.ToArray(); var odd = v.Where((_, i) => i % 2 == 1); var positive = v.Where((_, i) => c[i] > 0); return odd.Zip(positive, (a, b) => a * b).Sum() + v.Take(2).Zip(positive, (a, b) => a / b).Sum() + positive.Zip(Weights(), (a, w) => w * a * a).Sum(); } static IEnumerable<double> Weights() { for (double w = 1; ; w /= 2) yield return w; }"
        },
        {
            "aggregate",
            "double F(Point x) { double[] v = x.ToArray(); return v.Aggregate((a, b) => Math.Sin(a * b)) + v.Aggregate(1.0, (p, s) => p * s) + v.Aggregate((Sum: 0.0, Count: 0), (t, s) => (t.Sum * 0.5 + s * s, t.Count + 1), t => t.Sum / t.Count); }"
        },
        {
            "extremes",
            "double F(Point x) { double[] v = x.ToArray(); return v.Max() * v.Min(s => s * s) + pick.Where(i => i > 0).Max(i => c[i] * v[i] * v[0]); }"
        },
        {
            "extremes with NaN",
            "double F(Point x) { double[] v = x.ToArray(); return v.Prepend(double.NaN).Append(double.NaN).Max() * v[0] + (double.IsNaN(v.Append(double.NaN).Append(0).Min()) ? v[1] * v[2] : 0); }"
        },
        {
            "windows",
            "double F(Point x) { double[] v = x.ToArray(); return v.Skip(2).Take(N).Sum() * v.Take(-1).Append(1).Sum() + v.Skip(-3).First() * v.Skip(N + 1).Sum() + v.SkipLast(2).Last() * v.TakeLast(pick[0]).First() + Enumerable.Reverse(v).Select((s, i) => s * s * c[i]).Sum(); }"
        },
        {
            "windows of a sifted sequence",
            "double F(Point x) { double[] v = x.ToArray(); var some = v.Where((_, i) => c[i] > 0); return some.Skip(1).Take(2).Aggregate(1.0, (p, s) => p * s) + some.First() * some.Last() + some.ElementAt(2) * some.Count() + some.Take(pick[1]).Sum() + some.Skip(9).FirstOrDefault() + some.Skip(9).LastOrDefault(v[0] * v[1]); }"
        },
        {
            "tests of the point",
            "double F(Point x) { double[] v = x.ToArray(); return v.Where(s => s > 1).Sum(s => s * s) + v.First(s => s > 1) * v.Last(s => s < 1) + v.Count(s => s > 0.7) * v[0] + (v.Any(s => s > 1.8) ? v[1] : 0) + (v.All(s => s > 0.3) ? v[2] * v[3] : 0) + v.Where(s => s > 0.5).Average(); }"
        },
        {
            "query syntax",
            "double F(Point x) { double[] v = x.ToArray(); return (from i in pick from j in Enumerable.Range(0, N) where i != j let gap = v[i] - v[j] let w = c[j] + i select w * gap * gap).Sum() + (from s in v select s * s into t select t * t).Sum() + (from i in pick let k = i + 1 where k < N select k).Sum(k => v[k] * v[0]); }"
        },
        {
            "to array and to list",
            "double F(Point x) { double[] v = x.ToArray(); double[] a = v.Select(s => s * s).ToArray(); a[1] *= v[0]; var b = pick.Where(i => i > 0).Select(i => (Index: i, Level: v[i] * a[i])).ToList(); b.Add((0, a[1])); double[] d = [.. b.Select(p => p.Level * c[p.Index]), 1]; return d[^2] * d[0] + b.Count * b[1].Level + d.Sum(); }"
        },
        {
            "cast, index and a default",
            "double F(Point x) { double[,] m = { { x[0], x[1] }, { x[2], x[3] } }; var all = m.Cast<double>(); return all.Index().Sum(p => p.Index * p.Item * p.Item) + all.Skip(N).DefaultIfEmpty(x[4]).Max() * all.DefaultIfEmpty().Last(); }"
        },
        {
            "pairs of data given to the library",
            "double F(Point x) { double s = 0; foreach (var pair in pick.Zip(c)) s += pair.ToString().Length * x[pair.First] * x[0]; return s; }"
        },
        {
            "a break on the point leaves positions and Take to the data",
            "double F(Point x) { double[] v = x.ToArray(); double s = 0; foreach (double e in Counting().Take(N).Where(k => k != 1).Select((k, i) => v[k] * v[i])) { if (e > 1.3) break; s += e * e; } return s; } static IEnumerable<int> Counting() { for (int k = 0; ; k++) yield return k; }"
        },
        {
            "an inner exit on the point is counted",
            "double F(Point x) { double[] v = x.ToArray(); return v.SelectMany(a => v.Where(b => b > a).Take(2)).Select((b, n) => b * b * n).Average(); }"
        },
        {
            "while",
            "double F(Point x) { double[] v = x.ToArray(); return v.TakeWhile(s => s < 1.7).Sum(s => s * s) * v.SkipWhile(s => s < 1).Sum() + pick.SkipWhile(i => i > 0).TakeWhile((i, n) => n < i + 1 || i < 5).Sum(i => v[i] * v[0]); }"
        },
        {
            "for each and convert all",
            "double F(Point x) { List<double> all = [.. Array.ConvertAll(x.ToArray(), s => s * s)]; double p = 1; all.ConvertAll(Math.Sin).ForEach(s => p *= s); return p; }"
        },
        {
            "queries that members of the model return",
            "double F(Point x) { double[] v = x.ToArray(); return Hours.Sum(t => Before(t).Sum(k => v[k] * v[t])); } IEnumerable<int> Hours => Enumerable.Range(0, N); IEnumerable<int> Before(int t) => Hours.Where(k => k < t);"
        },
        {
            "laziness",
            "double F(Point x) { double[] v = x.ToArray(); double k = 1; var scaled = v.Select(s => k * s); k = v[0]; v[1] *= v[2]; double total = 0; double[] running = scaled.Select(s => total += s).Take(4).ToArray(); return running[2] * total; }"
        },
        {
            "foreach with jumps",
            "double F(Point x) { double[] v = x.ToArray(); double s = 0; foreach (var (a, i) in v.SelectMany(_ => pick, (a, i) => (a, i)).Concat(v.Select(a => (a, 2)))) { if (i == 0) continue; if (a > 1.7) break; s += a * v[i]; } foreach (int i in Enumerable.Range(0, N).Where(i => i > 1)) { if (c[i] < 0) return s * v[i]; } return 0; }"
        },
        {
            "a helper that gives and takes a sequence",
            "double F(Point x) { return Norm(Scaled(Scaled(x.ToArray(), x[0]), 2)) + Norm([x[1], x[2]]); } static IEnumerable<double> Scaled(IEnumerable<double> items, double by) => items.Select(s => by * s); static double Norm(IEnumerable<double> items) => Math.Sqrt(items.Sum(s => s * s));"
        },
        {
            "a dictionary of data",
            "double F(Point x) { double[] v = x.ToArray(); return rates.Sum(pair => pair.Value * v[pair.Key] * v[0]) + rates.Keys.OrderByDescending(k => k).Select(Shifted).Select((k, i) => v[k] * v[i]).Sum(); } readonly Dictionary<int, double> rates = new() { [1] = 0.5, [4] = 2 }; int Shifted(int k) => k + 1;"
        },
        {
            "a list that grows",
            "double F(Point x) { var path = new List<double>(); for (int k = 0; k < 4 * N; k++) path.Add(k == 0 ? x[0] : Math.Sin(path[^1]) * x[k % N]); path[3] *= path[20]; return path.Sum() * path[3] + path.Count; }"
        },
        {
            "aliases of a list",
            "double F(Point x) { List<double> a = [1, 2], b = new() { x[0] }; var alias = a; Fill(alias, x); a.AddRange(b); b.Clear(); b.Add(x[1] * x[2]); List<double> chosen = c[0] > 0 ? a : b; double s = 0; foreach (double e in chosen) s += e * b[0]; return s * new List<double>(a).ToArray()[3]; } static void Fill(List<double> list, Point x) { foreach (double e in x) list.Add(e * e); }"
        },
        {
            "a list on one side of a branch",
            "double F(Point x) { double[] v = x.ToArray(); return v[0] > 0.5 ? v.Where((_, i) => c[i] > 0).ToList()[1] * v[1] : v[2]; }"
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);

    [Theory]
    [InlineData("QEP205", "return v.Order().First();")]
    [InlineData("QEP202", "return v.Where(s => s > 1).ToArray()[0];")]
    [InlineData("QEP202", "var list = new List<double>(); if (v[0] > 1) list.Add(v[1]); return list.Sum();")]
    [InlineData("QEP208", "double total = 0; return v.Select(s => total += s).Skip(1).Sum();")]
    [InlineData("QEP208", "return v.Sum(s => (double?)null) ?? 0;")]
    public void What_would_not_mean_the_same_is_refused(string id, string body) =>
        Cases.AssertRefused($"double F(Point x) {{ double[] v = x.ToArray(); {body} }}", id);

    [Theory]
    [InlineData("Skip(2).Average()")]
    [InlineData("Where((_, i) => i > 1).Max()")]
    [InlineData("Take(0).First()")]
    public void An_empty_sequence_throws_as_it_does_in_LINQ(string query) =>
        Assert.Throws<InvalidOperationException>(() => Probe.Objective($"=> x[0] * x.ToArray().{query};", 1, 2));
}
