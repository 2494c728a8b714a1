namespace QepGen.Generator.Ir;

/// <summary>The first derivative of a node by one of its inputs.</summary>
/// <param name="Input">The input.</param>
/// <param name="Value">Null where only second derivatives by this input are needed.</param>
internal sealed record Slope(Expr Input, Expr? Value);

/// <summary>The second derivative of a node by the inputs at two positions of its slopes.</summary>
internal sealed record Curvature(int First, int Second, Expr Value);

/// <summary>The derivatives of one node of the chain rule by its own inputs, in the order in which they are written.</summary>
internal sealed record NodeDerivatives(List<Slope> Slopes, List<Curvature> Curvatures)
{
    /// <summary>Those that depend on the point, which a kernel writes. The pattern gives the others.</summary>
    public IEnumerable<Expr> Varying
    {
        get
        {
            foreach (Slope slope in Slopes)
            {
                if (slope.Value is { IsActive: true } value)
                    yield return value;
            }
            foreach (Curvature curvature in Curvatures)
            {
                if (curvature.Value.IsActive)
                    yield return curvature.Value;
            }
        }
    }
}
