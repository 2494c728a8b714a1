using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// The form that values must share where paths of control meet. The forms are a lattice, whose least element, null,
/// is that of a local not yet assigned, and whose greatest is poison.
/// </summary>
internal abstract record AbstractType
{
    /// <summary>The least type that holds both. It is <paramref name="a"/> itself if that does.</summary>
    public static AbstractType? Join(AbstractType? a, AbstractType? b) => Widen(Widen(a, b), a);

    /// <summary>This type, changed as little as it takes to hold the other.</summary>
    protected abstract AbstractType WidenedBy(AbstractType other);

    static AbstractType? Widen(AbstractType? a, AbstractType? b)
    {
        if (a is null || b is null)
            return a ?? b;
        return a is not PoisonType && b is PoisonType ? b : a.WidenedBy(b);
    }
}

internal sealed record ScalarType(ExprType Type, bool IsActive) : AbstractType
{
    // Passive data of any type is a scalar, and can be brought to any other form.
    protected override AbstractType WidenedBy(AbstractType other) =>
        other is ScalarType scalar && (IsActive || !scalar.IsActive) ? this : other;
}

internal sealed record CompositeType(ITypeSymbol Type, AbstractType?[] Fields) : AbstractType
{
    protected override AbstractType WidenedBy(AbstractType other)
    {
        if (other is not CompositeType composite)
            return this;

        AbstractType?[] joined = [.. Fields.Zip(composite.Fields, Join)];
        return joined.SequenceEqual(Fields) ? this : this with { Fields = joined };
    }
}

/// <summary>The type of a view. Its bounds are active if which elements it covers depends on the point.</summary>
internal sealed record ViewType(Storage Storage, ITypeSymbol Element, int Rank, bool HasActiveBounds) : AbstractType
{
    // Elements from different memories, or from the point and from data, meet as copies in scratch memory.
    protected override AbstractType WidenedBy(AbstractType other) =>
        other switch
        {
            ViewType view => this with
            {
                Storage = view.Storage == Storage ? Storage : Storage.Scratch,
                HasActiveBounds = HasActiveBounds || view.HasActiveBounds,
            },
            ScalarType => this with { Storage = Storage.Scratch },
            _ => this,
        };
}

/// <summary>The type of a list or a part of the point, which meets only its like.</summary>
/// <param name="Blank">Such a value, whose parts all have their defaults.</param>
internal sealed record HandleType(Value Blank) : AbstractType
{
    public static HandleType Of(Value value) =>
        new(value.Map(part => part.Graph.Default(part.Type)) with { MayBeNull = true });

    protected override AbstractType WidenedBy(AbstractType other) => this;
}

internal sealed record PoisonType(DiagnosticException Reason) : AbstractType
{
    protected override AbstractType WidenedBy(AbstractType other) => this;
}
