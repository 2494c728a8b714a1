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

/// <summary>The runtime's <c>Relation</c>, name for name.</summary>
internal enum Relation
{
    None,
    AtLeast,
    Equal,
}

/// <summary>How a family divides a member by its first index or key.</summary>
/// <param name="Types">The types of that key and of a player, as type arguments.</param>
/// <param name="Owner">Code for the function from the one to the other.</param>
/// <param name="Players">The index set of the players; null if they are the ints below a count.</param>
internal sealed record Parts(string Types, string Owner, string? Players);

/// <summary>A member of a named point, by its position, that a method chooses or is the condition of.</summary>
internal sealed record Choice(int Member, Parts? Parts = null);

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

    /// <summary>Whether it gives F for each variable of one member. It is then part of an operator, or a family of players.</summary>
    public bool IsCondition { get; init; }

    public Relation Relation { get; init; }

    public Choice[] Choices { get; init; } = [];

    /// <summary>For each index or key that the user's method takes, the local that holds its set; null for a plain int. Empty if none has one.</summary>
    public string?[] Keys { get; init; } = [];

    public int Indices => FillsSpan ? 0 : Counts.Length;

    public string? SetOf(int index) => index < Keys.Length ? Keys[index] : null;
}
