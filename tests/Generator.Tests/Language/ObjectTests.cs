namespace QepGen.Generator.Tests.Language;

public class ObjectTests
{
    internal static readonly Cases All = new()
    {
        {
            "tuples",
            """
                static (double Sum, double Product) Both(double a, double b) => (a + b, a * b);

                double F(Point x)
                {
                    var (s, p) = Both(x[0], x[1]);
                    var t = Both(s, x[2]);
                    t.Sum *= p;
                    (_, double q) = Both(t.Item1, t.Product);
                    return q;
                }
                """
        },
        {
            "nested tuples",
            """
                double F(Point x)
                {
                    var t = (x[0], (a: x[1] * x[2], k: 3));
                    (double u, (double v, int k)) = t;
                    (double, double) w = (k, u);
                    return u * v * x[k] * w.Item1;
                }
                """
        },
        {
            "sine and cosine",
            """
                double F(Point x)
                {
                    var (s, k) = Math.SinCos(x[0] * x[1]);
                    return s * x[2] + k * Math.SinCos(x[3]).Cos;
                }
                """
        },
        {
            "vectors",
            """
                double F(Point x)
                {
                    Vec a = new(x[0], x[1]),
                        b = 2 * a - new Vec(x[2], 1);
                    b += -a / x[3];
                    return b.Length * a.Dot(b with { Y = x[4] }) + (double)Vec.Unit;
                }

                // outside
                readonly record struct Vec(double X, double Y)
                {
                    public static readonly Vec Unit = new(1, 0);
                    public double Length => Math.Sqrt(Dot(this));

                    public double Dot(Vec other) => X * other.X + Y * other.Y;

                    public static Vec operator +(Vec a, Vec b) => new(a.X + b.X, a.Y + b.Y);

                    public static Vec operator -(Vec a) => -1 * a;

                    public static Vec operator -(Vec a, Vec b) => a + -b;

                    public static Vec operator *(double k, Vec a) => new(k * a.X, k * a.Y);

                    public static Vec operator /(Vec a, double k) => 1 / k * a;

                    public static explicit operator double(Vec a) => a.X;
                }
                """
        },
        {
            "roll-out",
            """
                record struct State(double Position, double Speed, double Heading);

                readonly State start = new(0, 1, 0.2);

                static State Step(in State s, double u) =>
                    s with
                    {
                        Position = s.Position + s.Speed * Math.Cos(s.Heading),
                        Heading = s.Heading + 0.1 * u,
                    };

                double F(Point x)
                {
                    State s = start;
                    double cost = 0;
                    for (int t = 0; t < N; t++)
                    {
                        s = Step(s, x[t]);
                        cost += s.Position * s.Position;
                    }
                    return cost;
                }
                """
        },
        {
            "mutable struct",
            """
                double F(Point x)
                {
                    var m = new Mean();
                    foreach (double v in x)
                        m.Add(v * v);
                    Mean copy = m;
                    copy.Add(x[0]);
                    return m.Value * copy.Value;
                }

                // outside
                struct Mean
                {
                    double sum;
                    int count;

                    public void Add(double v)
                    {
                        sum += v;
                        count++;
                    }

                    public readonly double Value => sum / count;
                }
                """
        },
        {
            "changed copy of a struct",
            """
                struct Tally
                {
                    public double Sum;

                    public double With(Point x)
                    {
                        foreach (double v in x)
                            if (v > 1)
                                Sum += v * v;
                        return Sum;
                    }
                }

                static double Read(in Tally tally, Point x) => tally.With(x) * tally.With(x[2..]);

                double F(Point x)
                {
                    var tally = new Tally { Sum = x[0] };
                    return new Tally { Sum = x[1] }.With(x) + Read(tally, x) * tally.Sum;
                }
                """
        },
        {
            "fields one by one",
            """
                struct Box
                {
                    public double W;
                    public double H;
                }

                double F(Point x)
                {
                    Box b;
                    b.W = x[0];
                    b.H = x[1] * x[1];
                    Box d = default;
                    d.W += x[2];
                    var e = new Box { H = x[3] };
                    return b.W * b.H * d.W * e.H + d.H + e.W;
                }
                """
        },
        {
            "record class",
            """
                record Market(double Price, double Quantity)
                {
                    public double Revenue => Price * Quantity;
                    public double Tax { get; init; } = 0.1;
                }

                double F(Point x)
                {
                    var m = new Market(10 - x[0], x[1]);
                    Market n = m with { Tax = x[2] };
                    var (p, _) = n;
                    return m.Revenue * n.Tax * m.Tax * p;
                }
                """
        },
        {
            "class with constructors",
            """
                double F(Point x) =>
                    new Gap(x[0]).Square * new Gap(x[1], x[2]).Square + new Scaled(x[3]).Times(x[4]);

                // outside
                sealed class Gap
                {
                    readonly double d;

                    public Gap(double a)
                        : this(a, 1) { }

                    public Gap(double a, double b)
                    {
                        d = a - b;
                    }

                    public double Square => d * d;
                }

                sealed class Scaled(double factor)
                {
                    public double Times(double v) => factor * v;
                }
                """
        },
        {
            "struct chosen by the point",
            """
                record struct Pair(double A, double B);

                double F(Point x)
                {
                    Pair p = x[0] > 1 ? new(x[1], x[2]) : new Pair(c[0], x[3]);
                    if (p.A > 0.45)
                        p = p with { B = p.B * p.B };
                    return p.A * p.B;
                }
                """
        },
        {
            "nested structs",
            """
                record struct Vec(double X, double Y);

                struct Body
                {
                    public Vec At,
                        Speed;
                }

                static void Move(ref Body b, double dt)
                {
                    b.At.X += dt * b.Speed.X;
                    b.At = b.At with { Y = b.At.Y + dt * b.Speed.Y };
                    b.Speed.X *= dt;
                }

                double F(Point x)
                {
                    var b = new Body { Speed = new(x[0], x[1]) };
                    for (int i = 2; i < N; i++)
                        Move(ref b, x[i]);
                    return b.At.X * b.At.Y;
                }
                """
        },
        {
            "view with an indexer",
            """
                double F(Point x)
                {
                    var grid = new Grid(x, 3);
                    return grid[0, 1] * grid[1, 2] * grid.Row(1)[0];
                }

                // outside
                readonly ref struct Grid(Point values, int width)
                {
                    readonly Point values = values;
                    public double this[int i, int j] => values[i * width + j];

                    public Point Row(int i) => values.Slice(i * width, width);
                }
                """
        },
        {
            "objects of data with methods",
            """
                readonly List<Firm> firms = [new("a", 1.5, 0), new("b", 2.5, 4)];

                double F(Point x)
                {
                    double s = 0;
                    foreach (Firm firm in firms)
                        s += firm.Cost(x[firm.Index]) * firm.Share(x);
                    return s;
                }

                // outside
                record Firm(string Name, double Exponent, int Index)
                {
                    public double Cost(double q) => Math.Pow(q, Exponent) * Name.Length;

                    public double Share(Point x) => x[Index] / (x[0] + x[4]);
                }
                """
        },
        {
            "implicit conversions",
            """
                readonly struct Money(double amount)
                {
                    public double Amount { get; } = amount;

                    public static implicit operator Money(double v) => new(v);

                    public static implicit operator double(Money m) => m.Amount;
                }

                double F(Point x)
                {
                    Money m = x[0] * x[1];
                    m += x[2];
                    return m * m;
                }
                """
        },
        {
            "own deconstruction",
            """
                readonly struct Polar(double r, double angle)
                {
                    public void Deconstruct(out double a, out double b) =>
                        (a, b) = (r * Math.Cos(angle), r * Math.Sin(angle));
                }

                double F(Point x)
                {
                    var (a, b) = new Polar(x[0], x[1]);
                    return a * b;
                }
                """
        },
        {
            "generic struct",
            """
                readonly record struct Tagged<T>(T Tag, double Value);

                double F(Point x)
                {
                    var a = new Tagged<int>(2, x[0]);
                    var b = new Tagged<double>(x[1], x[2]);
                    return x[a.Tag] * a.Value * b.Tag * b.Value;
                }
                """
        },
        {
            "struct that holds an array",
            """
                readonly record struct Plan(double[] Levels, double Cost);

                static Plan Make(Point x)
                {
                    var levels = new double[2];
                    levels[0] = x[0] * x[1];
                    levels[1] = levels[0] * x[2];
                    return new(levels, x[3]);
                }

                double F(Point x)
                {
                    Plan p = Make(x);
                    return p.Levels[1] * p.Cost;
                }
                """
        },
        {
            "property pattern",
            """
                record struct Pair(double A, double B);

                double F(Point x) =>
                    new Pair(x[0], x[1]) switch
                    {
                        { A: > 1, B: var b } => b * b,
                        { B: > 1 } p => p.A * p.B,
                        _ => x[2] * x[2],
                    };
                """
        },
        {
            "anonymous object",
            """
                double F(Point x)
                {
                    var m = new { Price = 10 - x[0], Quantity = x[1] };
                    return m.Price * m.Quantity;
                }
                """
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);
}
