namespace QepGen.Derivatives.Slicing;

/// <summary>A variable or an aggregate that a result reads, and the partial by it, which is valid where that result is linear.</summary>
internal readonly struct Dependency
{
    // A variable, or the complement of an aggregate's number among the results.
    readonly int source;

    Dependency(int source, double partial)
    {
        this.source = source;
        Partial = partial;
    }

    public double Partial { get; }

    public bool IsOnVariable => source >= 0;

    public int Variable => source;

    /// <summary>Its number among the results, unless the dependency <see cref="IsOnVariable"/>.</summary>
    public int Aggregate => ~source;

    public static Dependency OnVariable(int variable, double partial) => new(variable, partial);

    public static Dependency OnAggregate(int result, double partial) => new(~result, partial);
}
