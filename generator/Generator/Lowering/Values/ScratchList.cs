using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>A <c>List</c> of active elements. Its state is in scratch memory, so every alias sees it grow.</summary>
/// <param name="Element">The type of its elements.</param>
/// <param name="Header">The address of three ints: the offset of its elements, their number, and the capacity.</param>
/// <param name="Predicate">The condition on the point under which it was made.</param>
internal sealed record ScratchList(ITypeSymbol Element, Expr Header, Expr Predicate) : Value
{
    public override bool HoldsElements => true;

    public override IEnumerable<Expr> Parts => [Header];

    public override AbstractType AbstractType => HandleType.Of(this);

    public override Value Map(Func<Expr, Expr> replace) => this with { Header = replace(Header) };

    public override bool IsUnchangedAs(ITypeSymbol type) =>
        type.IsGenericCollection("List") || type.TypeKind == TypeKind.Interface;
}
