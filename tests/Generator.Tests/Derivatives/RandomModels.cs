using CsCheck;

namespace QepGen.Generator.Tests.Derivatives;

/// <summary>Random models over five variables, with loops, branches, scratch arrays, helpers and aggregates. Every value stays finite.</summary>
internal static class RandomModels
{
    public const int Variables = 5,
        Rows = 3;

    /// <summary>Keeps the sides of a comparison from being equal at y = x, where either derivative would be right.</summary>
    const string Offset = "0.0137";

    static readonly Dictionary<(int, Scope), Gen<string>> Formulas = [],
        Statements = [];

    /// <summary>What code can name.</summary>
    /// <param name="Loops">How many of the counters i0, i1 and i2 exist.</param>
    /// <param name="CanCall">Whether the helper and the aggregates can be called.</param>
    /// <param name="CanBreak">Whether it stands in a loop.</param>
    readonly record struct Scope(int Loops, bool CanCall, bool CanBreak = false);

    /// <summary>A goal, and its term in the Lagrangian whose derivative by y[k] is entry k of the residue.</summary>
    static readonly (string Goal, string Term)[] Goals =
    [
        ("[Objective] double Goal(Point y) { var x = y; int i0 = 1; BODY }", "Goal(y)"),
        ("[Bifunction] double Goal(Point x, Point y) { int i0 = 2; BODY }", "Goal(x, y)"),
        ("[Operator] double Goal(Point x, int i0) { var y = x; BODY }", "Goal(x, k) * y[k]"),
        ("[Players(nameof(N), Maximize = true)] double Goal(Point y, int i0) { var x = y; BODY }", "-Goal(y, k)"),
    ];

    /// <summary>The members of a class. Its Lagrangian has the multipliers 1, 2 and 3.</summary>
    public static Gen<string> Members { get; } =
        Gen.Select(
            Gen.Int[0, Goals.Length - 1],
            Body(new(1, true)),
            Body(new(1, true)),
            Body(new(1, false)),
            Body(new(1, false)),
            (kind, goal, row, helper, total) =>
                $$"""
                    int N => {{Variables}};
                    readonly double[] data = [0.5, -1.25, 0, 0.75, 1.5];
                    readonly int[] pick = [3, 0, 3, 4, 1];
                    {{Goals[kind].Goal.Replace("BODY", goal, StringComparison.Ordinal)}}
                    [Constraint({{Rows}})] double Row({{(
                        kind == 3 ? "Point y, int i0) { var x = y;" : "Point x, Point y, int i0) {"
                    )}} {{row}} }
                    double Helper(Point x, Point y, int i0) { {{helper}} }
                    [Aggregate(nameof(N))] double Total(Point y, int i0) { var x = y; {{total}} }
                    public double RowAt(Point x, Point y, int k) => Row({{(kind == 3 ? "" : "x, ")}}y, k);
                    public double Lagrangian(Point x, Point y, int k) => {{Goals[
                        kind
                    ].Term}} + RowAt(x, y, 0) + 2 * RowAt(x, y, 1) + 3 * RowAt(x, y, 2);
                    """
        );

    static Gen<string> Body(Scope scope) =>
        Fill("double a = 0.25, b = y[i0]; var t = new double[N]; {0} return {1};", Block(2, scope), Formula(3, scope));

    static Gen<string> Block(int depth, Scope scope) =>
        Statement(depth, scope).Array[1, 3].Select(steps => string.Join(" ", steps));

    static Gen<string> Statement(int depth, Scope scope)
    {
        if (Statements.TryGetValue((depth, scope), out Gen<string> known))
            return known;
        Gen<string> value = Formula(2, scope),
            place = Gen.OneOf(Gen.OneOfConst("a", "b"), Fill("t[{0}]", Index(scope)));
        List<Gen<string>> forms =
        [
            Fill("{0} = Math.Atan({1});", place, value),
            Fill("{0} += Math.Sin({1}) / 4;", place, value),
            Fill("{0} += {1};", place, Fill("data[{0}] * y[{1}]", Index(scope), Index(scope))),
            Fill(
                "for (int k = {0}; k < N; k += {1}) b += {2}y[k];",
                Index(scope),
                Gen.OneOfConst("1", "2", "pick[4]"),
                Gen.OneOfConst("", "data[k] * ")
            ),
            Fill("(a, b) = (b, Math.Atan({0}));", value),
            Fill(
                "if ({0}) {1}",
                Condition(1, scope),
                scope.CanBreak ? Gen.OneOfConst("break;", "continue;", "return a * b;") : Fill("return {0};", value)
            ),
        ];
        if (depth > 0)
        {
            string i = $"i{scope.Loops}";
            Gen<string> pass = Block(depth - 1, scope with { Loops = scope.Loops + 1, CanBreak = true }),
                side = Block(depth - 1, scope);
            forms.Add(
                Fill(
                    $"for (int {i} = 0; {i} < {{0}}; {i}++) {{{{ {{1}} }}}}",
                    Gen.OneOf(Gen.OneOfConst("N", "2"), Index(scope)),
                    pass
                )
            );
            forms.Add(Fill($"foreach (int {i} in pick) {{{{ {{0}} }}}}", pass));
            forms.Add(Fill("if ({0}) {{ {1} }} else {{ {2} }}", Condition(1, scope), side, side));
            forms.Add(
                Fill(
                    "switch ({0}) {{ case 0: case 3: {1} break; case 1: break; default: {2} break; }}",
                    Index(scope),
                    side,
                    side
                )
            );
        }
        return Statements[(depth, scope)] = Gen.OneOf([.. forms]);
    }

    static Gen<string> Formula(int depth, Scope scope)
    {
        if (Formulas.TryGetValue((depth, scope), out Gen<string> known))
            return known;
        string[] calls =
        [
            "Total({0}, {1})",
            "Helper({0}, y, {1})",
            "Math.Sin(data[{1}] * Total({0}, {1}))",
            "Math.Atan(Total({0}, {1}) - Total(y, {1}) / 2)",
        ];
        Gen<string> index = Index(scope),
            leaf = Gen.OneOf(
                Gen.OneOfConst("a", "b", "2.0", "(-0.5)"),
                Fill("{0}[{1}]", Gen.OneOfConst("x", "y", "y", "t", "data"), index),
                Fill("y[{0}]", index),
                scope.CanCall
                    ? Gen.OneOf([.. calls.Select(call => Fill(call, Gen.OneOfConst("x", "y"), index))])
                    : Gen.Const("b")
            );
        if (depth == 0)
            return Formulas[(depth, scope)] = leaf;
        Gen<string> e = Formula(depth - 1, scope);
        return Formulas[(depth, scope)] = Gen.OneOf(
            leaf,
            Fill("({0} {1} {2})", e, Gen.OneOfConst("+", "-"), e),
            Fill("({0} * {1})", e, e),
            Fill("({0} / (2 + Math.Sin({1})))", e, e),
            Fill("Math.{0}(2 + Math.Atan({1}))", Gen.OneOfConst("Log", "Sqrt", "Exp"), e),
            Fill(
                "Math.Pow(2 + Math.Sin({0}), {1})",
                e,
                Gen.OneOf(Gen.OneOfConst("2", "-1", "1.5", "0.3"), Fill("data[{0}]", index), Fill("Math.Atan({0})", e))
            ),
            Gen.OneOf(Fill($"Math.Abs({{0}} - {Offset})", e), Fill($"Math.Max({{0}}, {{1}} + {Offset})", e, e)),
            Fill("({0} ? {1} : -{2})", Condition(depth - 1, scope), e, e)
        );
    }

    static Gen<string> Condition(int depth, Scope scope)
    {
        Gen<string> simple = Gen.OneOf(
            Fill($"{{0}} < {{1}} + {Offset}", Formula(depth, scope), Formula(depth, scope)),
            Fill("data[{0}] > 0.1", Index(scope)),
            Fill("{0} == i0", Index(scope))
        );
        return Gen.OneOf(simple, simple, Fill("{0} {1} !({2})", simple, Gen.OneOfConst("&&", "||"), simple));
    }

    static Gen<string> Index(Scope scope)
    {
        Gen<string> counter = Gen.Int[0, scope.Loops - 1].Select(level => $"i{level}");
        return Gen.OneOf(
            Gen.OneOfConst("0", "1", "4"),
            counter,
            counter,
            Fill("pick[{0}]", counter),
            Fill("({0} + 1) % N", counter)
        );
    }

    static Gen<string> Fill(string format, params Gen<string>[] parts) =>
        parts
            .Aggregate(Gen.Const<object[]>([]), (before, part) =>
                Gen.Select(before, part, (filled, next) => (object[])[.. filled, next])
            )
            .Select(filled => string.Format(System.Globalization.CultureInfo.InvariantCulture, format, filled));
}
