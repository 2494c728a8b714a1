namespace QepGen;

/// <summary>Where <c>FindAll</c> starts. Equilibria that it reaches from there count wherever they lie.</summary>
public sealed record FindAllOptions
{
    /// <summary>The first start, around which the others lie. By default 0, moved inside the bounds.</summary>
    public double[]? Center { get; init; }

    /// <summary>
    /// How far each variable of a start may lie from the <see cref="Center"/>. By default the starts fill the bounds, and where there
    /// are none they follow the sizes of the points found, with some over many orders of magnitude.
    /// </summary>
    public double? Radius { get; init; }

    internal void Validate(string parameter)
    {
        if (Radius is not (null or (> 0 and < double.PositiveInfinity)))
            throw new ArgumentException(
                FormattableString.Invariant($"Radius is {Radius}, and must be positive and finite."),
                parameter
            );
    }
}
