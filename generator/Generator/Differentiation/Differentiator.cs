using QepGen.Generator.Ir;

namespace QepGen.Generator.Differentiation;

/// <summary>The pass that gives each statement the first and second derivatives of the values that it stores or returns.</summary>
internal sealed class Differentiator
{
    readonly SingularFlow flow;
    readonly ReverseMode reverse;
    readonly bool isGame;
    readonly CancellationToken cancellation;

    /// <summary>Methods that call the same helper store the same values.</summary>
    readonly Dictionary<Expr, NodeDerivatives> storedWithCurvatures = [];

    Differentiator(IReadOnlyList<LoweredMethod> methods, CancellationToken cancellation)
    {
        flow = new SingularFlow(methods);
        reverse = new ReverseMode(flow);
        isGame = methods.Any(method => method.Shape.Role == Role.Player);
        this.cancellation = cancellation;
    }

    public static List<LoweredMethod> Run(IReadOnlyList<LoweredMethod> methods, CancellationToken cancellation)
    {
        var pass = new Differentiator(methods, cancellation);
        return [.. methods.Select(method => method with { Body = pass.Rewrite(method.Body, method) })];
    }

    List<Statement> Rewrite(List<Statement> block, LoweredMethod method) =>
        block.ConvertAll(step => Rewrite(step, method));

    Statement Rewrite(Statement step, LoweredMethod method)
    {
        if (step.Kind == StatementKind.Apply)
            return step with { Derivatives = [OfSuppliedDerivative(step.Operands[1], step.Operands[2], method)] };
        if (!step.KeepsOperands)
            return step.WithBlocks(block => Rewrite(block, method));

        bool isResult = step.Kind == StatementKind.Output && method.Aggregate is null;
        Expr[] watched = isGame ? [.. step.Operands.SelectMany(ReadOnlyInConditions).Distinct()] : [];
        return step with { Watched = watched, Derivatives = Array.ConvertAll(step.Operands, Differentiate) };

        NodeDerivatives? Differentiate(Expr value)
        {
            if (value.IsInput || !value.HasInputs)
                return null;
            return isResult ? OfResult(value, method) : OfStored(value, method);
        }
    }

    /// <summary>A stored value may be read by anything, so it needs all its slopes.</summary>
    NodeDerivatives OfStored(Expr value, LoweredMethod method)
    {
        if (method.ReadsOnlyX)
            return OfNode(value, _ => false, needsAllSlopes: true);
        if (!storedWithCurvatures.TryGetValue(value, out NodeDerivatives? node))
        {
            node = OfNode(value, MayDependOnY, needsAllSlopes: true);
            storedWithCurvatures[value] = node;
        }
        return node;
    }

    /// <summary>A goal needs only its slopes by what its own player chooses, and the derivatives of those.</summary>
    NodeDerivatives OfResult(Expr value, LoweredMethod method)
    {
        bool isGoal = method.Shape.Role is Role.Bifunction or Role.Objective or Role.Player;
        return OfNode(value, MayBeChosen, needsAllSlopes: !isGoal);

        // The cost of a condition beside players is F(x)(y − x), so its nodes depend on x alone.
        bool MayBeChosen(Expr input) =>
            method.ReadsOnlyX ? input.Op == Op.Y : MayDependOnY(input) && !IsOfAnotherPlayer(input);

        bool IsOfAnotherPlayer(Expr input) =>
            input is { Op: Op.Y, Operands: [{ IsConstant: true } index] }
            && method.Shape.Variables?.Contains((int)index.Number) == false;
    }

    static bool MayDependOnY(Expr input) =>
        input.Op is Op.Y or Op.Variable || (input.Op == Op.Aggregate && !AggregateKey.Of(input).OnX);

    /// <summary>Reverse over reverse: the slope by each input that may be chosen is differentiated again.</summary>
    NodeDerivatives OfNode(Expr value, Func<Expr, bool> mayBeChosen, bool needsAllSlopes)
    {
        bool feedsSteep = flow.FeedsSteep(value);
        List<Slope> slopes = reverse.Gradient(value, feedsSteep).FindAll(slope => NeedsSlope(slope.Input));
        var positions = new Dictionary<Expr, int>();
        for (int k = 0; k < slopes.Count; k++)
            positions[slopes[k].Input] = k;

        List<Curvature> curvatures = [];
        int count = slopes.Count;
        for (int first = 0; first < count; first++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!mayBeChosen(slopes[first].Input))
                continue;
            foreach ((Expr input, Expr? curvature) in reverse.Gradient(slopes[first].Value!, feedsSteep))
            {
                if (!positions.TryGetValue(input, out int second))
                {
                    second = slopes.Count;
                    positions[input] = second;
                    slopes.Add(new(input, NeedsSlope(input) ? value.Graph.Real(0) : null));
                }

                // The pair of two chosen inputs was met when the earlier one's slope was differentiated.
                if (second >= first || !mayBeChosen(input))
                    curvatures.Add(new(first, second, curvature!));
            }
        }
        return new(slopes, curvatures);

        bool NeedsSlope(Expr input) => needsAllSlopes || mayBeChosen(input);
    }

    /// <summary>
    /// For f(z) whose slope s is a node of its own. To second order, f changes by ½(s₀ + s)(z − z₀), so its slope by z is s, its
    /// slope by s is 0, and its one curvature, by z and s, is ½.
    /// </summary>
    static NodeDerivatives OfSuppliedDerivative(Expr z, Expr slope, LoweredMethod method)
    {
        if (method.ReadsOnlyX || !slope.HasInputs)
            return new([new(z, slope)], []);
        return new([new(z, slope), new(slope, z.Graph.Real(0))], [new(0, 1, z.Graph.Real(0.5))]);
    }

    /// <summary>Verify finds whom a move affects by the slopes that vary, and by these inputs of conditions.</summary>
    IEnumerable<Expr> ReadOnlyInConditions(Expr value)
    {
        List<Expr> parts = Graph.Reach([value], part => part.IsActive && !part.IsInput);
        List<Expr> tested = Graph
            .Reach(parts.Where(part => !part.HasInputs), part => part.IsActive)
            .FindAll(part => part.IsInput && part.Op != Op.Parameter);
        if (tested.Count == 0)
            return tested;

        tested.Reverse();
        List<Slope> varying = reverse.Gradient(value, flow.FeedsSteep(value)).FindAll(slope => slope.Value!.IsActive);
        return tested.Except(varying.Select(slope => slope.Input));
    }
}
