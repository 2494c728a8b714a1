using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>One call of a method on sampled numbers.</summary>
/// <param name="Method">The method.</param>
/// <param name="Data">Its data.</param>
/// <param name="X">The element of x at an index.</param>
/// <param name="Y">That of y.</param>
internal sealed record SampleCall(LoweredMethod Method, SampleData Data, Func<double, Dual> X, Func<double, Dual> Y)
{
    /// <summary>Which player or row it is, modulo their count, so that −1 is the last.</summary>
    public int Instance { get; init; }

    /// <summary>Set in a search for kinks, which needs no exact values: loops are cut short after this many passes.</summary>
    public int? PassLimit { get; init; }

    public ComparisonHook? OnComparison { get; init; }
}

/// <summary>Sees each comparison of active numbers a and b, and gives the outcome to go on with.</summary>
/// <param name="comparison">The comparison.</param>
/// <param name="outcome">1 if it holds and 0 if not; for an equality, the sign of a − b.</param>
/// <param name="difference">a − b.</param>
internal delegate int ComparisonHook(Expr comparison, int outcome, Dual difference);
