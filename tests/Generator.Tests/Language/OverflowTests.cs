using Microsoft.CodeAnalysis.CSharp;

namespace QepGen.Generator.Tests.Language;

/// <summary>Integers overflow or throw in generated code exactly where they do in the method.</summary>
public class OverflowTests
{
    /// <summary>Statements that overflow, where KEYWORD is checked, unchecked or nothing. They leave their result in k.</summary>
    static readonly Dictionary<string, string> Bodies = new()
    {
        ["product"] = "k = KEYWORD(big * big);",
        ["sum of locals that are constant"] = "int most = int.MaxValue; k = KEYWORD(most + most);",
        ["negation"] = "k = KEYWORD(-least);",
        ["increment in a block"] = "int most = -1 - least; KEYWORD { most++; } k = most;",
        ["compound assignment of a byte"] = "byte small = 200; KEYWORD { small += small; } k = small;",
        ["increment of a long"] = "long wide = long.MaxValue; KEYWORD { wide++; } k = wide;",
        ["conversion"] = "k = KEYWORD((short)big);",
        ["argument of a call"] = "k = KEYWORD(Math.Max(big * big, 1));",
        ["passive loop"] = "int hash = 17; KEYWORD { for (int i = 0; i < 40; i++) hash *= 31; } k = hash;",
        ["operator of the user's"] = "k = KEYWORD(new Cents(big) + new Cents(1)).Value;",
        ["count of the point"] = "int count = x[0] > 0 ? big : 1; k = KEYWORD(count * big);",
        ["under a condition that holds"] = "if (x[0] > 0) k = KEYWORD(big * big);",
    };

    const string NotTaken = "if (x[0] < 0) k = checked(big * big);";

    [Theory]
    [InlineData("checked", false, true)]
    [InlineData("unchecked", true, false)]
    [InlineData("", true, true)]
    [InlineData("", false, false)]
    public void The_keyword_or_else_the_project_decides(string keyword, bool projectChecks, bool throws)
    {
        string[] bodies = [.. Bodies.Values.Select(body => body.Replace("KEYWORD", keyword, StringComparison.Ordinal))];
        Func<double>[] solves = Compile(bodies, projectChecks);
        Assert.All(Bodies.Keys.Zip(solves), test =>
        {
            if (throws)
                Assert.IsType<OverflowException>(
                    Assert.Throws<InvalidOperationException>(() => test.Second()).InnerException
                );
            else
                Assert.Equal(0, test.Second(), 1e-9);
        });
    }

    [Fact]
    public void A_branch_that_is_not_taken_does_not_overflow() =>
        Assert.Equal(0, Compile([NotTaken], projectChecks: false)[0](), 1e-9);

    [Fact]
    public void A_constant_that_needs_unchecked_compiles() =>
        Assert.Equal(0, Compile(["k = unchecked(Math.Abs((int)0x9E3779B9 % big));"], projectChecks: false)[0](), 1e-9);

    /// <summary>For each body, a function that solves its model and gives the method's own value at the answer.</summary>
    static Func<double>[] Compile(string[] bodies, bool projectChecks)
    {
        const string Cents = """
            record struct Cents(int Value)
            {
                public static Cents operator +(Cents a, Cents b) => new(a.Value + b.Value);

                public static Cents operator checked +(Cents a, Cents b) => throw new OverflowException();
            }
            """;
        CSharpCompilation project = Build.Project([Cents, .. bodies.Select(Model)]);
        var assembly = new Build(project.WithOptions(project.Options.WithOverflowChecks(projectChecks))).Load();
        return
        [
            .. bodies.Select((_, k) => assembly.GetType($"M{k}").GetMethod("Residual").CreateDelegate<Func<double>>()),
        ];
    }

    static string Model(string body, int number) =>
        $$"""
            [Qep(1, Lower = 1)] partial class M{{number}}
            {
                int big = 100_000, least = int.MinValue;
                [Operator] double F(Point x, int row) { double k = 0; {{body}} return x[0] - 5 - Math.Atan(k / 1e5); }
                public static double Residual() => new M{{number}}().F(new M{{number}}().Solve().X, 0);
            }
            """;
}
