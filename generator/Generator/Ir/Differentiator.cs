namespace QepGen.Generator.Ir;

/// <summary>Symbolic reverse mode: one sweep over an expression gives its derivative by every input.</summary>
internal static class Differentiator
{
    /// <summary>The derivatives that are not identically 0, in the order in which their inputs were made.</summary>
    public static List<(Expr Input, Expr Slope)> Gradient(Expr root)
    {
        var adjoints = new Dictionary<Expr, Expr> { [root] = root.Graph.Real(1) };
        var gradient = new List<(Expr, Expr)>();
        foreach (Expr expr in Graph.Reach([root], expr => expr.HasInputs))
        {
            if (!adjoints.TryGetValue(expr, out Expr? adjoint) || adjoint.Is(0))
                continue;
            if (expr.IsInput)
                gradient.Add((expr, adjoint));
            else
                Spread(expr, adjoint, Add);
        }
        gradient.Reverse();
        return gradient;

        void Add(Expr operand, Func<Expr> share)
        {
            if (operand.HasInputs)
                adjoints[operand] = adjoints.TryGetValue(operand, out Expr? sum) ? sum + share() : share();
        }
    }

    static void Spread(Expr expr, Expr adjoint, Action<Expr, Func<Expr>> add)
    {
        Graph graph = expr.Graph;
        switch (expr.Op)
        {
            case Op.Add or Op.Subtract:
                add(expr[0], () => adjoint);
                add(expr[1], () => expr.Op == Op.Add ? adjoint : -adjoint);
                break;
            case Op.Negate:
                add(expr[0], () => -adjoint);
                break;
            case Op.Multiply:
                add(expr[0], () => adjoint * Factor(expr[1], adjoint.IsSteep || expr.IsSteep));
                add(expr[1], () => adjoint * Factor(expr[0], adjoint.IsSteep || expr.IsSteep));
                break;
            case Op.Divide:
                add(expr[0], () => adjoint / expr[1]);
                add(expr[1], () => -(adjoint / expr[1]) * expr);
                break;
            case Op.Select:
                add(expr[1], () => Chain.Gate(expr[0], adjoint));
                add(expr[2], () => Chain.Gate(graph.Not(expr[0]), adjoint));
                break;
            case Op.Power when Graph.IsRoot(expr[0]) && expr[1].IsConstant:
                // (√u)^p is u^(p/2), which is smooth at u = 0 for p = 2.
                double half = expr[1].Number / 2;
                add(expr[0][0], () => adjoint * (half * graph.Power(expr[0][0], graph.Real(half - 1))));
                break;
            case Op.Power
                when expr[0] is { Op: Op.Call, Text: "Hypot", Operands: [var a, var b] } && expr[1].IsConstant:
                Expr outer = adjoint * (expr[1].Number * graph.Power(expr[0], graph.Real(expr[1].Number - 2)));
                add(a, () => outer * a);
                add(b, () => outer * b);
                break;
            case Op.Power or Op.PowerBelow:
                // v⁰ is constant even at v = 0, and 0^p is constant for p > 0.
                add(expr[0], () => adjoint * UnlessZero(expr[1], expr[1] * graph.PowerBelow(expr)));
                add(expr[1], () => adjoint * UnlessZero(expr[0], expr * graph.Call("Log", expr[0])));
                break;
            case Op.Call:
                for (int k = 0; k < expr.Operands.Length; k++)
                {
                    int operand = k;
                    add(expr[k], () => adjoint * Functions.Slope(expr, operand));
                }
                break;
            default:
                throw new InvalidOperationException($"{expr.Op} has no derivative.");
        }
    }

    /// <summary>Where data makes w 0, w√v and √(wv) are constant, so the 0 must win over an infinite slope.</summary>
    static Expr Factor(Expr factor, bool isSteep) =>
        isSteep
        && !factor.HasInputs
        && factor.Positivity != Positivity.Positive
        && factor is not { Op: Op.Divide, Operands: [{ IsConstant: true }, _] }
            ? UnlessZero(factor, factor)
            : factor;

    /// <summary>
    /// The slope, or 0 where the factor is 0. An active factor gates only a slope that is undefined, since a slope
    /// that merely passes through 0 still has a derivative there.
    /// </summary>
    static Expr UnlessZero(Expr factor, Expr slope)
    {
        Graph graph = factor.Graph;
        Expr open = graph.Not(graph.Equal(factor, graph.Real(0)));
        return Chain.Gate(factor.HasInputs ? graph.Or(open, graph.Equal(slope, slope)) : open, slope);
    }
}
