namespace QepGen.Generator.Ir;

/// <summary>A type as generated code spells it.</summary>
/// <param name="Name">Fully qualified; <c>var</c> for an anonymous type.</param>
/// <param name="CanBeCaptured">Whether a local of this type can be declared ahead and shared with a local function.</param>
internal sealed record ExprType(string Name, bool CanBeCaptured = true)
{
    public static readonly ExprType Real = new("double");
    public static readonly ExprType Integer = new("int");
    public static readonly ExprType Boolean = new("bool");
    public static readonly ExprType Anonymous = new("var", CanBeCaptured: false);

    public bool IsPrimitive => this == Real || this == Integer || this == Boolean;
}
