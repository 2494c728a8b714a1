namespace QepGen.Generator.Ir;

/// <summary>A function of <c>Math</c>, <c>double</c> or <c>Smooth</c> that can be differentiated.</summary>
/// <param name="Build">Its value, from its arguments.</param>
/// <param name="Slope">For one that stays a call: its derivative by argument k, from the call.</param>
/// <param name="Estimate">For one that stays a call: its value from numbers, near enough for the analyzer's trials.</param>
/// <param name="HasKink">Whether it picks one of several smooth pieces.</param>
internal sealed record Function(
    Func<Expr[], Expr> Build,
    Func<Expr, int, Expr>? Slope = null,
    Func<double[], double>? Estimate = null,
    bool HasKink = false
);

/// <summary>One row a function.</summary>
internal static class Functions
{
    /// <summary>Starts the names of the library's own functions.</summary>
    public const string Ours = "Smooth.";

    static readonly double Ln2 = Math.Log(2),
        Ln10 = Math.Log(10);

    static readonly Dictionary<(string Name, int Arity), Function> Table = new[]
    {
        // v is the argument, and f the function's value.
        Smooth("Sqrt", Math.Sqrt, (v, f) => 0.5 / f),
        Smooth("Cbrt", v => Root(v, 3), (v, f) => 1 / 3.0 / (f * f)),
        Smooth("Exp", Math.Exp, (v, f) => f),
        Smooth("Exp2", v => Math.Pow(2, v), (v, f) => Ln2 * f),
        Smooth("Exp10", v => Math.Pow(10, v), (v, f) => Ln10 * f),
        Smooth("ExpM1", v => Math.Exp(v) - 1, (v, f) => Of("Exp", v)),
        Smooth("Exp2M1", v => Math.Pow(2, v) - 1, (v, f) => Ln2 * Of("Exp2", v)),
        Smooth("Exp10M1", v => Math.Pow(10, v) - 1, (v, f) => Ln10 * Of("Exp10", v)),
        Smooth("Log", Math.Log, (v, f) => 1 / v),
        Smooth("Log2", v => Math.Log(v) / Ln2, (v, f) => 1 / Ln2 / v),
        Smooth("Log10", Math.Log10, (v, f) => 1 / Ln10 / v),
        Smooth("LogP1", v => Math.Log(1 + v), (v, f) => 1 / (1 + v)),
        Smooth("Log2P1", v => Math.Log(1 + v) / Ln2, (v, f) => 1 / Ln2 / (1 + v)),
        Smooth("Log10P1", v => Math.Log10(1 + v), (v, f) => 1 / Ln10 / (1 + v)),
        Smooth("Sin", Math.Sin, (v, f) => Of("Cos", v)),
        Smooth("Cos", Math.Cos, (v, f) => -Of("Sin", v)),
        Smooth("Tan", Math.Tan, (v, f) => 1 + f * f),
        Smooth("SinPi", v => Math.Sin(Math.PI * v), (v, f) => Math.PI * Of("CosPi", v)),
        Smooth("CosPi", v => Math.Cos(Math.PI * v), (v, f) => -Math.PI * Of("SinPi", v)),
        Smooth("TanPi", v => Math.Tan(Math.PI * v), (v, f) => Math.PI * (1 + f * f)),
        Smooth("Asin", Math.Asin, (v, f) => 1 / Of("Sqrt", OneMinusSquare(v))),
        Smooth("Acos", Math.Acos, (v, f) => -1 / Of("Sqrt", OneMinusSquare(v))),
        Smooth("Atan", Math.Atan, (v, f) => 1 / (1 + v * v)),
        Smooth("Sinh", Math.Sinh, (v, f) => Of("Cosh", v)),
        Smooth("Cosh", Math.Cosh, (v, f) => Of("Sinh", v)),
        Smooth("Tanh", Math.Tanh, (v, f) => 1 - f * f),
        Smooth(
            "Asinh",
            v => (v < 0 ? -1 : 1) * Math.Log(Math.Abs(v) + Hypot(v, 1)),
            (v, f) => 1 / Of("Hypot", v, v.Graph.Real(1))
        ),
        Smooth("Acosh", v => Math.Log(v + Math.Sqrt(v * v - 1)), (v, f) => 1 / Of("Sinh", f)),
        Smooth("Atanh", v => Math.Log((1 + v) / (1 - v)) / 2, (v, f) => 1 / ((1 - v) * (1 + v))),
        Smooth("ReciprocalEstimate", v => 1 / v, (v, f) => -(f * f)),
        Smooth("ReciprocalSqrtEstimate", v => 1 / Math.Sqrt(v), (v, f) => -0.5 * (f * f * f)),
        // f is the call, and k the argument that moves.
        Smooth("Hypot", 2, a => Hypot(a[0], a[1]), (f, k) => f[k] / f),
        Smooth(
            "Atan2",
            2,
            a => Math.Atan2(a[0], a[1]),
            (f, k) => (k == 0 ? f[1] : -f[0]) / (f[0] * f[0] + f[1] * f[1])
        ),
        Smooth("RootN", 2, a => Root(a[0], a[1]), (f, k) => Power(f, 1 - f.Graph.ToReal(f[1])) / f.Graph.ToReal(f[1])),
        Smooth("FusedMultiplyAdd", 3, a => a[0] * a[1] + a[2], (f, k) => k == 2 ? f.Graph.Real(1) : f[1 - k]),
        Smooth("ScaleB", 2, a => a[0] * Math.Pow(2, a[1]), (f, k) => Of("ScaleB", f.Graph.Real(1), f[1])),
        // The last argument is the width. Each slope is made of these same functions, so it is as safe from overflow as they are.
        Smooth(Ours + "Abs", 2, a => Hypot(a[0], a[1]), (f, k) => f[k] / f),
        Smooth(
            Ours + "Max",
            3,
            a => (a[0] + a[1] + Hypot(a[0] - a[1], a[2])) / 2,
            (f, k) =>
                (k == 2 ? 0.25 * f[2] : Of(Ours + "Max", 0.5 * f[k] - 0.5 * f[1 - k], f.Graph.Real(0), 0.5 * f[2]))
                / Of(Ours + "Abs", 0.5 * f[0] - 0.5 * f[1], 0.5 * f[2])
        ),
        Formula(Ours + "Min", 3, a => -Of(Ours + "Max", -a[0], -a[1], a[2])),
        Smooth(
            Ours + "Softplus",
            2,
            a => Math.Max(a[0], 0) + a[1] * Math.Log(1 + Math.Exp(-Math.Abs(a[0]) / a[1])),
            (f, k) =>
                k == 0
                    ? Of(Ours + "Step", f.Operands)
                    : (f * Mirrored("Step", f) + Mirrored("Softplus", f) * Of(Ours + "Step", f.Operands)) / f[1]
        ),
        Smooth(
            Ours + "Step",
            2,
            a => 1 / (1 + Math.Exp(-a[0] / a[1])),
            (f, k) => (k == 0 ? f * Mirrored("Step", f) : f * Mirrored("Step", f) * -f[0] / f[1]) / f[1]
        ),
        Formula("Pow", 2, a => Power(a[0], a[1])),
        Formula("Log", 2, a => a[0].Graph.Divide(Of("Log", a[0]), Of("Log", a[1]))),
        Formula("AsinPi", 1, a => 1 / Math.PI * Of("Asin", a[0])),
        Formula("AcosPi", 1, a => 1 / Math.PI * Of("Acos", a[0])),
        Formula("AtanPi", 1, a => 1 / Math.PI * Of("Atan", a[0])),
        Formula("Atan2Pi", 2, a => 1 / Math.PI * Of("Atan2", a)),
        Formula("DegreesToRadians", 1, a => Math.PI / 180 * a[0]),
        Formula("RadiansToDegrees", 1, a => 180 / Math.PI * a[0]),
        Formula("Lerp", 3, a => a[0] * (1 - a[2]) + a[1] * a[2]),
        Formula("MultiplyAddEstimate", 3, a => a[0] * a[1] + a[2]),
        Kink("Abs", 1, a => Abs(a[0])),
        Kink("Max", 2, a => Extreme(a[0], a[1], largest: true)),
        Kink("Min", 2, a => Extreme(a[0], a[1], largest: false)),
        Kink("MaxNative", 2, a => Extreme(a[0], a[1], largest: true)),
        Kink("MinNative", 2, a => Extreme(a[0], a[1], largest: false)),
        Kink("MaxNumber", 2, a => Picked("MaxNumber", a)),
        Kink("MinNumber", 2, a => Picked("MinNumber", a)),
        Kink("MaxMagnitude", 2, a => Picked("MaxMagnitude", a)),
        Kink("MinMagnitude", 2, a => Picked("MinMagnitude", a)),
        Kink("MaxMagnitudeNumber", 2, a => Picked("MaxMagnitudeNumber", a)),
        Kink("MinMagnitudeNumber", 2, a => Picked("MinMagnitudeNumber", a)),
        Kink("Clamp", 3, Clamp),
        Kink("ClampNative", 3, Clamp),
        Kink("CopySign", 2, a =>
            a[0]
                .Graph.Select(
                    a[0].Graph.Less(Of("CopySign", a[0].Graph.Real(1), a[1]), a[0].Graph.Real(0)),
                    -Abs(a[0]),
                    Abs(a[0])
                )
        ),
    }.ToDictionary(row => row.Key, row => row.Function);

    public static Function? Find(string name, int arity) =>
        Table.TryGetValue((name, arity), out Function? function) ? function : null;

    public static Expr Slope(Expr call, int operand) => Table[(call.Text, call.Operands.Length)].Slope!(call, operand);

    /// <summary>The function that a call names, as generated code spells it.</summary>
    public static string Spelling(Expr call) =>
        (call.Text.StartsWith(Ours, StringComparison.Ordinal) ? "global::QepGen." : "double.") + call.Text;

    static ((string, int) Key, Function Function) Smooth(
        string name,
        Func<double, double> estimate,
        Func<Expr, Expr, Expr> slope
    ) => Smooth(name, 1, a => estimate(a[0]), (f, _) => slope(f[0], f));

    static ((string, int) Key, Function Function) Smooth(
        string name,
        int arity,
        Func<double[], double> estimate,
        Func<Expr, int, Expr> slope
    ) => ((name, arity), new(a => Of(name, a), slope, estimate));

    static ((string, int) Key, Function Function) Formula(string name, int arity, Func<Expr[], Expr> build) =>
        ((name, arity), new(build));

    static ((string, int) Key, Function Function) Kink(string name, int arity, Func<Expr[], Expr> build) =>
        ((name, arity), new(build, HasKink: true));

    static Expr Of(string name, params Expr[] arguments) => arguments[0].Graph.Call(name, arguments);

    /// <summary>One of our functions at −v, for a call at v.</summary>
    static Expr Mirrored(string name, Expr call) => Of(Ours + name, -call[0], call[1]);

    /// <summary>Without cancellation near ±1, and with a derivative that has no factor 0 there to meet an infinite one.</summary>
    static Expr OneMinusSquare(Expr v) => Of("FusedMultiplyAdd", -v, v, v.Graph.Real(1));

    static double Hypot(double a, double b) => Math.Sqrt(a * a + b * b);

    static double Root(double v, double n) => v < 0 && n % 2 != 0 ? -Math.Pow(-v, 1 / n) : Math.Pow(v, 1 / n);

    static Expr Power(Expr v, Expr exponent) => v.Graph.Power(v, exponent);

    static Expr Abs(Expr v) => v.Graph.Select(v.Graph.Less(v, v.Graph.Real(0)), v.Graph.Negate(v), v);

    static Expr Clamp(Expr[] a) => Extreme(Extreme(a[0], a[1], largest: true), a[2], largest: false);

    /// <summary>A tie goes to the passive side, whose derivative is 0; a NaN on an active side is passed on, as Math.Max does.</summary>
    static Expr Extreme(Expr a, Expr b, bool largest)
    {
        Graph graph = a.Graph;
        if (!a.IsActive)
            (a, b) = (b, a);
        Expr secondWins = largest ? graph.LessOrEqual(a, b) : graph.LessOrEqual(b, a);
        return graph.Select(b.IsActive ? graph.Or(secondWins, graph.Not(graph.Equal(b, b))) : secondWins, b, a);
    }

    /// <summary>For a function that returns one of its two arguments.</summary>
    static Expr Picked(string name, Expr[] a) => a[0].Graph.Select(a[0].Graph.Equal(Of(name, a), a[0]), a[0], a[1]);
}
