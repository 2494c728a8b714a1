namespace QepGen.Generator.Symbolic;

/// <summary>A function of <c>Math</c> or <c>double</c> that can be differentiated.</summary>
/// <param name="Build">Its value, from its arguments.</param>
/// <param name="Slope">For one that stays a call: its derivative by argument k, from the call.</param>
/// <param name="HasKink">Whether it picks one of several smooth pieces.</param>
internal sealed record Function(Func<Expr[], Expr> Build, Func<Expr, int, Expr>? Slope = null, bool HasKink = false);

/// <summary>One row a function. A call is printed as <c>double.Name</c>.</summary>
internal static class Functions
{
    static readonly double Ln2 = Math.Log(2), Ln10 = Math.Log(10);

    static readonly Dictionary<(string Name, int Arity), Function> Table = new[]
    {
        // v is the argument, and f the function's value.
        Smooth("Sqrt", (v, f) => 0.5 / f),
        Smooth("Cbrt", (v, f) => 1 / 3.0 / (f * f)),
        Smooth("Exp", (v, f) => f),
        Smooth("Exp2", (v, f) => Ln2 * f),
        Smooth("Exp10", (v, f) => Ln10 * f),
        Smooth("ExpM1", (v, f) => Of("Exp", v)),
        Smooth("Exp2M1", (v, f) => Ln2 * Of("Exp2", v)),
        Smooth("Exp10M1", (v, f) => Ln10 * Of("Exp10", v)),
        Smooth("Log", (v, f) => 1 / v),
        Smooth("Log2", (v, f) => 1 / Ln2 / v),
        Smooth("Log10", (v, f) => 1 / Ln10 / v),
        Smooth("LogP1", (v, f) => 1 / (1 + v)),
        Smooth("Log2P1", (v, f) => 1 / Ln2 / (1 + v)),
        Smooth("Log10P1", (v, f) => 1 / Ln10 / (1 + v)),
        Smooth("Sin", (v, f) => Of("Cos", v)),
        Smooth("Cos", (v, f) => -Of("Sin", v)),
        Smooth("Tan", (v, f) => 1 + f * f),
        Smooth("SinPi", (v, f) => Math.PI * Of("CosPi", v)),
        Smooth("CosPi", (v, f) => -Math.PI * Of("SinPi", v)),
        Smooth("TanPi", (v, f) => Math.PI * (1 + f * f)),
        Smooth("Asin", (v, f) => 1 / Of("Sqrt", (1 - v) * (1 + v))),
        Smooth("Acos", (v, f) => -1 / Of("Sqrt", (1 - v) * (1 + v))),
        Smooth("Atan", (v, f) => 1 / (1 + v * v)),
        Smooth("Sinh", (v, f) => Of("Cosh", v)),
        Smooth("Cosh", (v, f) => Of("Sinh", v)),
        Smooth("Tanh", (v, f) => 1 - f * f),
        Smooth("Asinh", (v, f) => 1 / Of("Sqrt", 1 + v * v)),
        Smooth("Acosh", (v, f) => 1 / Of("Sqrt", (-1 + v) * (1 + v))),
        Smooth("Atanh", (v, f) => 1 / ((1 - v) * (1 + v))),
        Smooth("Hypot", 2, (f, k) => f[k] / f),
        Smooth("Atan2", 2, (f, k) => (k == 0 ? f[1] : -f[0]) / (f[0] * f[0] + f[1] * f[1])),
        Smooth("RootN", 2, (f, k) => Power(f, 1 - f.Graph.ToReal(f[1])) / f.Graph.ToReal(f[1])),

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
        Smooth("FusedMultiplyAdd", 3, (f, k) => k == 2 ? f.Graph.Real(1) : f[1 - k]),
        Smooth("ScaleB", 2, (f, k) => Of("ScaleB", f.Graph.Real(1), f[1])),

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
        Kink("CopySign", 2, a => a[0].Graph.Select(a[0].Graph.Less(Of("CopySign", a[0].Graph.Real(1), a[1]), a[0].Graph.Real(0)), -Abs(a[0]), Abs(a[0]))),
    }.ToDictionary(row => row.Key, row => row.Function);

    public static Function? Find(string name, int arity) => Table.TryGetValue((name, arity), out Function? function) ? function : null;

    public static Expr Slope(Expr call, int operand) => Table[(call.Text, call.Operands.Length)].Slope!(call, operand);

    static ((string, int) Key, Function Function) Smooth(string name, Func<Expr, Expr, Expr> slope) => Smooth(name, 1, (f, _) => slope(f[0], f));

    static ((string, int) Key, Function Function) Smooth(string name, int arity, Func<Expr, int, Expr> slope) => ((name, arity), new(a => Of(name, a), slope));

    static ((string, int) Key, Function Function) Formula(string name, int arity, Func<Expr[], Expr> build) => ((name, arity), new(build));

    static ((string, int) Key, Function Function) Kink(string name, int arity, Func<Expr[], Expr> build) => ((name, arity), new(build, HasKink: true));

    static Expr Of(string name, params Expr[] arguments) => arguments[0].Graph.Call(name, arguments);

    static Expr Power(Expr v, Expr exponent) => v.Graph.Power(v, exponent);

    static Expr Abs(Expr v) => v.Graph.Select(v.Graph.Less(v, v.Graph.Real(0)), v.Graph.Negate(v), v);

    static Expr Clamp(Expr[] a) => Extreme(Extreme(a[0], a[1], largest: true), a[2], largest: false);

    /// <summary>A tie goes to the passive side, whose derivative is 0; a NaN on an active side is passed on, as Math.Max does.</summary>
    static Expr Extreme(Expr a, Expr b, bool largest)
    {
        Graph graph = a.Graph;
        if (!a.IsActive) (a, b) = (b, a);
        Expr secondWins = largest ? graph.LessOrEqual(a, b) : graph.LessOrEqual(b, a);
        return graph.Select(b.IsActive ? graph.Or(secondWins, graph.Not(graph.Equal(b, b))) : secondWins, b, a);
    }

    /// <summary>For a function that returns one of its two arguments.</summary>
    static Expr Picked(string name, Expr[] a) => a[0].Graph.Select(a[0].Graph.Equal(Of(name, a), a[0]), a[0], a[1]);
}
