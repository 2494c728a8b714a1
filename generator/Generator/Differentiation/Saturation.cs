using QepGen.Generator.Ir;

namespace QepGen.Generator.Differentiation;

/// <summary>
/// Keeps derivatives finite where an exponential leaves the range of doubles and the value does not. In 1 / (1 + exp u) for a large u,
/// and in √(exp u) for a very negative one, the chain rule multiplies 0 by ∞. The value no longer moves there, so the 0 must win.
/// </summary>
internal sealed class Saturation(SingularFlow flow)
{
    /// <summary>The gate closes short of overflow, since a second derivative multiplies such a value by other factors.</summary>
    const double Huge = 1e270;

    /// <summary>A larger expression is not searched for poles, and gets no gate if it may have one.</summary>
    const int LargestSearched = 250;

    /// <summary>How far a conjunction is searched for a gate that is there already.</summary>
    const int DeepestConjunct = 3;

    /// <summary>Whether operand k may overflow while the expression stays finite.</summary>
    public bool MayOccur(Expr expr, int k)
    {
        bool saturates = expr.Op switch
        {
            Op.Divide => k == 1,
            Op.Power or Op.PowerBelow => !expr[1].IsConstant || expr[1].Number < 0,
            _ => Functions.Has(expr, Traits.Saturates),
        };
        return saturates && flow.Has(expr[k], Singular.Overflows);
    }

    /// <summary>
    /// Makes a contribution to the operand's adjoint a strong zero where the operand is huge and the contribution has vanished.
    /// The partial derivative must have vanished too: an adjoint that only passes through 0 still has a derivative.
    /// </summary>
    public Expr Gate(Expr operand, Expr contribution, Expr partial)
    {
        Graph graph = operand.Graph;
        Expr isModerate = graph.Not(graph.Less(graph.Real(Huge), Magnitude(operand)));
        (Expr condition, Expr value) = Chain.Open(contribution);
        if (HasGate(condition, isModerate, DeepestConjunct))
            return contribution;

        Expr moves = graph.Or(IsNonZeroNumber(value), IsNonZeroNumber(Chain.Open(partial).Value));
        return Chain.Gate(graph.Or(isModerate, graph.Or(moves, MayBeAtPole(operand))), contribution);
    }

    /// <summary>False where an exponential has underflowed to 0, which it then is nearby too.</summary>
    public Expr IsAboveUnderflow(Expr exponential) =>
        exponential.Graph.Or(exponential.Graph.IsNonZero(exponential), MayBeAtPole(exponential));

    /// <summary>An infinity from a pole is no overflow: 1 / (1 + 1 / x) has the slope 1 at 0, not 0.</summary>
    Expr MayBeAtPole(Expr expr)
    {
        Graph graph = expr.Graph;
        if (!flow.Has(expr, Singular.Pole))
            return graph.False;
        if (expr.TreeSize > LargestSearched)
            return graph.True;

        Expr isAtPole = graph.False;
        foreach (Expr part in Graph.Reach([expr], part => flow.Has(part, Singular.Pole)))
        {
            if (part.IsInput)
                return graph.True;
            if (SingularFlow.HasPole(part))
                isAtPole = graph.Or(isAtPole, IsAtOwnPole(part));
        }
        return isAtPole;
    }

    static Expr IsAtOwnPole(Expr part)
    {
        Graph graph = part.Graph;
        return part.Op switch
        {
            Op.Divide => graph.Equal(part[1], graph.Real(0)),
            Op.Power or Op.PowerBelow => graph.Equal(part[0], graph.Real(0)),
            _ => graph.Equal(Magnitude(part), graph.Real(double.PositiveInfinity)),
        };
    }

    static bool HasGate(Expr condition, Expr isModerate, int depth)
    {
        if (condition.Op == Op.Or)
            return condition[0] == isModerate;
        return condition.Op == Op.And
            && depth > 0
            && (HasGate(condition[0], isModerate, depth - 1) || HasGate(condition[1], isModerate, depth - 1));
    }

    static Expr IsNonZeroNumber(Expr value) => value.Graph.Less(value.Graph.Real(0), Magnitude(value));

    static Expr Magnitude(Expr value) =>
        value.Positivity == Positivity.Unknown ? value.Graph.Call("Abs", value) : value;
}
