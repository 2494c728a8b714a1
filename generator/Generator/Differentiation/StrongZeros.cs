using QepGen.Generator.Ir;

namespace QepGen.Generator.Differentiation;

/// <summary>
/// Finds the data that make a term 0 at every point, as w = 0 does for wxy, and i = j for x[i] − x[j]. Such a term has the
/// derivative 0 even beneath a root, where the chain rule would multiply 0 by ∞. So has an exponential that has underflowed.
/// </summary>
internal sealed class StrongZeros(Saturation saturation)
{
    /// <summary>Larger expressions are not compared part by part.</summary>
    const int LargestCompared = 64;

    readonly Dictionary<Expr, Expr> known = [];

    /// <summary>A condition that is false only if operand k cannot move the expression.</summary>
    public Expr Matters(Expr expr, int k) =>
        expr.Op switch
        {
            Op.Multiply => MayBeNonZero(expr[1 - k]),
            Op.Divide when k == 1 => MayBeNonZero(expr[0]),
            Op.Subtract => MayDiffer(expr[0], expr[1]),
            Op.Call when MayUnderflow(expr) => MayBeNonZero(expr),
            _ => expr.Graph.True,
        };

    Expr MayBeNonZero(Expr expr)
    {
        if (!known.TryGetValue(expr, out Expr? condition))
        {
            condition = expr.HasInputs ? FromOperands(expr) : OfDatum(expr);
            known[expr] = condition;
        }
        return condition;
    }

    static bool MayUnderflow(Expr call) => Functions.Has(call, Traits.Exponential | Traits.Positive);

    static Expr OfDatum(Expr datum)
    {
        bool isReciprocal = datum is { Op: Op.Divide, Operands: [{ IsConstant: true }, _] };
        return isReciprocal || datum.Positivity == Positivity.Positive
            ? datum.Graph.True
            : datum.Graph.IsNonZero(datum);
    }

    Expr FromOperands(Expr expr)
    {
        Graph graph = expr.Graph;
        return expr.Op switch
        {
            Op.Multiply => graph.And(MayBeNonZero(expr[0]), MayBeNonZero(expr[1])),
            Op.Negate or Op.Divide => MayBeNonZero(expr[0]),
            Op.Add => Either(expr[0], expr[1]),
            Op.Subtract => graph.And(MayDiffer(expr[0], expr[1]), Either(expr[0], expr[1])),
            Op.Select => Either(expr[1], expr[2]),
            Op.Power or Op.PowerBelow => OfPower(expr),
            Op.Call when MayUnderflow(expr) => saturation.IsAboveUnderflow(expr),
            Op.Call when expr.Text == "Hypot" => Either(expr[0], expr[1]),
            Op.Call when Functions.Has(expr, Traits.ZeroAtZero) => MayBeNonZero(expr[0]),
            _ => graph.True,
        };
    }

    Expr Either(Expr a, Expr b) => a.Graph.Or(MayBeNonZero(a), MayBeNonZero(b));

    /// <summary>0^p is 0 for p > 0.</summary>
    Expr OfPower(Expr power)
    {
        Graph graph = power.Graph;
        if (power[1].HasInputs)
            return graph.True;
        return graph.Or(MayBeNonZero(power[0]), graph.LessOrEqual(power[1], graph.Real(0)));
    }

    /// <summary>False if the two are the same formula in the same inputs and equal data.</summary>
    static Expr MayDiffer(Expr a, Expr b)
    {
        Graph graph = a.Graph;
        if (a == b)
            return graph.False;
        if (!a.IsActive && !b.IsActive)
            return a.Type == b.Type && a.Type.IsPrimitive ? graph.Not(graph.Equal(a, b)) : graph.True;

        bool isSameOperation =
            a.Op == b.Op && a.Number == b.Number && a.Text == b.Text && a.Operands.Length == b.Operands.Length;
        if (!isSameOperation || !a.HasInputs || a.TreeSize > LargestCompared)
            return graph.True;

        Expr differs = graph.False;
        for (int k = 0; k < a.Operands.Length && !differs.IsTrue; k++)
            differs = graph.Or(differs, MayDiffer(a[k], b[k]));
        return differs;
    }
}
