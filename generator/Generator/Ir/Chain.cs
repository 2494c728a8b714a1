namespace QepGen.Generator.Ir;

/// <summary>
/// The sums and products of the chain rule. A derivative that a condition can make 0 is kept as a gate, condition ? value : 0.
/// The gate is moved outwards, which makes its 0 a strong zero: it never meets an infinite factor.
/// </summary>
internal static class Chain
{
    public static bool IsGated(Expr expr) => expr.Op == Op.Select && (expr[1].Is(0) || expr[2].Is(0));

    /// <summary>The value where the condition holds, and a strong zero elsewhere.</summary>
    public static Expr Gate(Expr condition, Expr value)
    {
        if (condition.IsTrue)
            return value;

        Graph graph = value.Graph;
        (Expr inner, Expr opened) = Open(value);
        return opened.Is(0) ? opened : graph.Select(graph.And(condition, inner), opened, graph.Real(0));
    }

    /// <summary>The condition of a gate, and the value behind it. What is no gate has the condition true.</summary>
    public static (Expr Condition, Expr Value) Open(Expr expr)
    {
        if (!IsGated(expr))
            return (expr.Graph.True, expr);
        return expr[2].Is(0) ? (expr[0], expr[1]) : (expr.Graph.Not(expr[0]), expr[2]);
    }

    public static Expr Product(Expr a, Expr b)
    {
        Graph graph = a.Graph;
        if (a.Is(0) || b.Is(0))
            return graph.Real(0);
        if (IsGated(a) || IsGated(b))
        {
            (Expr first, Expr p) = Open(a);
            (Expr second, Expr q) = Open(b);
            return Gate(graph.And(first, second), Product(p, q));
        }

        bool isInLoop = a.Varies || b.Varies;
        (Expr left, Expr u) = SplitCoefficient(a, isInLoop);
        (Expr right, Expr v) = SplitCoefficient(b, isInLoop);
        Expr coefficient = left.IsConstant && right.IsConstant ? graph.Multiply(left, right) : Product(left, right);
        return graph.Multiply(coefficient, graph.Multiply(u, v));
    }

    public static Expr Sum(Expr a, Expr b)
    {
        if (a.Is(0))
            return b;
        if (b.Is(0))
            return a;
        if (IsGated(a) && IsGated(b))
            return SumOfGates(a, b);

        bool isInLoop = a.Varies && b.Varies;
        (Expr left, Expr u) = SplitCoefficient(a, isInLoop);
        (Expr right, Expr v) = SplitCoefficient(b, isInLoop);
        return u == v ? Product(a.Graph.Add(left, right), u) : a.Graph.Add(a, b);
    }

    static Expr SumOfGates(Expr a, Expr b)
    {
        Graph graph = a.Graph;
        (Expr first, Expr p) = Open(a);
        (Expr second, Expr q) = Open(b);
        if (first == second)
            return Gate(first, Sum(p, q));
        if (first == graph.Not(second))
            return graph.Select(first, p, q);
        return Gate(graph.Or(first, second), graph.Add(a, b));
    }

    /// <summary>Splits off the constant factor; or, in a loop, the invariant one, so that it is multiplied out only once.</summary>
    static (Expr Coefficient, Expr Remainder) SplitCoefficient(Expr expr, bool isInLoop)
    {
        if (IsCoefficient(expr))
            return (expr, expr.Graph.Real(1));
        if (expr.Op == Op.Negate)
        {
            (Expr coefficient, Expr remainder) = SplitCoefficient(expr[0], isInLoop);
            return (-coefficient, remainder);
        }
        if (expr.Op == Op.Multiply && IsCoefficient(expr[0]))
            return (expr[0], expr[1]);
        if (expr.Op == Op.Multiply && IsCoefficient(expr[1]))
            return (expr[1], expr[0]);
        return (expr.Graph.Real(1), expr);

        bool IsCoefficient(Expr part) => part.IsConstant || (isInLoop && !part.Varies && !IsGated(part));
    }
}
