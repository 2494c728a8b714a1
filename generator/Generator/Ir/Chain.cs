namespace QepGen.Generator.Ir;

/// <summary>
/// The sums and products of the chain rule. A derivative that a branch can make 0 is kept as a gate, condition ? value : 0,
/// and the gate is moved outwards, so that its 0 never meets an infinite factor from the branch that was not taken.
/// </summary>
internal static class Chain
{
    public static bool IsGated(Expr expr) => expr.Op == Op.Select && (expr[1].Is(0) || expr[2].Is(0));

    public static Expr Gate(Expr condition, Expr value)
    {
        Graph graph = value.Graph;
        (Expr inner, Expr opened) = Open(value);
        return opened.Is(0) ? opened : graph.Select(graph.And(condition, inner), opened, graph.Real(0));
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

        (Expr left, Expr u) = Coefficient(a, a.Varies || b.Varies);
        (Expr right, Expr v) = Coefficient(b, a.Varies || b.Varies);
        return graph.Multiply(
            left.IsConstant && right.IsConstant ? graph.Multiply(left, right) : Product(left, right),
            graph.Multiply(u, v)
        );
    }

    public static Expr Sum(Expr a, Expr b)
    {
        Graph graph = a.Graph;
        if (a.Is(0) || b.Is(0))
            return a.Is(0) ? b : a;
        if (IsGated(a) && IsGated(b))
        {
            (Expr first, Expr p) = Open(a);
            (Expr second, Expr q) = Open(b);
            if (first == second)
                return Gate(first, Sum(p, q));
            if (first == graph.Not(second))
                return graph.Select(first, p, q);
            return Gate(graph.Or(first, second), graph.Add(a, b));
        }

        (Expr left, Expr u) = Coefficient(a, a.Varies && b.Varies);
        (Expr right, Expr v) = Coefficient(b, a.Varies && b.Varies);
        return u == v ? Product(graph.Add(left, right), u) : graph.Add(a, b);
    }

    static (Expr Condition, Expr Value) Open(Expr expr) =>
        !IsGated(expr) ? (expr.Graph.True, expr)
        : expr[2].Is(0) ? (expr[0], expr[1])
        : (expr.Graph.Not(expr[0]), expr[2]);

    /// <summary>Splits off the constant factor; or, in a loop, all that is the same in every pass, so that it is multiplied out only once.</summary>
    static (Expr Factor, Expr Remainder) Coefficient(Expr expr, bool inLoop)
    {
        Graph graph = expr.Graph;
        if (IsFactor(expr))
            return (expr, graph.Real(1));
        if (expr.Op == Op.Negate && Coefficient(expr[0], inLoop) is var (factor, remainder))
            return (-factor, remainder);
        return expr.Op != Op.Multiply ? (graph.Real(1), expr)
            : IsFactor(expr[0]) ? (expr[0], expr[1])
            : IsFactor(expr[1]) ? (expr[1], expr[0])
            : (graph.Real(1), expr);

        bool IsFactor(Expr part) => part.IsConstant || inLoop && !part.Varies && !IsGated(part);
    }
}
