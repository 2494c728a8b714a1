namespace QepGen.Generator.Ir;

/// <summary>What is certain of an expression's sign.</summary>
internal enum Positivity
{
    Unknown,
    NotNegative,
    Positive,
}

/// <summary>Finds where a value is finite and its slope is not, as for √v at 0. Each answer rests on those of the operands.</summary>
internal static class Singularities
{
    public static Positivity PositivityOf(Expr expr) =>
        expr.Op switch
        {
            Op.Constant => expr.Number > 0 ? Positivity.Positive
            : expr.Number == 0 ? Positivity.NotNegative
            : Positivity.Unknown,
            Op.Add when Least(expr) > Positivity.Unknown => expr.Operands.Max(operand => operand.Positivity),
            Op.Multiply or Op.Divide => Least(expr),
            Op.Power when expr[0].Positivity == Positivity.Unknown => expr[1].IsConstant && expr[1].Number % 2 == 0
                ? Positivity.NotNegative
                : Positivity.Unknown,
            Op.Power or Op.Call when expr.Op == Op.Power || Graph.IsRoot(expr) => expr[0].Positivity,
            Op.Call when expr.Text is "Exp" or "Cosh" => Positivity.Positive,
            _ => Positivity.Unknown,
        };

    public static bool IsSteep(Expr expr) =>
        expr.HasInputs
        && !expr.IsInput
        && (
            expr.Operands.Any(operand => operand.IsSteep)
            || expr.Op switch
            {
                Op.Power => (!expr[1].IsConstant || expr[1].Number is > 0 and < 1)
                    && expr[0].Positivity != Positivity.Positive,
                Op.PowerBelow => (!expr[1].IsConstant || expr[1].Number is > -1 and < 1)
                    && expr[0].Positivity != Positivity.Positive,
                Op.Call when expr.Text is "Sqrt" or "Cbrt" or "RootN" or "Hypot" => expr[0].Positivity
                    != Positivity.Positive,
                Op.Call => expr.Text is "Asin" or "Acos" or "Acosh",
                _ => false,
            }
        );

    static Positivity Least(Expr expr) => expr.Operands.Min(operand => operand.Positivity);
}
