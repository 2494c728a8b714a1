namespace QepGen.Generator.Tests.Language;

/// <summary>The order of evaluation, aliases, and which member a name means.</summary>
public class OrderTests
{
    static readonly Cases All = new()
    {
        {
            "index and value",
            "double F(Point x) { var t = new double[3]; int i = 0; t[i++] = x[i] * x[i]; t[i] += x[++i] * t[0]; return t[0] * t[1] + t[2]; }"
        },
        {
            "left before right",
            """
                static double Twice(ref double v) => v *= 2 * v;
                double F(Point x) { double a = x[0], s = a + (a = x[1]) * a; s += Twice(ref s); return s * a; }
                """
        },
        {
            "reference taken early",
            "double F(Point x) { double[] t = [x[0], x[1]]; int i = pick[1]; ref double r = ref t[i]; i++; r *= t[i]; return t[0] * t[1]; }"
        },
        {
            "data read before it changes",
            "double F(Point x) { double[] w = [1, 2]; double first = w[0], s = w[1] * x[1] * x[1]; w[0] = 5; w[1] = 7; return first * x[0] * x[0] + s + w[1] * x[2] * x[2]; }"
        },
        {
            "counter in a local function",
            "double F(Point x) { int k = 0; return x[Next()] * x[Next()] * (x[0] > 1 ? Next() : 0) * k; int Next() => k++; }"
        },
        {
            "query run later",
            "double F(Point x) { int least = 0; var above = pick.Where(p => p > least); least = 2; double s = 0; foreach (int i in above) { s += x[i] * x[0]; least++; } return s; }"
        },
        {
            "local function run later",
            "double F(Point x) { int least = 0; var above = pick.Where(Above); least = 2; double s = 0; foreach (int i in above) s += x[i] * x[0]; return s; bool Above(int p) => p > least; }"
        },
        {
            "enumerator",
            """
                readonly List<int> order = [4, 1, 2];
                double F(Point x) { var e = order.GetEnumerator(); e.MoveNext(); var copy = e; double s = x[e.Current]; while (e.MoveNext()) s *= x[e.Current]; return s * x[copy.Current]; }
                """
        },
        {
            "seeded numbers",
            "double F(Point x) { var random = new Random(1); double s = 0; foreach (double v in x) s += random.NextDouble() * v * v - random.NextDouble() * v; return s; }"
        },
        {
            "question to an own list on a condition",
            "double F(Point x) { List<int> some = [.. pick]; double s = 0; for (int i = 0; i < N; i++) if (x[i] > 1) s += some.IndexOf(i) * some.Sum() * x[i] * x[i]; return s; }"
        },
        {
            "copy of a struct of data",
            """
                struct Box { public double W; public void Grow() => W *= 2; }
                double F(Point x) { var a = new Box { W = c[0] }; Box b = a; b.W = 3; Box d = a; d.Grow(); return a.W * x[0] * x[0] + b.W * x[1] * x[1] + d.W * x[2] * x[2]; }
                """
        },
        {
            "array changed while it is walked",
            "double F(Point x) { double[] t = [1, 2, 3]; int i = 0; foreach (double v in t) t[++i % 3] = v * x[i]; return t[0] * t[2]; }"
        },
        {
            "object that holds data that changes",
            """
                class Box { public double W; }
                record Held(Box Box, double Value);
                double F(Point x) { var box = new Box { W = 1 }; var held = new Held(box, x[0]); box.W = 3; return held.Box.W * held.Value * held.Value; }
                """
        },
        {
            "call that the compiler leaves out",
            """
                [System.Diagnostics.Conditional("NEVER")] static void Spoil(ref double v) => v *= v;
                double F(Point x) { double t = x[0] * x[1]; Spoil(ref t); return t; }
                """
        },
        {
            "member hidden in the data's class",
            """
                readonly Special firm = new();
                double F(Point x) => firm.Cost(x[0]) * firm.Rate;
                // outside
                class Firm { public double Rate = 2; public double Scale(double k) => k; public double Cost(double q) => Rate * Scale(3) * q * q; }
                class Special : Firm { public new double Rate = 5; public double Scale(int k) => -k; }
                """
        },
        {
            "base property",
            """
                readonly Special firm = new();
                double F(Point x) => firm.Cost(x[0]);
                // outside
                class Firm { public virtual double Rate => 2; }
                sealed class Special : Firm { public override double Rate => 5; public double Cost(double q) => base.Rate * q * q + Rate * q; }
                """
        },
        {
            "setter with a rule",
            """
                struct Gauge { double level; public double Level { get => level; set => level = value * value; } }
                double F(Point x) { var g = new Gauge { Level = x[0] }; g.Level += x[1]; return g.Level; }
                """
        },
        {
            "struct with initial values",
            """
                struct Gauge() { public double Level = 2; }
                double F(Point x) { Gauge a = new(), b = default; a.Level *= x[0]; b.Level += x[1]; return a.Level * b.Level; }
                """
        },
        {
            "own Math",
            """
                static class Math { public static double Sqrt(double v) => v * v * v; }
                double F(Point x) => Math.Sqrt(x[0]) * System.Math.Sqrt(x[1]);
                """
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);
}
