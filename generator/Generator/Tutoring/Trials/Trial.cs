using QepGen.Generator.Programs;
using QepGen.Generator.Symbolic;

namespace QepGen.Generator.Tutoring;

/// <summary>One call of a method on made-up numbers.</summary>
/// <param name="Method">The method.</param>
/// <param name="Scenario">Its data.</param>
/// <param name="X">The element of x at an index.</param>
/// <param name="Y">That of y.</param>
internal sealed record Trial(LoweredMethod Method, Scenario Scenario, Func<double, Jet> X, Func<double, Jet> Y)
{
    /// <summary>Which player or row it is, counted round and round, and from the end if it is negative.</summary>
    public int Instance { get; init; }

    /// <summary>Whether it looks for kinks: long loops are then cut short, and a power whose exponent is data is taken to be a square.</summary>
    public bool IsRough { get; init; }

    /// <summary>Is told each comparison of active numbers and its outcome (the sign of a − b, for an equality), and gives the outcome to go on with.</summary>
    public Func<Expr, int, int>? Watch { get; init; }
}
