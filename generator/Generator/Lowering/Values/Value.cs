using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>What an expression of the user's is known to be, while its method is read.</summary>
internal abstract record Value
{
    /// <summary>The expression, if this is one that does not depend on the point.</summary>
    public Expr? Passive => this is Scalar { Expr.IsActive: false } scalar ? scalar.Expr : null;

    /// <summary>Its expressions, in a fixed order.</summary>
    public abstract IEnumerable<Expr> Parts { get; }

    public abstract Value Map(Func<Expr, Expr> change);
}

/// <summary>A number or a condition; or passive data of any type, as a whole.</summary>
internal sealed record Scalar(Expr Expr) : Value
{
    public override IEnumerable<Expr> Parts => [Expr];

    public override Value Map(Func<Expr, Expr> change) => new Scalar(change(Expr));
}

/// <summary>A tuple, a struct or an immutable object, taken apart into the fields of its <see cref="Layout"/>.</summary>
internal sealed record Composite(ITypeSymbol Type, Value[] Fields) : Value
{
    public override IEnumerable<Expr> Parts => Fields.SelectMany(part => part.Parts);

    public override Value Map(Func<Expr, Expr> change) =>
        this with
        {
            Fields = [.. Fields.Select(part => part.Map(change))],
        };

    public Composite With(int position, Value value) =>
        this with
        {
            Fields = [.. Fields.Select((old, k) => k == position ? value : old)],
        };
}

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
    /// <summary>For a parameter: its position, and the user's array.</summary>
    public (int Position, Expr Array)? Source { get; init; }

    public Expr Length => Lengths.Aggregate(Offset.Graph.Multiply);

    public override IEnumerable<Expr> Parts => [Offset, .. Lengths];

    public override Value Map(Func<Expr, Expr> change) =>
        this with
        {
            Offset = change(Offset),
            Lengths = [.. Lengths.Select(change)],
        };
}

/// <summary>A value that could not be followed. It is an error only if it is used.</summary>
internal sealed record Unusable(RefusalException Reason) : Value
{
    public override IEnumerable<Expr> Parts => [];

    public override Value Map(Func<Expr, Expr> change) => this;
}
