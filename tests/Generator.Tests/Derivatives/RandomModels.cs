using CsCheck;

namespace QepGen.Generator.Tests.Derivatives;

/// <summary>Random models over five variables, with loops, branches, scratch arrays, helpers and aggregates. Every value stays finite.</summary>
internal static class RandomModels
{
    public const int Variables = 5;
    public const int Rows = 3;

    /// <summary>Keeps the sides of a comparison from being equal at y = x, where either derivative would be right.</summary>
    const string Offset = "0.0137";

    static readonly Dictionary<(int, Scope), Gen<string>> Formulas = [];
    static readonly Dictionary<(int, Scope), Gen<string>> Statements = [];

    /// <summary>A library that the models know by the extern alias Old alone.</summary>
    public const string Library = "public static class Ring { public static int After(int i) => (i + 2) % 5; }";

    /// <summary>Members whose meaning depends on hidden copies, on the caller, or on the order of calls.</summary>
    const string Subtleties = """
        struct Tank { public double Level; public void Add(double v) => Level += v; public readonly double After(double v) { Add(v); return Level; } }
        struct Site { public Tank Tank; }
        struct Ticker { int ticks; public int Next => ++ticks; }
        sealed class Counter { int count; public int Next => ++count; }
        readonly int[] staged = [0];
        int Stage(int i) { staged[0] = i; return 2; }
        static void Fill(in Site site, double v) => site.Tank.Add(v);
        static int Named(int i, [System.Runtime.CompilerServices.CallerMemberName] string name = "") => i + name.Length;
        """;

    /// <summary>Ways to add v to the tank of a site, some of which work on a copy.</summary>
    static readonly string[] Additions =
    [
        "site.Tank.Add(v);",
        "Fill(in site, v);",
        "ref readonly Tank tank = ref site.Tank; tank.Add(v);",
        "site.Tank.Level *= site.Tank.After(v);",
        "Site[] sites = [site]; foreach (Site each in sites) { each.Tank.Add(v); site = each; }",
    ];

    /// <summary>Statements with effects. They cannot stand under a condition on the point, so they only start a method.</summary>
    static readonly string[] Openings =
    [
        "",
        "using var digits = new System.IO.StringReader(\"31\"); a += y[digits.Read() - '0'] * y[digits.Read() - '0'];",
        "for (int k = 0; k < N; k++) a += Stage(pick[k]) * y[staged[0]] * y[k] / 8;",
        "var counter = new Counter(); a += y[counter.Next] * y[counter.Next];",
        "var ticker = new Ticker(); Func<int> next = new Random(7).Next; a += y[next() % N] * y[next() % N] + ticker.Next * ticker.Next;",
    ];

    /// <summary>What code can name.</summary>
    /// <param name="Loops">How many of the counters i0, i1 and i2 exist.</param>
    /// <param name="CanCall">Whether the helper and the aggregates can be called.</param>
    /// <param name="CanBreak">Whether it stands in a loop.</param>
    /// <param name="IsNamed">Whether the point is of the model's own type, which a lambda can capture.</param>
    readonly record struct Scope(int Loops, bool CanCall, bool CanBreak = false, bool IsNamed = false);

    /// <summary>A goal, and its term in the Lagrangian whose derivative by y[k] is entry k of the residual.</summary>
    static readonly (string Goal, string Term)[] Goals =
    [
        ("[Objective] double Goal(Point y) { var x = y; int i0 = 1; BODY }", "Goal(y)"),
        ("[Bifunction] double Goal(Point x, Point y) { int i0 = 2; BODY }", "Goal(x, y)"),
        ("[Operator] double Goal(Point x, int i0) { var y = x; BODY }", "Goal(x, k) * y[k]"),
        ("[Players(nameof(N), Maximize = true)] double Goal(Point y, int i0) { var x = y; BODY }", "-Goal(y, k)"),
    ];

    /// <summary>The members of a class. Its Lagrangian has the multipliers 1, 2 and 3.</summary>
    public static Gen<string> Members { get; } =
        Fill("{0}\npublic static Point Of(double[] v) => v;", Methods(Goals.Length, isNamed: false));

    /// <summary>The same with named variables, lambdas, queries, lists, interfaces and recursion.</summary>
    public static Gen<string> NamedMembers { get; } =
        Gen.Select(Methods(Goals.Length - 1, isNamed: true), Gen.OneOfConst(RandomModelIdioms.Plans), WithNames);

    static Gen<string> Methods(int kindsOfGoal, bool isNamed) =>
        Gen.Select(
            Gen.Int[0, kindsOfGoal - 1],
            Body(new(1, true, IsNamed: isNamed)),
            Body(new(1, true, IsNamed: isNamed)),
            Body(new(1, false, IsNamed: isNamed)),
            Body(new(1, false, IsNamed: isNamed)),
            Assemble
        );

    static string WithNames(string methods, string plan)
    {
        const string Filling =
            "[Operator] void Field(Plan x, Plan value) { for (int k = 0; k < N; k++) value[k] = Goal(x, k); }\n";
        string named = methods
            .Replace("Point", "Plan", StringComparison.Ordinal)
            .Replace("[Operator] ", Filling, StringComparison.Ordinal);
        return $"{named}\n{plan}\n{RandomModelIdioms.Helpers}";
    }

    static string Assemble(int kind, string goal, string row, string helper, string total)
    {
        bool isGame = Goals[kind].Goal.StartsWith("[Players", StringComparison.Ordinal);
        string rowStart = isGame ? "(Point y, int i0) { var x = y;" : "(Point x, Point y, int i0) {";
        string rowPoints = isGame ? "y" : "x, y";
        string term = Goals[kind].Term;
        return $$"""
            int N => {{Variables}};
            readonly double[] data = [0.5, -1.25, 0, 0.75, 1.5];
            readonly int[] pick = [3, 0, 3, 4, 1];
            {{Subtleties}}
            {{Goals[kind].Goal.Replace("BODY", goal, StringComparison.Ordinal)}}
            [Constraint({{Rows}})] double Row{{rowStart}} {{row}} }
            double Helper(Point x, Point y, int i0) { {{helper}} }
            [Aggregate(nameof(N))] double Total(Point y, int i0) { var x = y; {{total}} }
            public double RowAt(Point x, Point y, int k) => Row({{rowPoints}}, k);
            public double Lagrangian(Point x, Point y, int k) => {{term}} + RowAt(x, y, 0) + 2 * RowAt(x, y, 1) + 3 * RowAt(x, y, 2);
            """;
    }

    static Gen<string> Body(Scope scope) =>
        Fill(
            "double a = 0.25, b = y[i0]; var t = new double[N]; {0} {1} return {2};",
            scope.CanCall ? Gen.OneOfConst(Openings) : Gen.Const(""),
            Block(scope.IsNamed ? 1 : 2, scope),
            Formula(scope.IsNamed ? 2 : 3, scope)
        );

    static Gen<string> Block(int depth, Scope scope) =>
        Statement(depth, scope).Array[1, 3].Select(steps => string.Join(" ", steps));

    static Gen<string> Statement(int depth, Scope scope)
    {
        if (Statements.TryGetValue((depth, scope), out Gen<string> known))
            return known;
        Gen<string> value = Formula(scope.IsNamed ? 1 : 2, scope);
        Gen<string> place = Gen.OneOf(Gen.OneOfConst("a", "b"), Fill("t[{0}]", Index(scope)));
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
                "{{ Site site = default; site.Tank.Level = a; double v = {0}; {1} {2} = Math.Atan(site.Tank.Level); }}",
                value,
                Gen.OneOfConst(Additions),
                place
            ),
            Fill("unsafe {{ b += y[{0}] / sizeof(Guid); }}", Index(scope)),
            Fill(
                "if ({0}) {1}",
                Condition(1, scope),
                scope.CanBreak ? Gen.OneOfConst("break;", "continue;", "return a * b;") : Fill("return {0};", value)
            ),
        ];
        if (scope.IsNamed)
            forms.AddRange(
                RandomModelIdioms.Statements.Select(form =>
                    Fill(form, Sequence(1, scope), Formula(1, scope), Index(scope))
                )
            );
        if (depth > 0)
        {
            string i = $"i{scope.Loops}";
            Gen<string> pass = Block(depth - 1, scope with { Loops = scope.Loops + 1, CanBreak = true });
            Gen<string> side = Block(depth - 1, scope);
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
        Statements.Add((depth, scope), Gen.OneOf([.. forms]));
        return Statements[(depth, scope)];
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
        Gen<string> index = Index(scope);
        Gen<string> leaf = Gen.OneOf(
            Gen.OneOfConst("a", "b", "2.0", "(-0.5)"),
            Fill("{0}[{1}]", Gen.OneOfConst("x", "y", "y", "t", "data"), index),
            Fill("y[{0}]", index),
            scope.CanCall
                ? Gen.OneOf([.. calls.Select(call => Fill(call, Gen.OneOfConst("x", "y"), index))])
                : Gen.Const("b")
        );
        if (depth == 0)
            return leaf;
        Gen<string> e = Formula(depth - 1, scope);
        Formulas[(depth, scope)] = Gen.OneOf(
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
        if (scope.IsNamed)
            Formulas[(depth, scope)] = Gen.OneOf(
                Formulas[(depth, scope)],
                Formulas[(depth, scope)],
                AnyOf(RandomModelIdioms.Folds, Sequence(depth, scope), e),
                AnyOf(RandomModelIdioms.Calls, e, e, index)
            );
        return Formulas[(depth, scope)];
    }

    /// <summary>A source and up to two more operators.</summary>
    static Gen<string> Sequence(int depth, Scope scope)
    {
        Gen<string> point = Gen.OneOfConst("x", "y", "y");
        Gen<string> term = Formula(depth - 1, scope with { Loops = scope.Loops + 1 });
        string[] sources =
        [
            .. RandomModelIdioms.Sources.Select(form => form.Replace("I", $"i{scope.Loops}", StringComparison.Ordinal)),
        ];
        Gen<string> source = AnyOf(sources, point, Index(scope), term);
        Gen<string> staged = AnyOf(RandomModelIdioms.Stages, source, Index(scope), point);
        return Gen.OneOf(source, staged, AnyOf(RandomModelIdioms.Stages, staged, Index(scope), point));
    }

    static Gen<string> AnyOf(string[] forms, params Gen<string>[] parts) =>
        Gen.OneOf([.. forms.Select(form => Fill(form, parts))]);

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
            Fill("({0} + 1) % N", counter),
            Gen.OneOf(
                Fill("(unchecked(({0} + 3) * 1103515245) >>> 8) % N", counter),
                Fill("checked({0} * 3 + 1) % N", counter),
                Fill("Named({0}) % N", counter),
                Fill("Old::Ring.After({0})", counter)
            )
        );
    }

    static Gen<string> Fill(string format, params Gen<string>[] parts) =>
        parts
            .Aggregate(Gen.Const<object[]>([]), (before, part) =>
                Gen.Select(before, part, (filled, next) => (object[])[.. filled, next])
            )
            .Select(filled => string.Format(System.Globalization.CultureInfo.InvariantCulture, format, filled));
}
