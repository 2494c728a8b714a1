namespace QepGen.Generator.Ir;

/// <summary>Where the generated members go.</summary>
/// <param name="FileName">Unique in the compilation, even where case is ignored.</param>
/// <param name="Namespace">Null for none.</param>
/// <param name="Headers">The declarations of the enclosing types and then of the class, a line each.</param>
/// <param name="FullName">The class as an expression spells it.</param>
/// <param name="Factory">A member name that the class does not use.</param>
internal sealed record Placement(string FileName, string? Namespace, string Headers, string FullName, string Factory)
{
    /// <summary>False where the class is not partial, so that only extension methods can stand in for its members.</summary>
    public bool IsPartial { get; init; } = true;

    /// <summary>The user's type of the point, as an expression spells it; null for a flat span.</summary>
    public string? PointType { get; init; }

    /// <summary>The modifier of the generated members, which may be no more visible than that type.</summary>
    public string Access { get; init; } = "public";

    public bool HasSolve { get; init; } = true;

    public bool HasCreateSolver { get; init; } = true;
}
