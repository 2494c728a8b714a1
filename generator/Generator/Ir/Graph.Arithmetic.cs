namespace QepGen.Generator.Ir;

internal sealed partial class Graph
{
    /// <summary>Powers up to this are multiplied out.</summary>
    public const int LargestExpandedPower = 12;

    public Expr Add(Expr a, Expr b)
    {
        if (a.IsConstant && b.IsConstant)
            return Folded(a, a.Number + b.Number);
        if (a.Is(0))
            return b;
        if (b.Is(0))
            return a;
        return b.Op == Op.Negate ? Subtract(a, b[0]) : Make(Op.Add, a.Type, [a, b]);
    }

    public Expr Subtract(Expr a, Expr b)
    {
        if (a.IsConstant && b.IsConstant)
            return Folded(a, a.Number - b.Number);
        return b.Is(0) ? a : Make(Op.Subtract, a.Type, [a, b]);
    }

    public Expr Negate(Expr a) =>
        a.IsConstant ? Folded(a, -a.Number)
        : a.Op == Op.Negate ? a[0]
        : Make(Op.Negate, a.Type, [a]);

    public Expr Multiply(Expr a, Expr b)
    {
        bool whole = a.Type == ExprType.Integer;
        if (a.IsConstant && b.IsConstant)
            return whole ? Integer(unchecked((int)a.Number * (int)b.Number)) : Real(a.Number * b.Number);
        if (b.IsConstant)
            (a, b) = (b, a);
        if (a.Is(1))
            return b;
        if (a.Is(-1))
            return Negate(b);
        if (whole)
            return a.Is(0) ? a : Make(Op.Multiply, a.Type, [a, b]);
        if (a == b)
            return Power(a, Real(2));
        return GatherRoot(a, b) ?? GatherRoot(b, a) ?? Make(Op.Multiply, a.Type, [a, b]);
    }

    public Expr Divide(Expr a, Expr b)
    {
        if (b.Is(1))
            return a;
        if (a.Type == ExprType.Integer)
            return Whole(Op.Divide, a, b, (p, q) => p / q);
        return a.IsConstant && b.IsConstant ? Real(a.Number / b.Number) : Make(Op.Divide, a.Type, [a, b]);
    }

    public Expr Remainder(Expr a, Expr b) => Whole(Op.Remainder, a, b, (p, q) => p % q);

    public Expr ToReal(Expr a) =>
        a.Type == ExprType.Real ? a
        : a.IsConstant ? Real(a.Number)
        : Make(Op.ToReal, ExprType.Real, [a]);

    public Expr Power(Expr v, Expr exponent)
    {
        if (exponent.Is(0))
            return Real(1);
        if (exponent.Is(1))
            return v;
        if (exponent.Is(0.5))
            return Call("Sqrt", v);
        bool needsRoot = IsExpanded(exponent) && exponent.Number % 1 != 0;
        return Make(Op.Power, ExprType.Real, needsRoot ? [v, exponent, Call("Sqrt", v)] : [v, exponent]);
    }

    /// <summary>The power of the same base with an exponent lower by one.</summary>
    public Expr PowerBelow(Expr power)
    {
        Expr exponent = Subtract(power[1], Real(1));
        return IsExpanded(exponent)
            ? Power(power[0], exponent)
            : Make(Op.PowerBelow, ExprType.Real, [power[0], exponent, power]);
    }

    /// <summary>Whether a power with this exponent is computed from products and a square root.</summary>
    public static bool IsExpanded(Expr exponent) =>
        exponent.IsConstant && exponent.Number * 2 % 1 == 0 && Math.Abs(exponent.Number) <= LargestExpandedPower;

    public static bool IsRoot(Expr expr) => expr is { Op: Op.Call, Text: "Sqrt" };

    /// <summary>Brings the factors √u of a product together: their power may be smooth where u = 0, though each is not.</summary>
    Expr? GatherRoot(Expr product, Expr root)
    {
        if (!IsRoot(root))
            return null;
        if (product == root)
            return Power(root, Real(2));
        if (product.Op == Op.Power && product[0] == root && product[1].IsConstant)
            return Power(root, Add(product[1], Real(1)));
        if (product.Op == Op.Negate)
            return GatherRoot(product[0], root) is { } negated ? Negate(negated) : null;
        if (product.Op != Op.Multiply || product.TreeSize > 1000)
            return null;
        if (GatherRoot(product[1], root) is { } right)
            return Multiply(product[0], right);
        return GatherRoot(product[0], root) is { } left ? Multiply(left, product[1]) : null;
    }

    Expr Whole(Op op, Expr a, Expr b, Func<long, long, long> fold)
    {
        // C# rejects a division by the constant 0, even in a branch that never runs.
        if (b.Is(0))
            b = Data(ExprType.Integer, "0", [], 0);
        return a.IsConstant && b.IsConstant
            ? Folded(a, fold((long)a.Number, (long)b.Number))
            : Make(op, a.Type, [a, b]);
    }

    Expr Folded(Expr like, double value) =>
        like.Type == ExprType.Integer ? Integer(unchecked((int)(long)value)) : Real(value);
}
