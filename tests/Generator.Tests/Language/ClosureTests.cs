namespace QepGen.Generator.Tests.Language;

public class ClosureTests
{
    static readonly Cases All = new()
    {
        {
            "lambdas given to a helper",
            "double F(Point x) { double k = x[2]; return Step(s => -s * s, x[0]) * Step(s => k * Math.Sin(s), x[1]); } static double Step(Func<double, double> rate, double s) => s + rate(s + rate(s) / 2);"
        },
        {
            "a helper within its own lambda",
            "double F(Point x) { double a = x[0], b = x[1]; return Mean(s => Mean(t => Math.Exp(s * t / 4), b), a); } double Mean(Func<double, double> f, double end) { double sum = 0; for (int k = 0; k < N; k++) sum += f(end * k / N); return sum / N; }"
        },
        {
            "method groups",
            """
                double F(Point x) { double k = x[3]; double Own(double s) => k * s * s; return Twice(Math.Sin, x[0]) * Twice(Cube, x[1]) + Twice(Own, x[2]) + Twice(new Gain(x[4]).Of, x[5]) + Twice(c.Scale, x[0]); } static double Twice(Func<double, double> f, double s) => f(f(s)); double Cube(double s) => c[0] * s * s * s; // outside
                record Gain(double By) { public double Of(double s) => By * s; }
                static class More { public static double Scale(this double[] by, double s) => by[1] * s * s; }
                """
        },
        {
            "a closure that outlives its helper",
            "double F(Point x) { Func<double, double> f = Compose(Times(c[0]), Times(x[1] * x[2])); return f(x[3]) + f(2); } static Func<double, double> Times(double k) => s => k * Math.Sin(s); static Func<T, T> Compose<T>(Func<T, T> f, Func<T, T> g) => s => f(g(s));"
        },
        {
            "a closure that outlives a finished sum",
            "double F(Point x) => Share(x)(x[0]); static Func<double, double> Share(Point x) { double total = 0; foreach (double v in x) total += v; return s => s / total; }"
        },
        {
            "a captured local that changes",
            "double F(Point x) { double k = 1; Func<double, double> f = s => k * s; Action<double> add = s => k += s * k; double first = f(x[0]); foreach (double v in x) add(v / 4); return first * f(x[1]); }"
        },
        {
            "a counter shared with a query of data",
            "double F(Point x) { double[] v = x.ToArray(); double s = 0; for (int t = 0; t < N; t++) s += pick.Count(p => p > t) * pick.Sum(p => v[p] * v[t]); return s; }"
        },
        {
            "a lambda with statements",
            "double F(Point x) { double[] v = x.ToArray(); Func<int, double> tail = from => { double p = 1; for (int k = from; k < N; k++) { if (c[k] < 0) continue; if (v[k] > 1.5) return p; p *= v[k]; } return p * p; }; return tail(0) + tail(3); }"
        },
        {
            "a lambda that fills an array",
            "double F(Point x) { var t = new double[N]; double k = x[0]; Action<int, double> put = (i, s) => t[i] = k * s; for (int i = 0; i < N; i++) put(i, x[i]); return t[1] * t[5]; }"
        },
        {
            "a delegate type with ref and out",
            "double F(Point x) { Split split = (double s, ref double a, out double b) => { a *= s; b = a * s; }; double p = x[0]; split(x[1], ref p, out double q); return p * q; } delegate void Split(double s, ref double a, out double b);"
        },
        {
            "a lambda in a record",
            "double F(Point x) { double k = x[0]; var law = new Law(s => k * s * s, x[1]); return law.Rate(law.Start); } record Law(Func<double, double> Rate, double Start);"
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);

    [Theory]
    [InlineData(
        "double k = x[0]; Func<double, double> f = c[0] > 0 ? s => k * s : s => k + s; return f(x[1]);",
        "a branch or a loop"
    )]
    [InlineData(
        "return Counter(x[0])(x[1]); static Func<double, double> Counter(double k) => s => k += s;",
        "has ended"
    )]
    [InlineData("Func<double, double>[] all = [Math.Sin]; return x.ToArray().Sum(all[0]);", "not known until run time")]
    public void A_closure_that_cannot_be_followed_is_refused(string body, string words) =>
        Assert.Contains(
            words,
            Cases.AssertRefused($"double F(Point x) {{ {body} }}", "QEP205").GetMessage(null),
            StringComparison.Ordinal
        );
}
