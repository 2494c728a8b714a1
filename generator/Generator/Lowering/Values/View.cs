using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The memory that holds a view's elements.</summary>
internal enum Storage
{
    X,
    Y,
    Scratch,
    Parameter,
}

/// <summary>A span or an array of active elements. The offset counts doubles, and the lengths count elements.</summary>
internal sealed record View(Storage Storage, ITypeSymbol Element, Expr Offset, Expr[] Lengths) : Value
{
    /// <summary>For a view of a parameter: its position among the model's parameters, and the user's array.</summary>
    public (int Position, Expr Array)? Parameter { get; init; }

    public Expr Length => Lengths.Aggregate(Offset.Graph.Multiply);

    public override bool HoldsElements => true;

    public override IEnumerable<Expr> Parts => [Offset, .. Lengths];

    // Which parameter a view shows cannot vary, so where paths meet its elements are copied to scratch memory.
    public override AbstractType AbstractType =>
        new ViewType(
            Storage == Storage.Parameter ? Storage.Scratch : Storage,
            Element,
            Lengths.Length,
            HasActiveBounds: Parts.Any(part => part.IsActive)
        );

    public override Value Map(Func<Expr, Expr> replace) =>
        this with
        {
            Offset = replace(Offset),
            Lengths = [.. Lengths.Select(replace)],
        };

    public override bool IsUnchangedAs(ITypeSymbol type) => type.IsGenericCollection("List");

    public override Value? KnownMember(ISymbol member) =>
        member.Name switch
        {
            _ when member.IsInExtensionBlock() => null,
            "Length" or "Count" => new Scalar(Length),
            "IsEmpty" => new Scalar(Offset.Graph.Equal(Length, Offset.Graph.Integer(0))),
            _ => null,
        };
}
