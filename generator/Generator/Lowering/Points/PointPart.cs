using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The flat memory behind a value of the user's type. The double at position p is at the offset plus p.</summary>
internal sealed record FlatMemory(Storage Storage, Expr Offset, (int Position, Expr Array)? Parameter);

/// <summary>
/// A part of a typed point that is not taken apart until it is navigated: a dictionary, a collection of anything but doubles, or
/// an object whose members are assigned or have no source.
/// </summary>
/// <param name="Layout">Its type.</param>
/// <param name="Twin">The same part of the twin.</param>
/// <param name="Memory">Holds its doubles.</param>
internal sealed record PointPart(VariableLayout Layout, Expr Twin, FlatMemory Memory) : Value
{
    /// <summary>Whether the way to it looks up a key, so that its positions are worth noting once a solve.</summary>
    public bool IsLookedUp { get; init; }

    /// <summary>Whether it stands for the <c>Values</c> of the dictionary.</summary>
    public bool ShowsValues { get; init; }

    /// <summary>Whether it is a slice of an array, whose twin is an <c>ArraySegment</c>.</summary>
    public bool IsSlice { get; init; }

    public Expr Count =>
        Read(ExprType.Integer, Layout.Kind == VariableKind.Array && !IsSlice ? "{0}.Length" : "{0}.Count");

    public override bool HoldsElements => Layout.Element is not null;

    public override IEnumerable<Expr> Parts => [Twin, Memory.Offset];

    public override AbstractType AbstractType => HandleType.Of(this with { IsLookedUp = false });

    public override Value Map(Func<Expr, Expr> replace) =>
        this with
        {
            Twin = replace(Twin),
            Memory = Memory with { Offset = replace(Memory.Offset) },
        };

    public override Value? KnownMember(ISymbol member) =>
        member.Name switch
        {
            _ when !HoldsElements || member.IsInExtensionBlock() => null,
            "Length" or "Count" => new Scalar(Count),
            "IsEmpty" => new Scalar(Twin.Graph.Equal(Count, Twin.Graph.Integer(0))),
            "Keys" => new Scalar(Read(new ExprType(Twin.Type.Name + ".KeyCollection"), "{0}.Keys")),
            "Values" => this with { ShowsValues = true },
            _ => null,
        };

    public override bool IsUnchangedAs(ITypeSymbol type) =>
        type.IsSpan()
        || type.IsReferenceType && type.SpecialType != SpecialType.System_Object
        || type.Same(Layout.Type);

    public Expr LengthAlong(int dimension) =>
        Layout.Rank == 1 ? Count : Read(ExprType.Integer, $"{{0}}.GetLength({dimension})");

    /// <summary>Reads the twin, which never changes. That costs nothing unless the result is used.</summary>
    public Expr Read(ExprType type, string template)
    {
        Expr read = Twin.Graph.Data(type, Template.Of(template), [Twin], stamp: 0);
        read.Effort = Twin.Effort == Effort.Field ? Effort.Field : Effort.Lookup;
        return read;
    }
}
