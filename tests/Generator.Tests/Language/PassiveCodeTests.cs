namespace QepGen.Generator.Tests.Language;

/// <summary>Passive code whose meaning depends on where it stands, and operators and members of the newer kinds.</summary>
public class PassiveCodeTests
{
    static readonly Cases All = new()
    {
        {
            "caller's name, line and file",
            """
                static int Name(int k, [System.Runtime.CompilerServices.CallerMemberName] string name = "") =>
                    k * name.Length;

                static long Line([System.Runtime.CompilerServices.CallerLineNumber] long line = 0) => line;

                static int File([System.Runtime.CompilerServices.CallerFilePath] string path = "") => path.Length;

                double F(Point x) =>
                    Name(pick[0]) * x[0] * x[0]
                    + Line() * x[1] * x[2]
                    + File() * x[3] * x[3]
                    + pick.Sum(k => Name(k)) * x[4];
                """
        },
        {
            "caller's expression in a constructor, an indexer and an extension",
            """
                class Label([System.Runtime.CompilerServices.CallerMemberName] string name = "")
                {
                    public int Size { get; init; } = name.Length;
                    public int this[
                        int k,
                        [System.Runtime.CompilerServices.CallerArgumentExpression("k")] string text = ""
                    ] => text.Length;
                }

                double F(Point x)
                {
                    int local = pick[1];
                    Label label = new();
                    return (new Label { }.Size + label.Size + label[local + 1] + local.Spelt()) * x[0] * x[0];
                }

                // outside
                static class Spelling
                {
                    public static int Spelt(
                        this int k,
                        [System.Runtime.CompilerServices.CallerArgumentExpression("k")] string text = ""
                    ) => text.Length;
                }
                """
        },
        {
            "using declarations",
            """
                static double Read(string text, double v)
                {
                    using StringReader first = new(text),
                        second = new("7");
                    return (first.Read() - second.Read()) * v * v;
                }

                double F(Point x) => Read("3", x[0]) + Read("5", x[1]) * x[2];

                // outside
                class StringReader(string text) : System.IO.StringReader(text);
                """
        },
        {
            "disposal at the end of the block, in reverse order and after a jump",
            """
                sealed class Digit(int[] number, int digit) : IDisposable
                {
                    public void Dispose() => number[0] = 10 * number[0] + digit;
                }

                double F(Point x)
                {
                    int[] number = [0];
                    double s = 0;
                    for (int i = 0; i < N; i++)
                    {
                        using var first = new Digit(number, 1);
                        using Digit? none = null;
                        using var second = new Digit(number, 2);
                        s += Math.Log(2 + number[0]) * x[i] * x[i];
                        if (i == 1)
                            continue;
                        if (i == 2)
                            break;
                        s *= 0.5;
                    }
                    return s + Math.Log(number[0]) * x[0];
                }
                """
        },
        {
            "size of a struct",
            """
                struct Wide
                {
                    public long A;
                    public long B;
                }

                static unsafe double Scaled<T>(double v)
                    where T : unmanaged => sizeof(T) * v * v;

                unsafe double Cost(double v) => sizeof(Wide) * v * v + sizeof(int) * v;

                double F(Point x) => Cost(x[0]) + Scaled<Wide>(x[1]);
                """
        },
        {
            "increment of the user's",
            """
                record struct Stock(double Level)
                {
                    public static Stock operator ++(Stock s) => new(s.Level * s.Level + 1);
                }

                double F(Point x)
                {
                    var s = new Stock(x[0]);
                    Stock before = s++;
                    return before.Level * (++s).Level;
                }
                """
        },
        {
            "anonymous object with a change",
            """
                double F(Point x)
                {
                    var p = new { A = x[0], B = 1.0 };
                    var q = p with { B = x[1] };
                    return q.A * q.B * (p with { A = 2 }).B;
                }
                """
        },
        {
            "extension property of the point",
            """
                double F(Point x) => x.Head * x.Count;

                // outside
                static class Ends
                {
                    extension(Point p)
                    {
                        public double Head => p[0];
                        public double Count => p[1];
                    }
                }
                """
        },
        {
            "partial indexer",
            """
                partial double this[double v] { get; }
                partial double this[double v] => 4 * v * v;

                double F(Point x) => this[x[0]];
                """
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void The_derivatives_are_those_of_the_method(string name) => All.Check(name);
}
