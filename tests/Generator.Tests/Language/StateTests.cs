namespace QepGen.Generator.Tests.Language;

/// <summary>Passive calls that change something keep their order and their number, or the model is refused.</summary>
public class StateTests
{
    const string Buffer = """
        readonly double[] buffer = new double[1];

        double Weight(int i)
        {
            buffer[0] = i + 1;
            return 2;
        }
        """;

    const string Counter = """
        sealed class Counter
        {
            int n;
            public double Next => ++n;
        }
        """;

    static readonly Cases Right = new()
    {
        {
            "buffer in a field",
            Buffer
                + """
                    double F(Point x)
                    {
                        double s = 0;
                        for (int i = 0; i < N; i++)
                        {
                            double w = Weight(i);
                            s += w * Math.Pow(x[i] - buffer[0], 2);
                        }
                        return s;
                    }
                    """
        },
        {
            "buffer written by a call whose value is not used",
            Buffer
                + """
                    double F(Point x)
                    {
                        double unused = Weight(2);
                        double first = buffer[0];
                        unused = Weight(4);
                        return first * x[0] * x[0] + buffer[0] * x[1] * x[1];
                    }
                    """
        },
        {
            "buffer that is handed to a static helper",
            """
                readonly double[] buffer = new double[1];

                static double Fill(double[] target, int i)
                {
                    Span<double> alias = target;
                    alias.Fill(i + 1);
                    return 2;
                }

                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < N; i++)
                        s += Fill(buffer, i) * x[i] * x[i] * buffer[0];
                    return s;
                }
                """
        },
        {
            "buffer that a getter, a condition and a loop lead to",
            """
                readonly double[][] rows =
                [
                    [0],
                    [0],
                ];
                double[]? lazy;
                double[] Lazy => lazy ??= new double[1];

                double First(int i)
                {
                    (i < 0 ? c : Lazy)[0] = i + 1;
                    return 2;
                }

                double Second(int i)
                {
                    foreach (double[] row in rows)
                        row[0] = i + 2;
                    return 3;
                }

                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < N; i++)
                        s += First(i) * x[i] * x[i] * lazy![0] + Second(i) * x[i] * rows[1][0];
                    return s;
                }
                """
        },
        {
            "number in an object that the model holds",
            """
                class Cursor
                {
                    public int At;

                    public double MoveTo(int i)
                    {
                        At = i;
                        return 3;
                    }
                }

                readonly Cursor cursor = new();

                double F(Point x)
                {
                    double s = 0;
                    foreach (int i in pick)
                        s += cursor.MoveTo(i) * x[cursor.At] * x[cursor.At];
                    return s;
                }
                """
        },
        {
            "buffer written by a delegate in a field",
            """
                static double last;
                readonly Func<int, double> weight = i =>
                {
                    last = i + 1;
                    return 2;
                };

                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < N; i++)
                        s += weight(i) * x[i] * x[i] * last;
                    return s;
                }
                """
        },
        {
            "buffer read by an aggregate",
            Buffer
                + """
                    [Aggregate]
                    double Total(Point x) => buffer[0] * x[0] * x[1];

                    double F(Point x) => Weight(1) * Total(x) + Weight(4) * Total(x) * x[2];
                    """
        },
        {
            "counting getter",
            Counter
                + """
                    double F(Point x)
                    {
                        var n = new Counter();
                        return n.Next * x[0] * x[0] - n.Next * x[1] * x[0];
                    }
                    """
        },
        {
            "counting getter of the model that is reset",
            """
                int count;
                double Next => ++count;

                double F(Point x)
                {
                    count = 0;
                    return Next * x[0] * x[0] - Next * x[1] * x[0] + count * x[2];
                }
                """
        },
        {
            "stack in a field",
            """
                readonly Stack<double> open = new();

                double F(Point x)
                {
                    open.Push(2);
                    open.Push(5);
                    return open.Pop() * x[0] * x[0] + open.Pop() * x[1] * x[1];
                }
                """
        },
        {
            "caches, a workspace and a tally on a condition",
            """
                readonly Dictionary<int, double> known = [];
                readonly double[] work = new double[2];
                double[]? table;
                int calls;
                double[] Table => table ??= [.. c.Reverse()];

                double Cached(int i)
                {
                    calls++;
                    if (!known.TryGetValue(i, out double v))
                        known[i] = v = Math.Exp(i);
                    return v;
                }

                double Worked(int i)
                {
                    calls++;
                    work[0] = i;
                    work[1] = 2;
                    return work.Sum();
                }

                double F(Point x) =>
                    x[0] > 1 ? Cached(1) * Worked(2) * Table[0] * x[1] * x[1] : Cached(2) * Table[1] * x[2] * x[2];
                """
        },
        {
            "delegate without state on a condition",
            """
                double F(Point x)
                {
                    Func<int, double> rate = i => c[i] + 1;
                    return x[0] > 1 ? rate(1) * x[1] * x[1] : rate(2) * x[2];
                }
                """
        },
    };

    public static TheoryData<string> Names => Right.Names;

    public static TheoryData<string, string> Refused =>
        new()
        {
            {
                """
                    double F(Point x)
                    {
                        Func<double> draw = new Random(1).NextDouble;
                        return (x[0] < 1 ? draw() : 0) + draw() * x[1];
                    }
                    """,
                "draw()"
            },
            {
                """
                    double F(Point x)
                    {
                        int n = 0;
                        Func<double> next = () => ++n;
                        return (x[0] < 1 ? next() : 0) + next() * x[1];
                    }
                    """,
                "next()"
            },
            {
                Counter
                    + """
                        double F(Point x)
                        {
                            var n = new Counter();
                            return (x[0] < 1 ? n.Next : 0) + n.Next * x[1];
                        }
                        """,
                "++n"
            },
            {
                Buffer + "double F(Point x) => Weight(1) + (x[0] < 1 ? Weight(2) : 0) + buffer[0] * x[1];",
                "buffer[0] = i + 1"
            },
            {
                """
                    int count;
                    double Next => ++count;

                    double F(Point x) => Next * x[0];
                    """,
                "++count"
            },
            {
                """
                    double F(Point x)
                    {
                        if (x[0] < 1)
                            return 0;
                        using var text = new System.IO.StringReader("");
                        return x[1];
                    }
                    """,
                "using var text = new System.IO.StringReader(\"\");"
            },
        };

    [Theory, MemberData(nameof(Names))]
    public void The_derivatives_are_those_of_the_method(string name) => Right.Check(name);

    [Fact]
    public void A_helper_that_initializes_an_array_from_itself_gets_the_compilers_error_alone()
    {
        const string Source = """
            [Qep(1)]
            partial class M
            {
                double H()
                {
                    double[] t = t;
                    t[0] = 1;
                    return 2;
                }

                [Objective]
                double F(Point x) => H() * x[0];
            }
            """;
        Assert.Equal("CS0165", Assert.Single(Build.Of(Source).Errors).Id);
    }

    [Theory, MemberData(nameof(Refused))]
    public void State_that_depends_on_the_point_or_on_earlier_evaluations_is_refused(
        string source,
        string underlined
    ) => Assert.Equal(underlined, Build.Underlined(Cases.AssertRefused(source, "QEP206")));
}
