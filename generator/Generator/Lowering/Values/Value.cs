using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>What an expression of the user's is known to be while its method is lowered.</summary>
internal abstract record Value
{
    /// <summary>The expression, if the value is a single one that does not depend on the point.</summary>
    public Expr? Passive => this is Scalar { Expr.IsActive: false } scalar ? scalar.Expr : null;

    /// <summary>Whether an object or an array may stand for null, which is not followed: after paths of control meet, or in scratch memory.</summary>
    public bool MayBeNull { get; init; }

    /// <summary>The expressions that the value consists of, in a fixed order.</summary>
    public abstract IEnumerable<Expr> Parts { get; }

    /// <summary>The form in which the value is kept where paths of control meet.</summary>
    public abstract AbstractType AbstractType { get; }

    /// <summary>The same kind of value, with each of its <see cref="Parts"/> replaced.</summary>
    public abstract Value Map(Func<Expr, Expr> replace);

    /// <summary>The value of a field or property, if that is known without running any code.</summary>
    public virtual Value? KnownMember(ISymbol member) => null;

    /// <summary>Whether it is an array, a span or a list whose elements are followed one by one.</summary>
    public virtual bool HoldsElements => false;

    /// <summary>Whether a built-in conversion to the type gives the same value.</summary>
    public virtual bool IsUnchangedAs(ITypeSymbol type) => false;

    /// <summary>The value itself. Poison raises its error instead.</summary>
    public virtual Value Use() => this;

    /// <summary>The single expression that the operation needs the value to be.</summary>
    public Expr AsScalar(IOperation at) => Use() is Scalar scalar ? scalar.Expr : throw LoweringErrors.Unsupported(at);
}

/// <summary>A number or a condition; or passive data of any type, as a whole.</summary>
internal sealed record Scalar(Expr Expr) : Value
{
    public override IEnumerable<Expr> Parts => [Expr];

    public override AbstractType AbstractType => new ScalarType(Expr.Type, Expr.IsActive);

    public override Value Map(Func<Expr, Expr> replace) => new Scalar(replace(Expr));
}

/// <summary>A tuple, a struct or an immutable object, taken apart as its <see cref="FieldLayout"/> says.</summary>
internal sealed record Composite(ITypeSymbol Type, Value[] Fields) : Value
{
    public override IEnumerable<Expr> Parts => Fields.SelectMany(part => part.Parts);

    public override AbstractType AbstractType => new CompositeType(Type, [.. Fields.Select(part => part.AbstractType)]);

    public override Value Map(Func<Expr, Expr> replace) =>
        this with
        {
            Fields = [.. Fields.Select(part => part.Map(replace))],
        };

    public override Value? KnownMember(ISymbol member)
    {
        int position = FieldLayout.IsStored(member, writing: false) ? FieldLayout.Find(Type, member) : -1;
        return position < 0 ? null : Fields[position];
    }

    public Composite With(int position, Value value) =>
        new(Type, [.. Fields.Select((old, k) => k == position ? value : old)]);
}

/// <summary>A value that could not be followed. It is an error only if it is used.</summary>
internal sealed record Poison(DiagnosticException Reason) : Value
{
    public override IEnumerable<Expr> Parts => [];

    public override AbstractType AbstractType => new PoisonType(Reason);

    public override Value Map(Func<Expr, Expr> replace) => this;

    public override Value Use() => throw Reason;
}
