namespace QepGen.Generator.Lowering;

/// <summary>A lambda or a method group, which is inlined where it is called.</summary>
/// <param name="Creation">The user's code.</param>
/// <param name="Environment">The variables, the <c>this</c> and the type arguments that it sees.</param>
/// <param name="Receiver">The object that a method group is bound to.</param>
internal sealed record Closure(IDelegateCreationOperation Creation, Frame Environment, Value? Receiver)
    : OpaqueValue(Creation)
{
    public override bool IsUnchangedAs(ITypeSymbol type) => type.TypeKind == TypeKind.Delegate;
}
