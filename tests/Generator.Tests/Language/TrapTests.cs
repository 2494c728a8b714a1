namespace QepGen.Generator.Tests.Language;

/// <summary>Code that a careless reading would get wrong in silence.</summary>
public class TrapTests
{
    static readonly Cases Right = new()
    {
        {
            "inline array of data",
            """
                [System.Runtime.CompilerServices.InlineArray(2)]
                struct Two
                {
                    double first;
                }

                double F(Point x)
                {
                    Two t = default;
                    Two u = t;
                    t[0] = 2;
                    return t[0] * x[0] * x[0] + u[0] * x[1];
                }
                """
        },
        {
            "base of a base",
            """
                public override double Rate() => 7;

                double F(Point x) => Cost(x[0]);

                // outside
                class Root
                {
                    public virtual double Rate() => 2;
                }

                class Base : Root
                {
                    public override double Rate() => 3;

                    protected double Cost(double q) => base.Rate() * q * q;
                }

                partial class Model : Base;
                """
        },
        {
            "explicit interface member",
            """
                interface IRate
                {
                    double Rate { get; }
                }

                struct Two : IRate
                {
                    public readonly double Rate => 5;
                    readonly double IRate.Rate => 2;
                }

                static double Cost<T>(T source, double q)
                    where T : IRate => source.Rate * q * q;

                double F(Point x) => Cost(new Two(), x[0]);
                """
        },
        {
            "overload in a generic helper",
            """
                static double Weight(object item) => 2;

                static double Weight(int item) => 5;

                static double Cost<T>(T item, double q)
                    where T : notnull => Weight(item) * q * q;

                double F(Point x) => Cost(1, x[0]);
                """
        },
        {
            "division by a count of the point",
            """
                double F(Point x)
                {
                    int k = 0;
                    foreach (double v in x)
                        if (v > 1.8)
                            k++;
                    if (k == 0)
                        return x[0] * x[0];
                    int each = 6 / k;
                    return each * x[1] * x[1] * each;
                }
                """
        },
    };

    public static TheoryData<string> Names => Right.Names;

    /// <summary>A name, the error, and the code.</summary>
    public static TheoryData<string, string, string> Refused =>
        new()
        {
            {
                "object that accumulates",
                "QEP206",
                """
                    class Tally
                    {
                        public double Sum;

                        public void Add(double v) => Sum += v * v;
                    }

                    double F(Point x)
                    {
                        var t = new Tally();
                        Tally same = t;
                        t.Add(x[0]);
                        return same.Sum;
                    }
                    """
            },
            {
                "object changed after it is made",
                "QEP206",
                """
                    class Pair(double a)
                    {
                        public double A = a;
                        public double B = 1;
                    }

                    double F(Point x)
                    {
                        var p = new Pair(x[0]);
                        Pair same = p;
                        p.B = 3;
                        return same.A * same.A * same.B;
                    }
                    """
            },
            {
                "array in a field",
                "QEP206",
                """
                    readonly double[] buffer = new double[2];

                    double F(Point x)
                    {
                        double[] t = buffer;
                        t[0] = x[0] * x[1];
                        return buffer[0];
                    }
                    """
            },
            {
                "random numbers on a condition",
                "QEP206",
                """
                    double F(Point x)
                    {
                        var random = new Random(1);
                        double s = 0;
                        foreach (double v in x)
                            if (v > 1)
                                s += random.NextDouble() * v * v;
                        return s;
                    }
                    """
            },
            {
                "queue on a condition",
                "QEP206",
                """
                    double F(Point x)
                    {
                        var open = new Queue<double>(c);
                        double s = 0;
                        foreach (double v in x)
                            s += v > 1 ? open.Dequeue() * v * v : 0;
                        return s;
                    }
                    """
            },
            {
                "own counter on a condition",
                "QEP206",
                """
                    class Counter
                    {
                        int k;

                        public int Next() => ++k;
                    }

                    double F(Point x)
                    {
                        var counter = new Counter();
                        double s = 0;
                        foreach (double v in x)
                        {
                            if (v < 1)
                                continue;
                            s += counter.Next() * v * v;
                        }
                        return s;
                    }
                    """
            },
            {
                "list on a condition",
                "QEP206",
                """
                    double F(Point x)
                    {
                        List<int> large = [];
                        for (int i = 0; i < N; i++)
                            if (x[i] > 1)
                                large.Add(i);
                        return large.Count * x[0] * x[0];
                    }
                    """
            },
            {
                "whole numbers stored on a condition",
                "QEP208",
                """
                    double F(Point x)
                    {
                        var k = new int[1];
                        if (x[0] > 1)
                            k[0] = 2;
                        return k[0] * x[1] * x[1];
                    }
                    """
            },
            {
                "write through a returned reference",
                "QEP208",
                """
                    static ref double At(double[] t) => ref t[0];

                    double F(Point x)
                    {
                        var t = new double[1];
                        if (x[0] > 1)
                            At(t) = 2;
                        return t[0] * x[1] * x[1];
                    }
                    """
            },
            {
                "variable through a returned reference",
                "QEP208",
                """
                    static ref double At(double[] t) => ref t[0];

                    double F(Point x)
                    {
                        var t = new double[1];
                        At(t) = x[0];
                        return t[0] * x[1];
                    }
                    """
            },
            {
                "reference moved",
                "QEP208",
                """
                    double F(Point x)
                    {
                        double a = x[0];
                        double b = x[1];
                        ref double r = ref a;
                        r = ref b;
                        r *= r;
                        return a * b;
                    }
                    """
            },
            {
                "reference chosen",
                "QEP208",
                """
                    double F(Point x)
                    {
                        double a = x[0];
                        double b = x[1];
                        (c[0] > 0 ? ref a : ref b) *= x[2];
                        return a * b;
                    }
                    """
            },
            {
                "reference in a field",
                "QEP205",
                """
                    ref struct Link(ref double target)
                    {
                        public ref double Target = ref target;
                    }

                    double F(Point x)
                    {
                        double a = x[0];
                        var link = new Link(ref a);
                        link.Target *= x[1];
                        return a;
                    }
                    """
            },
            {
                "span over a local",
                "QEP206",
                """
                    double F(Point x)
                    {
                        double a = 1;
                        var s = new Span<double>(ref a);
                        s[0] = x[0] * x[1];
                        return a;
                    }
                    """
            },
            {
                "inline array",
                "QEP206",
                """
                    [System.Runtime.CompilerServices.InlineArray(2)]
                    struct Two
                    {
                        double first;
                    }

                    double F(Point x)
                    {
                        Two t = default;
                        t[0] = x[0] * x[1];
                        return t[0];
                    }
                    """
            },
            {
                "union",
                "QEP206",
                """
                    [System.Runtime.InteropServices.StructLayout(System.Runtime.InteropServices.LayoutKind.Explicit)]
                    struct Union
                    {
                        [System.Runtime.InteropServices.FieldOffset(0)]
                        public double A;

                        [System.Runtime.InteropServices.FieldOffset(0)]
                        public double B;
                    }

                    double F(Point x)
                    {
                        Union u = default;
                        u.A = x[0] * x[1];
                        return u.B;
                    }
                    """
            },
            {
                "boxed",
                "QEP208",
                """
                    double F(Point x)
                    {
                        object o = x[0];
                        dynamic d = x[1];
                        return (double)o * d;
                    }
                    """
            },
            {
                "nullable",
                "QEP208",
                """
                    double F(Point x)
                    {
                        double? best = null;
                        foreach (double v in x)
                            if (best is null || v > best)
                                best = v;
                        return best.Value * x[0];
                    }
                    """
            },
            {
                "null record",
                "QEP208",
                """
                    record Pair(double A);

                    double F(Point x)
                    {
                        Pair? p = x[0] > 1 ? new Pair(x[1]) : null;
                        return p is null ? x[2] * x[2] : p.A * p.A;
                    }
                    """
            },
            {
                "null array",
                "QEP208",
                """
                    double F(Point x)
                    {
                        double[]? t = null;
                        if (c[1] > 0)
                            t = [x[0]];
                        t ??= [x[1]];
                        return t[0] * t[0];
                    }
                    """
            },
            { "equal tuples", "QEP208", "double F(Point x) => (x[0], 1) == (x[1], 1) ? 0 : x[0] * x[1];" },
            {
                "sorted",
                "QEP205",
                """
                    double F(Point x)
                    {
                        double[] t = [.. x];
                        Array.Sort(t);
                        return t[0] * t[1];
                    }
                    """
            },
            {
                "reversed",
                "QEP205",
                """
                    double F(Point x)
                    {
                        Span<double> t = [.. x];
                        t.Reverse();
                        return t[0] * t[1];
                    }
                    """
            },
            {
                "resized",
                "QEP205",
                """
                    double F(Point x)
                    {
                        double[] t = [x[0]];
                        Array.Resize(ref t, 2);
                        t[1] = x[1];
                        return t[0] * t[1];
                    }
                    """
            },
            {
                "cleared in part",
                "QEP205",
                """
                    double F(Point x)
                    {
                        double[] t = [.. x];
                        Array.Clear(t, 0, 2);
                        return t[0] * t[1] + t[2] * t[3];
                    }
                    """
            },
            {
                "rows that are data",
                "QEP206",
                """
                    double F(Point x)
                    {
                        double[] row = [1, 2];
                        double[][] t = [row, row];
                        t[0][0] = x[0] * x[1];
                        return t[1][0] * row[0];
                    }
                    """
            },
            {
                "jump to a case",
                "QEP208",
                """
                    double F(Point x)
                    {
                        double s = x[0];
                        switch (pick[1])
                        {
                            case 0:
                                s *= x[1];
                                goto case 1;
                            case 1:
                                s *= x[2];
                                break;
                        }
                        return s;
                    }
                    """
            },
            {
                "finally",
                "QEP208",
                """
                    double F(Point x)
                    {
                        double s = x[0];
                        try
                        {
                            s *= x[1];
                        }
                        finally
                        {
                            s *= 2;
                        }
                        return s;
                    }
                    """
            },
            {
                "override of a record",
                "QEP208",
                """
                    record Cost(double Q)
                    {
                        public virtual double Value => Q * Q;
                    }

                    record Steep(double Q) : Cost(Q)
                    {
                        public override double Value => Q * Q * Q;
                    }

                    double F(Point x)
                    {
                        Cost cost = new Steep(x[0]);
                        return cost.Value;
                    }
                    """
            },
            {
                "record of data with a derived type",
                "QEP205",
                """
                    record Cost(double Q)
                    {
                        public virtual double Scale => 1;
                    }

                    record Steep(double Q) : Cost(Q)
                    {
                        public override double Scale => 3;
                    }

                    readonly Cost given = new Steep(2);

                    double F(Point x)
                    {
                        Cost cost = given with { Q = x[0] };
                        return cost.Scale * cost.Q * cost.Q;
                    }
                    """
            },
            {
                "member hidden in the model",
                "QEP207",
                """
                    new readonly double rate = 5;

                    double F(Point x) => Cost(x[0]) * rate;

                    // outside
                    class Base
                    {
                        protected readonly double rate = 2;

                        protected double Cost(double q) => rate * q * q;
                    }

                    partial class Model : Base;
                    """
            },
        };

    [Theory, MemberData(nameof(Names))]
    public void The_derivatives_are_those_of_the_method(string name) => Right.Check(name);

    [Theory, MemberData(nameof(Refused))]
    public void What_cannot_be_followed_is_refused(string name, string id, string source) =>
        Assert.True(Cases.AssertRefused(source, id).Location.IsInSource, name);
}
