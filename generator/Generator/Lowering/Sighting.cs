using Microsoft.CodeAnalysis;
using QepGen.Generator.Symbolic;

namespace QepGen.Generator.Lowering;

internal enum SightingKind
{
    /// <summary>A call such as Math.Abs on a variable; the expression is its value.</summary>
    Kink,

    /// <summary>A branch on a variable; the expression is its condition.</summary>
    Branch,
}

/// <summary>Something that a reading passed, which the analyzer may want to remark on.</summary>
internal sealed record Sighting(SightingKind Kind, IOperation Operation, Expr Expr);
