using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>One call of a method on made-up numbers.</summary>
/// <param name="Method">The method.</param>
/// <param name="Scenario">Its data.</param>
/// <param name="X">The element of x at an index.</param>
/// <param name="Y">That of y.</param>
internal sealed record Trial(LoweredMethod Method, Scenario Scenario, Func<double, Jet> X, Func<double, Jet> Y)
{
    /// <summary>Which player or row it is, counted round and round, and from the end if it is negative.</summary>
    public int Instance { get; init; }

    /// <summary>Set in a search for kinks, which needs no exact values: loops are cut short after this many passes.</summary>
    public int? RoughPasses { get; init; }

    public Watcher? Watch { get; init; }
}

/// <summary>Sees each comparison of active numbers a and b, and gives the outcome to go on with.</summary>
/// <param name="comparison">The comparison.</param>
/// <param name="outcome">1 if it holds and 0 if not; for an equality, the sign of a − b.</param>
/// <param name="difference">a − b.</param>
internal delegate int Watcher(Expr comparison, int outcome, Jet difference);
