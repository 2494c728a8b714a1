namespace QepGen.Generator.Ir;

/// <summary>The runtime's <c>Role</c>, name for name.</summary>
internal enum Role
{
    Bifunction,
    Objective,
    Operator,
    Player,
    Constraint,
    Aggregate,
}

/// <summary>A number of variables, players or rows.</summary>
/// <param name="Constant">Its value, if the compiler knows it.</param>
/// <param name="Code">An expression for it.</param>
/// <param name="Source">What the user wrote, for messages.</param>
internal sealed record Count(int? Constant, string Code, string Source);

/// <summary>What one attribute and the signature of its method say.</summary>
internal sealed record MethodShape(string Name, Role Role)
{
    /// <summary>Whether it takes both x and y.</summary>
    public bool HasTwoPoints { get; init; }

    /// <summary>The range of each index; or the length of the span that it fills.</summary>
    public Count[] Counts { get; init; } = [];

    public bool FillsSpan { get; init; }

    public bool Maximize { get; init; }

    public bool Kept { get; init; }

    public bool Equality { get; init; }

    /// <summary>The position among the model's methods of the player whom a constraint binds.</summary>
    public int? Of { get; init; }

    /// <summary>The variables of a single player, or of the single player whom a constraint binds.</summary>
    public int[]? Variables { get; init; }

    /// <summary>The method that gives a family's blocks, ready to be called.</summary>
    public string? Owns { get; init; }

    public int Indices => FillsSpan ? 0 : Counts.Length;
}
