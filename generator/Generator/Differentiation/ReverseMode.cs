using QepGen.Generator.Ir;

namespace QepGen.Generator.Differentiation;

/// <summary>Symbolic reverse mode: one sweep over an expression gives its derivative by every input.</summary>
internal sealed class ReverseMode
{
    readonly Dictionary<Expr, Expr> adjoints = [];
    readonly StrongZeros zeros;
    readonly Saturation saturation;
    readonly SingularFlow flow;

    /// <summary>The expressions whose adjoints may be infinite though the root is finite.</summary>
    readonly HashSet<Expr> beneathSteep = [];

    ReverseMode(SingularFlow flow, StrongZeros zeros)
    {
        this.flow = flow;
        this.zeros = zeros;
        saturation = new Saturation(flow);
    }

    /// <summary>The derivatives that are not identically 0, in the order in which their inputs were made.</summary>
    /// <param name="root">The expression.</param>
    /// <param name="feedsSteep">Whether a later node may multiply these derivatives by an infinite one.</param>
    /// <param name="flow">Where the model's values may be singular.</param>
    /// <param name="zeros">Where the data make them 0.</param>
    public static List<Slope> Gradient(Expr root, bool feedsSteep, SingularFlow flow, StrongZeros zeros)
    {
        var sweep = new ReverseMode(flow, zeros);
        sweep.adjoints[root] = root.Graph.Real(1);
        if (feedsSteep)
            sweep.beneathSteep.Add(root);

        List<Slope> gradient = [];
        foreach (Expr expr in Graph.Reach([root], static expr => expr.HasInputs))
        {
            if (sweep.beneathSteep.Contains(expr) || flow.HasSteepPoint(expr))
                sweep.beneathSteep.UnionWith(expr.Operands);
            if (!sweep.adjoints.TryGetValue(expr, out Expr? adjoint) || adjoint.Is(0))
                continue;
            if (expr.IsInput)
                gradient.Add(new(expr, adjoint));
            else
                sweep.Propagate(expr, adjoint);
        }
        gradient.Reverse();
        return gradient;
    }

    void Propagate(Expr expr, Expr adjoint)
    {
        bool isPower = expr.Op == Op.Power && expr[1].IsConstant;
        if (isPower && Graph.IsRoot(expr[0]))
        {
            PropagateOverRoot(expr, adjoint);
            return;
        }
        if (isPower && expr[0] is { Op: Op.Call, Text: "Hypot" })
        {
            PropagateOverNorm(expr, adjoint);
            return;
        }

        if (beneathSteep.Contains(expr))
            adjoint = saturation.UnlessUnderflowed(expr, adjoint);
        int arguments = expr.Op is Op.Power or Op.PowerBelow ? 2 : expr.Operands.Length;
        for (int k = 0; k < arguments; k++)
        {
            if (!expr[k].HasInputs)
                continue;
            Expr contribution = Contribution(expr, k, adjoint);
            if (MayMeetInfinity(expr, adjoint))
                contribution = Chain.Gate(zeros.Matters(expr, k), contribution);
            if (saturation.MayOccur(expr, k))
                contribution = saturation.Gate(expr[k], contribution, Contribution(expr, k, expr.Graph.Real(1)));
            Accumulate(expr[k], contribution);
        }
    }

    bool MayMeetInfinity(Expr expr, Expr adjoint) =>
        expr.Op is Op.Multiply or Op.Divide or Op.Subtract
        && (adjoint.IsSteep || beneathSteep.Contains(expr) || flow.Has(expr, Singular.Steep));

    /// <summary>The adjoint times the partial derivative by operand k.</summary>
    static Expr Contribution(Expr expr, int k, Expr adjoint)
    {
        Graph graph = expr.Graph;
        return (expr.Op, k) switch
        {
            (Op.Add, _) or (Op.Subtract, 0) => adjoint,
            (Op.Subtract or Op.Negate, _) => -adjoint,
            (Op.Multiply, _) => adjoint * expr[1 - k],
            (Op.Divide, 0) => adjoint / expr[1],
            (Op.Divide, _) => -(adjoint / expr[1]) * expr,
            (Op.Select, 1) => Chain.Gate(expr[0], adjoint),
            (Op.Select, _) => Chain.Gate(graph.Not(expr[0]), adjoint),

            // v⁰ is constant even at v = 0, and 0^p is constant for p > 0.
            (Op.Power or Op.PowerBelow, 0) => adjoint * UnlessZero(expr[1], expr[1] * graph.PowerBelow(expr)),
            (Op.Power or Op.PowerBelow, _) => adjoint * UnlessZero(expr[0], expr * graph.Call("Log", expr[0])),
            (Op.Call, _) => adjoint * Functions.Slope(expr, k),
            _ => throw new InvalidOperationException($"{expr.Op} has no derivative."),
        };
    }

    /// <summary>(√u)^p is u^(p/2), which is smooth at u = 0 for p = 2.</summary>
    void PropagateOverRoot(Expr power, Expr adjoint)
    {
        Graph graph = power.Graph;
        Expr u = power[0][0];
        double half = power[1].Number / 2;
        Expr partial = half * graph.Power(u, graph.Real(half - 1));
        Expr contribution = adjoint * partial;
        bool maySaturate = half < 0 && flow.Has(u, Singular.Overflows);
        Accumulate(u, maySaturate ? saturation.Gate(u, contribution, partial) : contribution);
    }

    /// <summary>The gradient of ‖v‖^p is p‖v‖^(p − 2) v, which is smooth at v = 0 for p = 2.</summary>
    void PropagateOverNorm(Expr power, Expr adjoint)
    {
        Graph graph = power.Graph;
        Expr norm = power[0];
        double p = power[1].Number;
        Expr outer = adjoint * (p * graph.Power(norm, graph.Real(p - 2)));
        foreach (Expr component in norm.Operands)
        {
            if (component.HasInputs)
                Accumulate(component, outer * component);
        }
    }

    void Accumulate(Expr operand, Expr contribution) =>
        adjoints[operand] = adjoints.TryGetValue(operand, out Expr? sum) ? sum + contribution : contribution;

    /// <summary>
    /// The slope, or 0 where the factor is 0. An active factor gates only a slope that is undefined, since a slope
    /// that merely passes through 0 still has a derivative there.
    /// </summary>
    static Expr UnlessZero(Expr factor, Expr slope)
    {
        Graph graph = factor.Graph;
        Expr isOpen = graph.IsNonZero(factor);
        if (factor.HasInputs)
            isOpen = graph.Or(isOpen, graph.Not(graph.IsNaN(slope)));
        return Chain.Gate(isOpen, slope);
    }
}
