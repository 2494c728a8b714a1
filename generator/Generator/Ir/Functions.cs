using static QepGen.Generator.Ir.Traits;

namespace QepGen.Generator.Ir;

/// <summary>The functions that can be differentiated, one row each.</summary>
internal static class Functions
{
    /// <summary>Starts the names of the library's own functions.</summary>
    public const string Ours = "Smooth.";

    /// <summary>Starts the name of a function of <c>double</c> that differs from its namesake in <c>Math</c>.</summary>
    public const string OfDouble = "double.";

    const Traits Root = SteepAtZero | ZeroAtZero;
    const Traits Sigmoid = Bounded | ZeroAtZero;

    static readonly double Ln2 = Math.Log(2);
    static readonly double Ln10 = Math.Log(10);
    static readonly double ErfSlopeAtZero = 2 / Math.Sqrt(Math.PI);

    static readonly Function[] Rows =
    [
        // v is the argument, and f the function's value.
        Unary("Sqrt", Math.Sqrt, (v, f) => 0.5 / f, Root),
        Unary("Cbrt", v => RootN(v, 3), (v, f) => 1 / 3.0 / (f * f), Root),
        Unary("Exp", Math.Exp, (v, f) => f, Exponential | Positive),
        Unary("Exp2", v => Math.Pow(2, v), (v, f) => Ln2 * f, Exponential | Positive),
        Unary("Exp10", v => Math.Pow(10, v), (v, f) => Ln10 * f, Exponential | Positive),
        Unary("ExpM1", v => Math.Exp(v) - 1, (v, f) => Of("Exp", v), Exponential | ZeroAtZero),
        Unary("Exp2M1", v => Math.Pow(2, v) - 1, (v, f) => Ln2 * Of("Exp2", v), Exponential | ZeroAtZero),
        Unary("Exp10M1", v => Math.Pow(10, v) - 1, (v, f) => Ln10 * Of("Exp10", v), Exponential | ZeroAtZero),
        Unary("Log", Math.Log, (v, f) => 1 / v, HasPole),
        Unary("Log2", v => Math.Log(v) / Ln2, (v, f) => 1 / Ln2 / v, HasPole),
        Unary("Log10", Math.Log10, (v, f) => 1 / Ln10 / v, HasPole),
        Unary("LogP1", v => Math.Log(1 + v), (v, f) => 1 / (1 + v), HasPole | ZeroAtZero),
        Unary("Log2P1", v => Math.Log(1 + v) / Ln2, (v, f) => 1 / Ln2 / (1 + v), HasPole | ZeroAtZero),
        Unary("Log10P1", v => Math.Log10(1 + v), (v, f) => 1 / Ln10 / (1 + v), HasPole | ZeroAtZero),
        Unary("Sin", Math.Sin, (v, f) => Of("Cos", v), ZeroAtZero),
        Unary("Cos", Math.Cos, (v, f) => -Of("Sin", v)),
        Unary("Tan", Math.Tan, (v, f) => 1 + f * f, ZeroAtZero),
        Unary("SinPi", v => Math.Sin(Math.PI * v), (v, f) => Math.PI * Of("CosPi", v), ZeroAtZero),
        Unary("CosPi", v => Math.Cos(Math.PI * v), (v, f) => -Math.PI * Of("SinPi", v)),
        Unary("TanPi", v => Math.Tan(Math.PI * v), (v, f) => Math.PI * (1 + f * f), HasPole | ZeroAtZero),
        Unary("Asin", Math.Asin, (v, f) => 1 / Of("Sqrt", OneMinusSquare(v)), SteepAtOne | ZeroAtZero),
        Unary("Acos", Math.Acos, (v, f) => -1 / Of("Sqrt", OneMinusSquare(v)), SteepAtOne),
        Unary("Atan", Math.Atan, (v, f) => 1 / (1 + v * v), Sigmoid),
        Unary("Sinh", Math.Sinh, (v, f) => Of("Cosh", v), Overflows | ZeroAtZero),
        Unary("Cosh", Math.Cosh, (v, f) => Of("Sinh", v), Overflows | Positive),
        Unary("Tanh", Math.Tanh, (v, f) => 1 - f * f, Sigmoid),
        Unary("Asinh", Asinh, (v, f) => 1 / Of("Hypot", v, v.Graph.Real(1)), ZeroAtZero),
        Unary("Acosh", v => Math.Log(v + Math.Sqrt(v * v - 1)), (v, f) => 1 / Of("Sinh", f), SteepAtOne),
        Unary("Atanh", Atanh, (v, f) => 1 / ((1 - v) * (1 + v)), HasPole | ZeroAtZero),
        Unary("ReciprocalEstimate", v => 1 / v, (v, f) => -(f * f), HasPole | Saturates),
        Unary("ReciprocalSqrtEstimate", v => 1 / Math.Sqrt(v), (v, f) => -0.5 * (f * f * f), HasPole | Saturates),
        Unary(Ours + "Erf", ErrorFunction.Erf, (v, f) => ErfSlopeAtZero * Of("Exp", -(v * v)), Sigmoid),
        Unary(Ours + "Erfc", ErrorFunction.Erfc, (v, f) => -ErfSlopeAtZero * Of("Exp", -(v * v)), Bounded),
        Unary(Ours + "NormalCdf", ErrorFunction.NormalCdf, (v, f) => Of(Ours + "NormalPdf", v), Bounded),
        Unary(Ours + "NormalPdf", ErrorFunction.NormalPdf, (v, f) => -v * f, Bounded),
        // f is the call, and k the argument that moves.
        Smooth("Hypot", 2, a => Hypot(a[0], a[1]), (f, k) => f[k] / f, SteepAtZero),
        Smooth("Atan2", 2, a => Math.Atan2(a[0], a[1]), SlopeOfAtan2, Bounded),
        Smooth("RootN", 2, a => RootN(a[0], a[1]), SlopeOfRootN, SteepAtZero | Saturates),
        Smooth("FusedMultiplyAdd", 3, a => a[0] * a[1] + a[2], (f, k) => k == 2 ? f.Graph.Real(1) : f[1 - k]),
        Smooth("ScaleB", 2, a => a[0] * Math.Pow(2, a[1]), (f, k) => Of("ScaleB", f.Graph.Real(1), f[1])),
        // The last argument is the width. Each slope is made of these same functions, so it is as safe from overflow as they are.
        Smooth(Ours + "Abs", 2, a => Hypot(a[0], a[1]), (f, k) => f[k] / f),
        Smooth(Ours + "Max", 3, a => (a[0] + a[1] + Hypot(a[0] - a[1], a[2])) / 2, SlopeOfSmoothMax, Saturates),
        Smooth(Ours + "Softplus", 2, a => Softplus(a[0], a[1]), SlopeOfSoftplus, Saturates),
        Smooth(Ours + "Step", 2, a => 1 / (1 + Math.Exp(-a[0] / a[1])), SlopeOfStep, Bounded),
        // These are formulas in the functions above.
        new(Ours + "Min", 3, a => -Of(Ours + "Max", -a[0], -a[1], a[2])),
        new("Pow", 2, a => a[0].Graph.Power(a[0], a[1])),
        new("Log", 2, a => a[0].Graph.Divide(Of("Log", a[0]), Of("Log", a[1]))),
        new("AsinPi", 1, a => 1 / Math.PI * Of("Asin", a[0])),
        new("AcosPi", 1, a => 1 / Math.PI * Of("Acos", a[0])),
        new("AtanPi", 1, a => 1 / Math.PI * Of("Atan", a[0])),
        new("Atan2Pi", 2, a => 1 / Math.PI * Of("Atan2", a)),
        new("DegreesToRadians", 1, a => Math.PI / 180 * a[0]),
        new("RadiansToDegrees", 1, a => 180 / Math.PI * a[0]),
        new("Lerp", 3, a => a[0] * (1 - a[2]) + a[1] * a[2]),
        new("MultiplyAddEstimate", 3, a => a[0] * a[1] + a[2]),
        Kink("Abs", 1, a => Kinks.Abs(a[0])),
        Kink("Max", 2, a => Kinks.Max(a[0], a[1])),
        Kink("Min", 2, a => Kinks.Min(a[0], a[1])),
        Kink("MaxNative", 2, a => Kinks.Max(a[0], a[1])),
        Kink("MinNative", 2, a => Kinks.Min(a[0], a[1])),
        Kink("CopySign", 2, a => Kinks.CopySign(a[0], a[1]), a => a[1] < 0 ? -Math.Abs(a[0]) : Math.Abs(a[0])),
        Choice("MaxNumber", Kinks.PickNumber, Math.Max),
        Choice("MinNumber", Kinks.PickNumber, Math.Min),
        Choice("MaxMagnitude", Kinks.Pick, MaxMagnitude),
        Choice("MinMagnitude", Kinks.Pick, MinMagnitude),
        Choice("MaxMagnitudeNumber", Kinks.PickNumber, MaxMagnitude),
        Choice("MinMagnitudeNumber", Kinks.PickNumber, MinMagnitude),
        Clamping("Clamp", a => Kinks.Clamp(a[0], a[1], a[2])),
        Clamping(OfDouble + "Clamp", a => Kinks.ClampOfDouble(a[0], a[1], a[2])),
        Clamping("ClampNative", a => Kinks.ClampNative(a[0], a[1], a[2])),
    ];

    static readonly ILookup<string, Function> ByName = Rows.ToLookup(row => row.Name);

    public static Function? Find(string name, int arity)
    {
        foreach (Function function in ByName[name])
        {
            if (function.Arity == arity)
                return function;
        }
        return null;
    }

    /// <summary>The row of a call.</summary>
    public static Function RowOf(Expr call) => Find(call.Text, call.Operands.Length)!;

    /// <summary>Whether it is a call of a function that has these traits.</summary>
    public static bool Has(Expr expr, Traits traits) => expr.Op == Op.Call && (RowOf(expr).Traits & traits) == traits;

    public static Expr Slope(Expr call, int operand) => RowOf(call).Slope!(call, operand);

    /// <summary>The function that a call names, as generated code spells it.</summary>
    public static string Spelling(Expr call) =>
        (call.Text.StartsWith(Ours, StringComparison.Ordinal) ? "global::QepGen." : "double.") + call.Text;

    static Function Unary(
        string name,
        Func<double, double> value,
        Func<Expr, Expr, Expr> slope,
        Traits traits = None
    ) => Smooth(name, 1, a => value(a[0]), (f, _) => slope(f[0], f), traits);

    static Function Smooth(
        string name,
        int arity,
        Func<double[], double> value,
        Func<Expr, int, Expr> slope,
        Traits traits = None
    ) =>
        new(name, arity, a => Of(name, a))
        {
            Slope = slope,
            Estimate = value,
            Traits = traits,
        };

    static Function Kink(string name, int arity, Func<Expr[], Expr> build, Func<double[], double>? value = null) =>
        new(name, arity, build) { HasKink = true, Estimate = value };

    static Function Choice(string name, Func<string, Expr, Expr, Expr> pick, Func<double, double, double> value) =>
        Kink(name, 2, a => pick(name, a[0], a[1]), a => value(a[0], a[1]));

    static Function Clamping(string name, Func<Expr[], Expr> build) =>
        new(name, 3, build) { HasKink = true, Precondition = Kinks.CheckLimits };

    static Expr Of(string name, params Expr[] arguments) => arguments[0].Graph.Call(name, arguments);

    static Expr SlopeOfAtan2(Expr f, int k) => (k == 0 ? f[1] : -f[0]) / (f[0] * f[0] + f[1] * f[1]);

    static Expr SlopeOfRootN(Expr f, int k)
    {
        Expr n = f.Graph.ToReal(f[1]);
        return f.Graph.Power(f, 1 - n) / n;
    }

    static Expr SlopeOfSmoothMax(Expr f, int k)
    {
        Expr numerator =
            k == 2 ? 0.25 * f[2] : Of(Ours + "Max", 0.5 * f[k] - 0.5 * f[1 - k], f.Graph.Real(0), 0.5 * f[2]);
        return numerator / Of(Ours + "Abs", 0.5 * f[0] - 0.5 * f[1], 0.5 * f[2]);
    }

    static Expr SlopeOfSoftplus(Expr f, int k)
    {
        Expr step = Of(Ours + "Step", f.Operands);
        return k == 0 ? step : (f * Mirrored("Step", f) + Mirrored("Softplus", f) * step) / f[1];
    }

    static Expr SlopeOfStep(Expr f, int k)
    {
        Expr bump = f * Mirrored("Step", f);
        return (k == 0 ? bump : bump * -f[0] / f[1]) / f[1];
    }

    /// <summary>One of our functions at −v, for a call at v.</summary>
    static Expr Mirrored(string name, Expr call) => Of(Ours + name, -call[0], call[1]);

    /// <summary>Without cancellation near ±1, and with a derivative that has no factor 0 there to meet an infinite one.</summary>
    static Expr OneMinusSquare(Expr v) => Of("FusedMultiplyAdd", -v, v, v.Graph.Real(1));

    // The compiler's host may lack these functions.
    static double Hypot(double a, double b) => Math.Sqrt(a * a + b * b);

    static double RootN(double v, double n) => v < 0 && n % 2 != 0 ? -Math.Pow(-v, 1 / n) : Math.Pow(v, 1 / n);

    static double Asinh(double v) => (v < 0 ? -1 : 1) * Math.Log(Math.Abs(v) + Hypot(v, 1));

    static double Atanh(double v) => Math.Log((1 + v) / (1 - v)) / 2;

    static double MaxMagnitude(double a, double b) => Math.Abs(a) > Math.Abs(b) ? a : b;

    static double MinMagnitude(double a, double b) => Math.Abs(a) > Math.Abs(b) ? b : a;

    static double Softplus(double v, double width) =>
        Math.Max(v, 0) + width * Math.Log(1 + Math.Exp(-Math.Abs(v) / width));
}
