using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// A lazy sequence, as LINQ makes them. It is a recipe for a loop, which is built each time that the elements are asked for.
/// It has either <see cref="Open"/> or <see cref="Enumerate"/>.
/// </summary>
internal sealed record Sequence(IOperation Origin, ITypeSymbol Element) : OpaqueValue(Origin)
{
    /// <summary>Starts to read a sequence whose elements can be had by position.</summary>
    public Func<Traversal, IndexedElements>? Open { get; init; }

    /// <summary>Builds the loop over any other sequence, around what lowers the use of one element.</summary>
    public Action<Traversal, Action<Value>>? Enumerate { get; init; }

    /// <summary>Whether one of its lambdas changes something, so that it matters which elements are computed.</summary>
    public bool HasEffects { get; init; }

    /// <summary>Whether it draws on an iterator of the user's, which need not end.</summary>
    public bool MayBeEndless { get; init; }

    public override bool IsUnchangedAs(ITypeSymbol type) =>
        type.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T;
}

/// <summary>The number of a sequence's elements, and what lowers the one at a position below that.</summary>
internal sealed record IndexedElements(Expr Count, Func<Expr, Value> At);

/// <summary>
/// One stage of one run through a sequence. Its loops, counters and calls have no syntax of their own, so this names them in the
/// <see cref="DataFlowFacts"/>.
/// </summary>
/// <param name="At">The user's code that asks for the elements.</param>
/// <param name="Path">The stages from there to here.</param>
internal sealed record Traversal(IOperation At, object? Path = null)
{
    public Traversal Then(object step) => new(At, (Path, step));
}
