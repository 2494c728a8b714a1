using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>A loop of any kind, as the steps that lower its parts.</summary>
/// <param name="Source">The user's code.</param>
/// <param name="Test">Gives the passive condition for another iteration.</param>
/// <param name="Body">Lowers the body.</param>
internal sealed record Loop(IOperation Source, Func<Expr> Test, Action Body)
{
    /// <summary>Tells the loop from all others in its frame.</summary>
    public object Identity { get; init; } = Source;

    /// <summary>Lowers what follows the body, also after a continue.</summary>
    public Action? Advance { get; init; }

    /// <summary>Whether test and advance change only the loop's own locals, so that it can run on after a jump on the point.</summary>
    public bool CanIdle { get; init; }

    /// <summary>The variable and the collection of a foreach over data.</summary>
    public (Expr Item, Expr Items)? Enumerated { get; init; }
}
