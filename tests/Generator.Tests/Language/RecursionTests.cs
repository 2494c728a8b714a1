namespace QepGen.Generator.Tests.Language;

/// <summary>Recursion that the data alone steers.</summary>
public class RecursionTests
{
    static readonly Cases All = new()
    {
        {
            "a count",
            """
                static double Down(double q, int k) => k == 0 ? q : Math.Sin(q * Down(q + 0.1, k - 1));

                double F(Point x) => Down(x[0] * x[1] / 3, N) + Down(x[2], 0) * Down(x[3], 2);
                """
        },
        {
            "two calls, the second on the result of the first",
            """
                static double Twice(double v, int depth)
                {
                    if (depth == 0)
                        return Math.Cos(v);
                    double first = Twice(v, depth - 1);
                    return first * Twice(first + v, depth - 1) + v;
                }

                double F(Point x) => Twice(x[0], 3) * x[1];
                """
        },
        {
            "halves of the point",
            """
                static double Norm(Point v) =>
                    v.Length == 1
                        ? v[0]
                        : Math.Sqrt(
                            Math.Pow(Norm(v[..(v.Length / 2)]), 2) + Math.Pow(Norm(v[(v.Length / 2)..]), 4)
                        );

                double F(Point x) => Norm(x);
                """
        },
        {
            "a span of data",
            """
                static double Horner(Point coefficients, double z) =>
                    coefficients.IsEmpty ? 0 : coefficients[0] + z * Horner(coefficients[1..], z);

                double F(Point x) => Horner(c, x[0] * x[1]);
                """
        },
        {
            "a tree of records",
            """
                readonly Nest tree = new Mean([
                    new Good(1),
                    new Mean([new Good(0), new Good(2), new Mean([new Good(4)])]),
                    new Good(3),
                ]);

                static double Level(Point x, Nest nest)
                {
                    if (nest is Good good)
                        return x[good.Index];
                    double sum = 0;
                    foreach (Nest part in ((Mean)nest).Parts)
                        sum += Math.Pow(Level(x, part), 3) * Math.Cbrt(2 + sum);
                    return Math.Sqrt(sum);
                }

                double F(Point x) => Level(x, tree);

                // outside
                abstract record Nest;

                sealed record Good(int Index) : Nest;

                sealed record Mean(Nest[] Parts) : Nest;
                """
        },
        {
            "a tree of virtual calls",
            """
                readonly Node tree = new Times(
                    new Plus(new Leaf(0), new Sine(new Times(new Leaf(1), new Leaf(2)))),
                    new Sine(new Leaf(5))
                );

                double F(Point x) => tree.At(x);

                // outside
                abstract class Node
                {
                    public abstract double At(Point x);
                }

                class Leaf(int index) : Node
                {
                    public override double At(Point x) => x[index];
                }

                class Sine(Node inner) : Node
                {
                    public override double At(Point x) => Math.Sin(inner.At(x));
                }

                class Plus(Node left, Node right) : Node
                {
                    public override double At(Point x) => left.At(x) + right.At(x);
                }

                class Times(Node left, Node right) : Node
                {
                    public override double At(Point x) => left.At(x) * right.At(x);
                }
                """
        },
        {
            "a method of the tree's own nodes",
            """
                readonly Stage root = new(0, [new(1, [new(3, []), new(4, [])]), new(2, [])]);

                double F(Point x) => root.Value(x, x[5]);

                // outside
                sealed class Stage(int index, Stage[] next)
                {
                    public double Value(Point x, double wealth)
                    {
                        double value = Math.Log(1 + wealth * x[index]);
                        foreach (Stage stage in next)
                            value += 0.9 * stage.Value(x, wealth * x[index]);
                        return value;
                    }
                }
                """
        },
        {
            "two methods in turn, with a tuple",
            """
                (double A, double B) Even(double v, int k)
                {
                    if (k == 0)
                        return (v, 1);
                    var (a, b) = Odd(v * 0.9, k - 1);
                    return (b * v, Math.Sin(a));
                }

                (double A, double B) Odd(double v, int k) => k == 0 ? (c[0], v) : Even(Math.Cos(v), k - 1);

                double F(Point x) => Even(x[0], 4).A * Odd(x[1], 4).B;
                """
        },
        {
            "a local function that changes its surroundings",
            """
                double F(Point x)
                {
                    double total = x[0];
                    double scale = x[1];
                    int visits = 0;
                    Visit(2, x[2]);
                    return total * visits;
                    void Visit(int depth, double v)
                    {
                        visits++;
                        total += Math.Sin(scale * v * visits) / 4;
                        if (depth == 0)
                            return;
                        Visit(depth - 1, v / 2);
                        Visit(depth - 1, total / 8);
                    }
                }
                """
        },
        {
            "a reference and an array that are passed on",
            """
                void Spread(Point x, int node, double[] flow, ref double total)
                {
                    if (node >= N)
                        return;
                    flow[node] += x[node] * (node == 0 ? 1 : flow[(node - 1) / 2]);
                    total += flow[node];
                    Spread(x, 2 * node + 1, flow, ref total);
                    Spread(x, 2 * node + 2, flow, ref total);
                }

                double F(Point x)
                {
                    var flow = new double[N];
                    double total = 0;
                    Spread(x, 0, flow, ref total);
                    return total * flow[4];
                }
                """
        },
        {
            "in a loop and under a branch on the point",
            """
                static double Weight(int k) => 1.0 / (k + 1);

                static double Power(double v, int k) => k == 0 ? 1 : Math.Max(v, 0.5) * Power(v, k - 1) * Weight(k);

                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < N; i++)
                        if (x[i] > 0.7)
                            s += Power(x[i] + s / 4, i);
                    return s;
                }
                """
        },
        {
            "an array as the result",
            """
                static double[] Swept(Point x, int k)
                {
                    if (k == 0)
                        return [x[0], x[1]];
                    double[] before = Swept(x, k - 1);
                    return [before[1], Math.Sin(before[0]) * x[k]];
                }

                double F(Point x)
                {
                    double[] last = Swept(x, 5);
                    return last[0] * last[1];
                }
                """
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);

    [Theory]
    [InlineData(
        """
            static double Halve(double v) => v < 1 ? v : Halve(v / 2);

            double F(Point x) => Halve(x[0]);
            """
    )]
    [InlineData(
        """
            static void Fill(int k, double v, out double r)
            {
                r = v;
                if (k > 0)
                    Fill(k - 1, v, out double s);
            }

            double F(Point x)
            {
                Fill(N, x[0], out double r);
                return r;
            }
            """
    )]
    public void What_cannot_be_followed_is_refused(string source) => Cases.AssertRefused(source, "QEP204");
}
