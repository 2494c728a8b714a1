namespace QepGen.Generator.Tests.Language;

public class HelperTests
{
    internal static readonly Cases All = new()
    {
        {
            "out and ref",
            """
                static void Split(double v, out double square, ref double total)
                {
                    square = v * v;
                    total += square;
                }

                double F(Point x)
                {
                    double total = 1;
                    Split(x[0], out double a, ref total);
                    Split(a * x[1], out _, ref total);
                    Split(total, out var b, ref total);
                    return a * b / total;
                }
                """
        },
        {
            "aliased references",
            """
                static void Mix(ref double a, ref double b)
                {
                    a *= b;
                    b += a;
                }

                double F(Point x)
                {
                    double t = x[0] * x[1];
                    Mix(ref t, ref t);
                    return t;
                }
                """
        },
        {
            "aliased in",
            """
                static double Mix(in double a, ref double b)
                {
                    b *= b;
                    return a * b;
                }

                double F(Point x)
                {
                    double t = x[0] * x[1];
                    return Mix(in t, ref t);
                }
                """
        },
        {
            "try pattern",
            """
                bool TryShare(Point x, int i, out double share)
                {
                    share = 0;
                    if (c[i] < 0)
                        return false;
                    share = x[i] / x[0];
                    return true;
                }

                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < N; i++)
                        if (TryShare(x, i, out double share))
                            s += share * share;
                    return s;
                }
                """
        },
        {
            "local functions",
            """
                double F(Point x)
                {
                    double total = 0;
                    double scale = x[5];
                    int calls = 0;
                    for (int i = 0; i < N; i++)
                        Add(x[i]);
                    return Square(total) / calls * Weight(2);

                    void Add(double v)
                    {
                        total += scale * Square(v) * Weight(calls);
                        calls++;
                    }
                    static double Square(double v) => v * v;
                    double Weight(int k) => c[k] + calls;
                }
                """
        },
        {
            "recursion on data",
            """
                static int Factorial(int k) => k < 2 ? 1 : k * Factorial(k - 1);

                double F(Point x)
                {
                    double s = 0;
                    for (int k = 0; k < N; k++)
                        s += Math.Pow(x[0], k) / Factorial(k) * Fibonacci(k);
                    return s;
                    int Fibonacci(int k) => k < 2 ? k : Fibonacci(k - 1) + Fibonacci(k - 2);
                }
                """
        },
        {
            "extensions",
            """
                double F(Point x) =>
                    x[0].Squared().Squared() * x.Total() * c.At(2) + Extensions.Squared(x[1]) * (c?.At(0) ?? 0);

                // outside
                static class Extensions
                {
                    public static double Squared(this double v) => v * v;

                    public static double Total(this Point x)
                    {
                        double s = 0;
                        foreach (double v in x)
                            s += v;
                        return s;
                    }

                    public static double At(this double[] values, int i) => values[i];
                }
                """
        },
        {
            "extension blocks",
            """
                double F(Point x) => x[0].Cubed * x[1].Plus(x[2]) * c[0].Cubed;

                // outside
                static class Extensions
                {
                    extension(double v)
                    {
                        public double Cubed => v * v * v;

                        public double Plus(double w) => v + w;
                    }
                }
                """
        },
        {
            "named and optional arguments",
            """
                static double Blend(double a, double b = 2, double weight = 0.25) => a * a * weight + b * b * b;

                double F(Point x)
                {
                    double t = x[0];
                    return Blend(weight: t *= x[1], a: t *= x[2]) + Blend(x[3]) * Math.Pow(y: 3, x: x[4]);
                }
                """
        },
        {
            "generic mathematics",
            """
                static T Poly<T>(T v)
                    where T : System.Numerics.IFloatingPointIeee754<T> =>
                    T.Exp(v) * v + T.One / v - T.CreateChecked(2) * T.Pi * -v;

                static T First<T>(ReadOnlySpan<T> items) => items[0];

                double F(Point x) => Poly(x[0] * x[1]) * First(x[2..]) * First<int>(pick) * Poly(c[0]);
                """
        },
        {
            "struct as a strategy",
            """
                interface ICost
                {
                    double Of(double q);
                }

                readonly struct Quadratic(double k) : ICost
                {
                    public double K { get; } = k;

                    public double Of(double q) => K * q * q;
                }

                static double Total<T>(T cost, Point x)
                    where T : ICost => cost.Of(x[0]) * cost.Of(x[1]);

                double F(Point x) => Total(new Quadratic(c[0]), x) + Total(new Quadratic(x[2]), x);
                """
        },
        {
            "sealed override",
            """
                readonly Steep cost = new();

                double F(Point x) => cost.Of(x[0] * x[1]);

                // outside
                class Cost
                {
                    public virtual double Of(double q) => q * q;
                }

                sealed class Steep : Cost
                {
                    public override double Of(double q) => q * base.Of(q);
                }
                """
        },
        {
            "private helpers of another type",
            """
                double F(Point x) => Physics.Drag(x[0] + x[1]);

                // outside
                static class Physics
                {
                    const double Density = 1.2;

                    static double Square(double v) => v * v;

                    static double Half => 0.5;

                    public static double Drag(double v) => Half * Density * Square(v);
                }
                """
        },
        {
            "file-local helper",
            """
                double F(Point x) => Local.Cube(x[0]) * Local.Cube(c[0]);

                // outside
                file static class Local
                {
                    public static double Cube(double v) => v * v * v;
                }
                """
        },
        {
            "delegates of data",
            """
                readonly Func<int, double> weight = i => 1.0 / (i + 1);

                double F(Point x)
                {
                    double s = 0;
                    Func<double, double> twice = v => 2 * v;
                    for (int i = 0; i < N; i++)
                        s += twice(weight(i)) * x[i] * x[i] * c.Take(i).Sum();
                    return s;
                }
                """
        },
        {
            "given derivative",
            """
                [Derivative(nameof(Slope))]
                static double Root(double z)
                {
                    double w = 1;
                    for (int k = 0; k < 60; k++)
                        w -= (w * w * w + w - z) / (3 * w * w + 1);
                    return w;
                }

                static double Slope(double z)
                {
                    double w = Root(z);
                    return 1 / (3 * w * w + 1);
                }

                double F(Point x)
                {
                    double s = Root(c[0]);
                    for (int i = 0; i < N; i++)
                        s += x[i] > 1 ? Root(x[i] * x[0]) : Root(x[i]) * x[1];
                    return s;
                }
                """
        },
        {
            "chain of given derivatives",
            """
                [Derivative(nameof(Cosine))]
                double Sine(double z) => Math.Sin(c[2] * z);

                [Derivative(nameof(Bend))]
                double Cosine(double z) => c[2] * Math.Cos(c[2] * z);

                double Bend(double z) => -c[2] * c[2] * Sine(z);

                double F(Point x) => Sine(x[0] * Sine(x[1])) * Cosine(x[2]);
                """
        },
        {
            "aggregates",
            """
                [Aggregate]
                double Total(Point x)
                {
                    double s = 0;
                    foreach (double v in x)
                        s += v * v;
                    return s;
                }

                [Aggregate(nameof(N))]
                double Share(Point x, int i) => x[i] / Total(x);

                double F(Point x)
                {
                    double s = Total(x[2..]);
                    foreach (int i in pick)
                        s += Share(x, i) * x[0];
                    return s * Math.Log(Total(x));
                }
                """
        },
        {
            "other numbers",
            """
                const float Tenth = 0.1f;
                readonly decimal price = 2.5m;
                readonly long big = 3;

                double F(Point x) =>
                    Tenth * x[0] * x[1]
                    + (double)price * x[2] * x[2]
                    + big / 2 * x[3] * x[3]
                    + 'a' * x[4]
                    + pick[0] / 2 * x[5] * x[5]
                    + (float)c[4] * x[0]
                    + Math.Round(c[3]) * Math.Max(pick[0], 2) * x[1];
                """
        },
        {
            "compound assignments with whole numbers",
            """
                double F(Point x)
                {
                    double s = x[0];
                    s *= 2;
                    s += pick[0];
                    s /= N;
                    s -= 1L;
                    s *= 0.5f;
                    s++;
                    int k = 1;
                    k <<= 1;
                    k += 1;
                    return s * s * x[k];
                }
                """
        },
        {
            "written-out recurrence",
            $"double F(Point x) {{ double s = 0; {string.Concat(Enumerable.Range(0, 40).Select(k => $"s = s / 2 + x[{k % 6}] * Math.Cos(s + {k}) / 4;"))} return s; }}"
        },
        {
            "wide formula",
            """
                double F(Point x)
                {
                    double a = 0;
                    for (int i = 0; i < 5; i++)
                    for (int j = 0; j < 5; j++)
                        a += Math.Sin(x[(i + pick[j]) % 6] * c[j] + i);
                    return Math.Exp(a / 20) * a;
                }
                """
        },
        {
            "same names in helper and caller",
            """
                double Inner(Point y, int i)
                {
                    double s = c.Where((x, values) => values > i).Sum();
                    int pattern = pick.First(at => at > 0);
                    return s * y[i] * y[pattern];
                }

                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < N; i++)
                        s += Inner(x, i) * c.Count(s => s > i);
                    return s;
                }
                """
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);
}
