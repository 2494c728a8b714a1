namespace QepGen.Generator.Ir;

/// <summary>The first and second derivatives of one expression by its inputs, in the order in which they are written.</summary>
internal sealed class NodeDerivatives
{
    /// <summary>An input without a slope is mentioned by curvatures alone.</summary>
    public List<(Expr Input, Expr? Slope)> Inputs { get; } = [];

    public List<(int First, int Second, Expr Value)> Curvatures { get; } = [];

    /// <summary>The derivatives that depend on the point.</summary>
    public IEnumerable<Expr> Varying =>
        Inputs
            .Select(input => input.Slope)
            .Concat(Curvatures.Select(curvature => curvature.Value))
            .OfType<Expr>()
            .Where(value => value.IsActive);

    /// <param name="expr">The expression.</param>
    /// <param name="mayBeChosen">Whether an input can depend on the y of whoever chooses; only such slopes are differentiated again.</param>
    /// <param name="isGoal">Whether the other slopes are not needed either.</param>
    /// <param name="cancellation">Asked for each input.</param>
    public static NodeDerivatives Of(
        Expr expr,
        Func<Expr, bool> mayBeChosen,
        bool isGoal,
        CancellationToken cancellation
    )
    {
        var node = new NodeDerivatives();
        node.Inputs.AddRange(
            Differentiator
                .Gradient(expr)
                .Where(entry => !isGoal || mayBeChosen(entry.Input))
                .Select(entry => (entry.Input, (Expr?)entry.Slope))
        );
        Dictionary<Expr, int> positions = node
            .Inputs.Select((entry, k) => (entry.Input, k))
            .ToDictionary(entry => entry.Input, entry => entry.k);
        for (int first = 0, count = node.Inputs.Count; first < count; first++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!mayBeChosen(node.Inputs[first].Input))
                continue;
            foreach ((Expr input, Expr value) in Differentiator.Gradient(node.Inputs[first].Slope!))
            {
                if (!positions.TryGetValue(input, out int second))
                {
                    positions[input] = second = node.Inputs.Count;
                    node.Inputs.Add((input, isGoal && !mayBeChosen(input) ? null : expr.Graph.Real(0)));
                }

                // The pair of two chosen inputs was met when the earlier one's slope was differentiated.
                if (second >= first || !mayBeChosen(input))
                    node.Curvatures.Add((first, second, value));
            }
        }
        return node;
    }

    /// <summary>
    /// For f(z) whose slope s is a node of its own. To second order, f changes by ½(s₀ + s)(z − z₀), so its slope by z is s, its
    /// slope by s is 0, and its one curvature, by z and s, is ½.
    /// </summary>
    public static NodeDerivatives OfApplied(Expr z, Expr slope, bool needsCurvature)
    {
        var node = new NodeDerivatives();
        node.Inputs.Add((z, slope));
        if (!needsCurvature || !slope.HasInputs)
            return node;
        node.Inputs.Add((slope, z.Graph.Real(0)));
        node.Curvatures.Add((0, 1, z.Graph.Real(0.5)));
        return node;
    }
}
