using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

internal enum SightingKind
{
    /// <summary>A call such as Math.Abs on a variable; the expression is its value.</summary>
    Kink,

    /// <summary>A branch on a variable; the expression is its condition.</summary>
    Branch,

    /// <summary>A loop that is not unrolled; the expression is its item, if it is a foreach over data.</summary>
    Loop,
}

/// <summary>Something that a reading passed, which the analyzer may want to remark on.</summary>
internal sealed record Sighting(SightingKind Kind, IOperation Operation, Expr Expr)
{
    /// <summary>The arguments of a kink, or the variables that a loop carries from pass to pass.</summary>
    public Expr[] Parts { get; init; } = [];
}
