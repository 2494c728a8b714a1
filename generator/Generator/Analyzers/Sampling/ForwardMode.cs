using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>The pure operations of the graph, on dual numbers.</summary>
internal static class ForwardMode
{
    /// <summary>The slopes of each function as formulas in its arguments, made when they are first needed.</summary>
    [ThreadStatic]
    static Dictionary<string, SlopeFormulas>? formulas;

    /// <summary>The result of an operation, given its first three operands.</summary>
    public static Dual Apply(Expr expr, Dual a, Dual b, Dual c) =>
        expr.Op switch
        {
            Op.Constant => Dual.Of(expr.Number),
            Op.Add => a + b,
            Op.Subtract => a - b,
            Op.Negate => -a,
            Op.Multiply => a * b,
            Op.Divide or Op.Remainder when expr.Type == ExprType.Integer && b.Number == 0 => default,
            Op.Divide when expr.Type == ExprType.Integer => Dual.Of(Math.Truncate(a.Number / b.Number)),
            Op.Divide => Quotient(a, b),
            Op.Remainder => Dual.Of(a.Number % b.Number),
            Op.Power or Op.PowerBelow => Power(a, b),
            Op.Call => Call(expr, [a, b, c]),
            Op.Select => a.IsTrue ? b : c,
            Op.Less => Dual.Of(a.Number < b.Number),
            Op.LessOrEqual => Dual.Of(a.Number <= b.Number),
            Op.Equal => Dual.Of(a.Number == b.Number),
            Op.And => Dual.Of(a.IsTrue && b.IsTrue),
            Op.Or => Dual.Of(a.IsTrue || b.IsTrue),
            Op.Not => Dual.Of(!a.IsTrue),
            Op.ToReal => Dual.Of(a.Number),
            _ => Dual.Of(double.NaN),
        };

    static Dual Quotient(Dual a, Dual b)
    {
        double quotient = a.Number / b.Number;
        return Dual.Of(quotient).Through(a, 1 / b.Number).Through(b, -quotient / b.Number);
    }

    static Dual Power(Dual v, Dual exponent)
    {
        double p = exponent.Number;
        double value = Math.Pow(v.Number, p);
        Dual power = Dual.Of(value).Through(v, p == 0 ? 0 : p * Math.Pow(v.Number, p - 1));
        if (exponent.Slope.Scale != 0)
            return power.Through(exponent, value == 0 ? 0 : value * Math.Log(v.Number));
        if (!(p > 1) || v.Number == 0)
            return power;

        // Near a base of 0, the slope is no more than the base's rounding.
        double error = Math.Abs(power.Slope.Number / v.Number) * v.Value.Scale;
        return power with { Slope = power.Slope.WithMoreError(error) };
    }

    static Dual Call(Expr call, Dual[] arguments)
    {
        Dual result = Estimate(call, arguments);
        (Expr[] parameters, Expr[] slopes) = FormulasOf(call);
        for (int k = 0; k < slopes.Length; k++)
            result = result.Through(arguments[k], Evaluate(slopes[k]).Number);
        return result;

        Dual Evaluate(Expr expr)
        {
            if (expr.Op == Op.Variable)
                return Dual.Of(arguments[Array.IndexOf(parameters, expr)].Number);
            var operands = new Dual[arguments.Length];
            for (int k = 0; k < expr.Operands.Length; k++)
                operands[k] = Evaluate(expr[k]);
            return expr.Op == Op.Call ? Estimate(expr, operands) : Apply(expr, operands[0], operands[1], operands[2]);
        }
    }

    static Dual Estimate(Expr call, Dual[] arguments)
    {
        double[] numbers = [arguments[0].Number, arguments[1].Number, arguments[2].Number];
        return Dual.Of(Functions.RowOf(call).Estimate?.Invoke(numbers) ?? double.NaN);
    }

    static SlopeFormulas FormulasOf(Expr call)
    {
        formulas ??= [];
        if (formulas.TryGetValue(call.Text, out SlopeFormulas? known))
            return known;

        var graph = new Graph();
        Expr[] parameters = Array.ConvertAll(call.Operands, _ => graph.Variable(ExprType.Real, isActive: true, null));
        Expr formula = graph.Call(call.Text, parameters);

        // A call without a slope only tells which side of a kink is taken.
        bool isSmooth = Functions.RowOf(call).Slope is not null;
        int moving = isSmooth ? call.Operands.TakeWhile(operand => operand.Type == ExprType.Real).Count() : 0;
        formulas[call.Text] = new(
            parameters,
            [.. Enumerable.Range(0, moving).Select(k => Functions.Slope(formula, k))]
        );
        return formulas[call.Text];
    }

    sealed record SlopeFormulas(Expr[] Parameters, Expr[] Slopes);
}
