using QepGen.Generator.Ir;

namespace QepGen.Generator.Differentiation;

/// <summary>Symbolic reverse mode: one sweep over an expression gives its derivative by every input.</summary>
internal sealed class ReverseMode
{
    readonly Saturation saturation;
    readonly StrongZeros zeros;
    readonly SingularFlow flow;
    Dictionary<Expr, Expr> adjoints = [];

    /// <summary>The expressions whose adjoints may be infinite though the root is finite.</summary>
    HashSet<Expr> beneathSteep = [];

    public ReverseMode(SingularFlow flow)
    {
        this.flow = flow;
        saturation = new Saturation(flow);
        zeros = new StrongZeros(saturation);
    }

    /// <summary>The derivatives that are not identically 0, in the order in which their inputs were made.</summary>
    /// <param name="root">The expression.</param>
    /// <param name="feedsSteep">Whether a later node may multiply these derivatives by an infinite one.</param>
    public List<Slope> Gradient(Expr root, bool feedsSteep)
    {
        if (!root.HasInputs)
            return [];
        adjoints = new() { [root] = root.Graph.Real(1) };
        beneathSteep = feedsSteep ? [root] : [];

        List<Slope> gradient = [];
        foreach (Expr expr in Graph.Reach([root], static expr => expr.HasInputs))
        {
            if (beneathSteep.Contains(expr) || flow.HasSteepPoint(expr))
                beneathSteep.UnionWith(expr.Operands);
            if (!adjoints.TryGetValue(expr, out Expr? adjoint) || adjoint.Is(0))
                continue;
            if (expr.IsInput)
                gradient.Add(new(expr, adjoint));
            else
                Propagate(expr, adjoint);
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

    bool MayMeetInfinity(Expr expr, Expr adjoint)
    {
        if (beneathSteep.Contains(expr))
            return true;
        bool isArithmetic = expr.Op is Op.Multiply or Op.Divide or Op.Subtract;
        return isArithmetic && (adjoint.IsSteep || flow.Has(expr, Singular.Steep));
    }

    /// <summary>The adjoint times the partial derivative by operand k.</summary>
    Expr Contribution(Expr expr, int k, Expr adjoint)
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

            (Op.Power, 0) when IsPowerOfExponential(expr) => ThroughPowerOfExponential(expr, adjoint),
            // v⁰ is constant even at v = 0, and 0^p is constant for p > 0.
            (Op.Power or Op.PowerBelow, 0) => adjoint * UnlessZero(expr[1], expr[1] * graph.PowerBelow(expr)),
            (Op.Power or Op.PowerBelow, _) => adjoint * UnlessZero(expr[0], expr * graph.Call("Log", expr[0])),
            (Op.Call, _) => adjoint * Functions.Slope(expr, k),
            _ => throw new InvalidOperationException($"{expr.Op} has no derivative."),
        };
    }

    bool IsPowerOfExponential(Expr power) =>
        power[0].Positivity == Positivity.Positive
        && flow.Has(power[0], Singular.Overflows)
        && !Graph.IsExpanded(power[1]);

    /// <summary>The slope p v^p / v. For a tiny v the lower powers overflow, and so may 1 / v, but not 1 / √v.</summary>
    static Expr ThroughPowerOfExponential(Expr power, Expr adjoint)
    {
        Expr root = power.Graph.Call("Sqrt", power[0]);
        return adjoint * (power[1] * power) / root / root;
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
