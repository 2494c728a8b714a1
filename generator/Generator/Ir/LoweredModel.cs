namespace QepGen.Generator.Ir;

/// <summary>A method as statements over the expression graph.</summary>
/// <param name="Shape">What it stands for.</param>
/// <param name="Indices">The variables that hold its indices; one for all those of an aggregate.</param>
/// <param name="Body">The statements for one instance.</param>
internal sealed record LoweredMethod(MethodShape Shape, Expr[] Indices, List<Statement> Body)
{
    /// <summary>Whether the generator made it from a formula in the aggregate whose shape it has.</summary>
    public bool IsTable { get; init; }

    /// <summary>What generated code calls it.</summary>
    public string Label => IsTable ? Shape.Name + "Table" : Shape.Name;

    /// <summary>Which aggregate it is, on which point; <see cref="Op.Aggregate"/> refers to it by this.</summary>
    public AggregateKey? Aggregate { get; init; }

    /// <summary>The aggregates that it reads.</summary>
    public AggregateKey[] Reads { get; init; } = [];

    /// <summary>The paper's classes that a constraint belongs to.</summary>
    public Forms Forms { get; init; }

    /// <summary>Whether its passive code writes to arrays or objects, so that the same read may give another value later.</summary>
    public bool ChangesObjects { get; init; }

    /// <summary>Whether none of the user's code in it depends on y, so that this needs no second derivatives.</summary>
    public bool ReadsOnlyX => Shape.Role == Role.Operator || Shape.IsCondition || Aggregate is { OnX: true };
}

/// <summary>An aggregate, by its position among those declared, called on x or on y.</summary>
internal readonly record struct AggregateKey(int Position, bool OnX)
{
    public int Number => 2 * Position + (OnX ? 1 : 0);

    public static AggregateKey Of(Expr read) => new((int)read.Number / 2, (int)read.Number % 2 == 1);
}

/// <summary>A member marked <c>[Parameter]</c>.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Length">An expression for the length of an array.</param>
/// <param name="Obstacle">Where it reaches code that cannot be differentiated.</param>
/// <param name="ReadByBounds">The bounds method, if that reads it.</param>
/// <param name="Alias">An expression for the name of another member through which the methods read the same array.</param>
/// <param name="AliasInBounds">The same for the bounds method.</param>
internal sealed record LoweredParameter(
    string Name,
    string? Length,
    string? Obstacle,
    string? ReadByBounds,
    string? Alias,
    string? AliasInBounds
)
{
    /// <summary>The local that holds its twin; null for a double or a double[].</summary>
    public string? Point { get; init; }
}

/// <summary>A user's class with Roslyn left behind.</summary>
internal sealed record LoweredModel(Graph Graph, Count Size, double Lower, double Upper, string? Bounds)
{
    /// <summary>The lines with which the factory begins.</summary>
    public IReadOnlyList<string> Setup { get; init; } = [];

    /// <summary>The local among them that holds a named point; null for a flat span.</summary>
    public string? Point { get; init; }

    /// <summary>In order of declaration; then the aggregates, each after those that it reads.</summary>
    public IReadOnlyList<LoweredMethod> Methods { get; init; } = [];

    /// <summary>The same with the parameters as inputs; empty if there are none.</summary>
    public IReadOnlyList<LoweredMethod> ByParameters { get; init; } = [];

    public IReadOnlyList<LoweredParameter> Parameters { get; init; } = [];

    /// <summary>The classes whose extension methods the carried code calls.</summary>
    public IReadOnlyList<string> Imports { get; init; } = [];

    /// <summary>The declarations of the functions through which the carried code reads other classes' private fields.</summary>
    public IReadOnlyList<string> Accessors { get; init; } = [];

    /// <summary>The extern aliases that the names of types begin with.</summary>
    public IReadOnlyList<string> ExternAliases { get; init; } = [];

    /// <summary>Sentences for the documentation comment of the generated members, as XML.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];
}
