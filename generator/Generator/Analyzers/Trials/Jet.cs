using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>A number, and its slope in one direction.</summary>
internal readonly record struct Jet(Measured Value, Measured Slope)
{
    /// <summary>Holds the formulas of the slopes of functions, which are made when they are first needed.</summary>
    [ThreadStatic]
    static Dictionary<(string, int), (Expr Call, Expr[] Slopes)>? formulas;

    public double Number => Value.Number;

    public static Jet Of(double value, double slope = 0) => new(Measured.Of(value), Measured.Of(slope));

    public static Jet Of(bool truth) => Of(truth ? 1 : 0);

    public static Jet operator -(Jet a, Jet b) => new(a.Value + -b.Value, a.Slope + -b.Slope);

    /// <summary>The result of an operation that depends on nothing but its operands.</summary>
    public static Jet Apply(Expr expr, Jet a, Jet b, Jet c) =>
        expr.Op switch
        {
            Op.Constant => Of(expr.Number),
            Op.Add => new(a.Value + b.Value, a.Slope + b.Slope),
            Op.Subtract => a - b,
            Op.Negate => new(-a.Value, -a.Slope),
            Op.Multiply => Product(a, b),
            Op.Divide when expr.Type == ExprType.Integer => Of(b.Number == 0 ? 0 : Math.Truncate(a.Number / b.Number)),
            Op.Divide => Of(a.Number / b.Number).Through(a, 1 / b.Number).Through(b, -a.Number / b.Number / b.Number),
            Op.Remainder => Of(b.Number == 0 ? 0 : a.Number % b.Number),
            Op.Power or Op.PowerBelow => Power(a, b),
            Op.Call => Call(expr, [a, b, c]),
            Op.Select => a.Number != 0 ? b : c,
            Op.Less => Of(a.Number < b.Number),
            Op.LessOrEqual => Of(a.Number <= b.Number),
            Op.Equal => Of(a.Number == b.Number),
            Op.And => Of(a.Number != 0 && b.Number != 0),
            Op.Or => Of(a.Number != 0 || b.Number != 0),
            Op.Not => Of(a.Number == 0),
            Op.ToReal => Of(a.Number),
            _ => Of(double.NaN),
        };

    /// <summary>Adds what an argument contributes to a function's slope and rounding, given the derivative by it.</summary>
    public Jet Through(Jet argument, double derivative) =>
        new(Value with { Size = Value.Size + (derivative * argument.Value).Size }, Slope + derivative * argument.Slope);

    static Jet Product(Jet a, Jet b) => new(a.Value * b.Value, a.Value * b.Slope + b.Value * a.Slope);

    static Jet Power(Jet v, Jet exponent)
    {
        double p = exponent.Number,
            value = Math.Pow(v.Number, p);
        Jet power = Of(value).Through(v, p == 0 ? 0 : p * Math.Pow(v.Number, p - 1));
        if (exponent.Slope.Size != 0)
            return power.Through(exponent, value == 0 ? 0 : value * Math.Log(v.Number));

        // Near a base of 0, the slope is no more than the base's rounding.
        return p > 1 && v.Number != 0
            ? power with
            {
                Slope = power.Slope with
                {
                    Size = power.Slope.Size + Math.Abs(power.Slope.Number / v.Number) * v.Value.Size,
                },
            }
            : power;
    }

    static Jet Call(Expr call, Jet[] arguments)
    {
        Jet result = Of(Estimate(call, arguments));
        (Expr formula, Expr[] slopes) = FormulaOf(call);
        for (int k = 0; k < slopes.Length; k++)
            result = result.Through(arguments[k], Evaluate(slopes[k]).Number);
        return result;

        Jet Evaluate(Expr expr)
        {
            if (expr.Op == Op.Variable)
                return Of(arguments[Array.IndexOf(formula.Operands, expr)].Number);
            Jet[] operands = [.. expr.Operands.Select(Evaluate), default, default, default];
            return expr.Op == Op.Call
                ? Of(Estimate(expr, operands))
                : Apply(expr, operands[0], operands[1], operands[2]);
        }
    }

    static double Estimate(Expr call, Jet[] arguments) =>
        Functions
            .Find(call.Text, call.Operands.Length)
            ?.Estimate?.Invoke([arguments[0].Number, arguments[1].Number, arguments[2].Number])
        ?? Picked(call.Text, arguments[0].Number, arguments[1].Number);

    /// <summary>The calls that tell which side of a kink is taken.</summary>
    static double Picked(string name, double a, double b) =>
        name == "CopySign" ? (b < 0 ? -a : a)
        : (name.Contains("Magnitude") ? Math.Abs(a) > Math.Abs(b) : a > b)
        == name.StartsWith("Max", StringComparison.Ordinal)
            ? a
        : b;

    static (Expr Call, Expr[] Slopes) FormulaOf(Expr call)
    {
        (string Name, int Arity) key = (call.Text, call.Operands.Length);
        if ((formulas ??= []).TryGetValue(key, out (Expr, Expr[]) known))
            return known;
        var graph = new Graph();
        Expr formula = graph.Call(
            key.Name,
            [.. call.Operands.Select(_ => graph.Variable(ExprType.Real, isActive: true, null))]
        );
        bool isSmooth = Functions.Find(key.Name, key.Arity)?.Slope is not null;
        return formulas[key] = (
            formula,
            [
                .. call
                    .Operands.TakeWhile(operand => isSmooth && operand.Type == ExprType.Real)
                    .Select((_, k) => Functions.Slope(formula, k)),
            ]
        );
    }
}
