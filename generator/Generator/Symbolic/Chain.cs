namespace QepGen.Generator.Symbolic;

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
        if (a.Is(0) || b.Is(0)) return graph.Real(0);
        if (IsGated(a) || IsGated(b))
        {
            (Expr first, Expr p) = Open(a);
            (Expr second, Expr q) = Open(b);
            return Gate(graph.And(first, second), Product(p, q));
        }

        (double left, Expr u) = Coefficient(a);
        (double right, Expr v) = Coefficient(b);
        return graph.Multiply(graph.Real(left * right), graph.Multiply(u, v));
    }

    public static Expr Sum(Expr a, Expr b)
    {
        Graph graph = a.Graph;
        if (a.Is(0) || b.Is(0)) return a.Is(0) ? b : a;
        if (IsGated(a) && IsGated(b))
        {
            (Expr first, Expr p) = Open(a);
            (Expr second, Expr q) = Open(b);
            if (first == second) return Gate(first, Sum(p, q));
            if (first == graph.Not(second)) return graph.Select(first, p, q);
            return Gate(graph.Or(first, second), graph.Add(a, b));
        }

        (double left, Expr u) = Coefficient(a);
        (double right, Expr v) = Coefficient(b);
        return u == v ? Product(graph.Real(left + right), u) : graph.Add(a, b);
    }

    static (Expr Condition, Expr Value) Open(Expr expr) =>
        !IsGated(expr) ? (expr.Graph.True, expr) : expr[2].Is(0) ? (expr[0], expr[1]) : (expr.Graph.Not(expr[0]), expr[2]);

    static (double Factor, Expr Remainder) Coefficient(Expr expr) => expr.Op switch
    {
        Op.Constant => (expr.Number, expr.Graph.Real(1)),
        Op.Negate => (-1, expr[0]),
        Op.Multiply when expr[0].IsConstant => (expr[0].Number, expr[1]),
        _ => (1, expr),
    };
}
