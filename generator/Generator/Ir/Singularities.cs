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
    /// <summary>A larger product is not searched for roots, which would take quadratic time.</summary>
    const int LargestSearchedProduct = 1000;

    public static Positivity PositivityOf(Expr expr) =>
        expr.Op switch
        {
            Op.Constant when expr.Number > 0 => Positivity.Positive,
            Op.Constant when expr.Number == 0 => Positivity.NotNegative,
            Op.Add when Weaker(expr) != Positivity.Unknown => Stronger(expr),
            Op.Multiply or Op.Divide => Weaker(expr),
            Op.Power when expr[0].Positivity != Positivity.Unknown => expr[0].Positivity,
            Op.Power when expr[1].IsConstant && expr[1].Number % 2 == 0 => Positivity.NotNegative,
            Op.Call when Graph.IsRoot(expr) => expr[0].Positivity,
            Op.Call when Functions.Has(expr, Traits.Positive) => Positivity.Positive,
            _ => Positivity.Unknown,
        };

    /// <summary>Whether a derivative of it, or of a part of it, may be infinite where the value is finite.</summary>
    public static bool IsSteep(Expr expr)
    {
        if (!expr.HasInputs || expr.IsInput)
            return false;
        return Array.Exists(expr.Operands, static operand => operand.IsSteep) || HasSteepPoint(expr);
    }

    /// <summary>Whether the operation itself may have an infinite derivative, given the sign of its operand.</summary>
    public static bool HasSteepPoint(Expr expr) =>
        Functions.Has(expr, Traits.SteepAtOne) || (IsSteepAtZero(expr) && expr[0].Positivity != Positivity.Positive);

    /// <summary>Whether it is a root, or a power that may be one.</summary>
    public static bool IsSteepAtZero(Expr expr) =>
        expr.Op switch
        {
            Op.Power => !expr[1].IsConstant || expr[1].Number is > 0 and < 1,
            Op.PowerBelow => !expr[1].IsConstant || expr[1].Number is > -1 and < 1,
            _ => Functions.Has(expr, Traits.SteepAtZero),
        };

    /// <summary>
    /// The product times √u with its factors √u brought together, or null if it has none.
    /// Their power may be smooth where u = 0, though each is not.
    /// </summary>
    public static Expr? GatherRoot(Expr product, Expr root)
    {
        if (!Graph.IsRoot(root))
            return null;

        Graph graph = root.Graph;
        if (product == root)
            return graph.Power(root, graph.Real(2));
        if (product.Op == Op.Power && product[0] == root && product[1].IsConstant)
            return graph.Power(root, graph.Add(product[1], graph.Real(1)));
        if (product.Op == Op.Negate)
            return GatherRoot(product[0], root) is { } negated ? graph.Negate(negated) : null;
        if (product.Op != Op.Multiply || product.TreeSize > LargestSearchedProduct)
            return null;
        if (GatherRoot(product[1], root) is { } right)
            return graph.Multiply(product[0], right);
        return GatherRoot(product[0], root) is { } left ? graph.Multiply(left, product[1]) : null;
    }

    static Positivity Weaker(Expr pair) => (Positivity)Math.Min((int)pair[0].Positivity, (int)pair[1].Positivity);

    static Positivity Stronger(Expr pair) => (Positivity)Math.Max((int)pair[0].Positivity, (int)pair[1].Positivity);
}
