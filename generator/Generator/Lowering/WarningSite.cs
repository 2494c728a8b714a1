using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

internal enum SiteKind
{
    /// <summary>A call such as Math.Abs on a variable; the expression is its value.</summary>
    Kink,

    /// <summary>A branch on a variable; the expression is its condition.</summary>
    Branch,

    /// <summary>A loop that is not unrolled; the expression is its item, if it is a foreach over data.</summary>
    Loop,
}

/// <summary>A place in a method that the analyzers may want to warn of.</summary>
internal sealed record WarningSite(SiteKind Kind, IOperation Operation, Expr Expr)
{
    /// <summary>The arguments of a kink, or the variables that a loop carries between iterations.</summary>
    public Expr[] Parts { get; init; } = [];
}
