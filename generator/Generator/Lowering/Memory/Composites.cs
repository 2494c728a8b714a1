using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Takes tuples, structs and records apart into their fields.</summary>
internal sealed class Composites(SourceIndex source, IrBuilder ir, Bindings bindings)
{
    public static bool IsDefault(Value value) =>
        value is Scalar { Expr: { Op: Op.Data, Operands: [] } data }
        && (data.Text is "default" or "null" || data.Text == $"default({data.Type.Name})");

    public bool CanTakeApart(ITypeSymbol? type) => FieldLayout.IsKnown(type, source.Compilation);

    public Value DefaultOf(ITypeSymbol type, IOperation at)
    {
        type = bindings.Types.Resolve(type);
        if (source.CanReach(type))
            return new Scalar(ir.Default(bindings.Types.Of(type, at.Syntax)));
        if (type.IsValueType && CanTakeApart(type))
            return Zeroed(type, at);
        return new Poison(LoweringErrors.Inaccessible(type, at.Syntax, source));
    }

    /// <summary>An object whose fields all have their default values.</summary>
    public Composite Zeroed(ITypeSymbol type, IOperation at) =>
        new(type, [.. FieldLayout.TypesOf(type).Select(field => DefaultOf(field, at))]);

    /// <summary>The value as a composite. Passive data is read field by field.</summary>
    public Composite TakeApart(Value? value, ITypeSymbol type, IOperation at)
    {
        if (value is null || IsDefault(value))
            return Zeroed(type, at);
        if (value.Use() is Composite composite)
        {
            bool fits = composite.Type.IsTupleType || composite.Type.Same(type);
            return fits ? composite : throw LoweringErrors.Unsupported(at, "Give both sides the same type.");
        }

        Expr whole = value.Passive ?? throw LoweringErrors.Unsupported(at);
        return new Composite(type, [.. FieldLayout.Of(type).Select(member => ReadField(whole, member, at))]);
    }

    /// <summary>A tuple of data as one datum, which any passive code can use. Any other value stays as it is.</summary>
    public Value Joined(Value value, IOperation at)
    {
        if (value is not Composite { Type.IsTupleType: true, Fields.Length: > 1 } tuple || !source.CanReach(tuple.Type))
            return value;

        Expr[] data = [.. tuple.Fields.Select(field => Joined(field, at).Passive).OfType<Expr>()];
        if (data.Length < tuple.Fields.Length)
            return value;

        IEnumerable<string> elements = ((INamedTypeSymbol)tuple.Type).TupleElements.Select(
            (element, k) => $"{Symbols.Escaped(element.Name)}: {Template.Hole(k)}"
        );
        return new Scalar(ir.Data(bindings.Types.Of(tuple.Type, at.Syntax), $"({string.Join(", ", elements)})", data));
    }

    /// <summary>One field of what the owner holds. To write it replaces the owner's whole value.</summary>
    public LValue Field(LValue owner, ITypeSymbol type, int position, IOperation at) =>
        new(
            () => TakeApart(owner.Read(), type, at).Fields[position],
            (value, write) => owner.Write(TakeApart(owner.Read(), type, at).With(position, value), write)
        );

    Value ReadField(Expr whole, ISymbol member, IOperation at)
    {
        ITypeSymbol type = member.ValueType()!;
        bool isReadable =
            FieldLayout.IsStored(member, writing: false) && source.CanReach(member) && source.CanReach(type);
        if (!isReadable)
            return new Poison(LoweringErrors.Inaccessible(member, at.Syntax, source));

        string access = $"{Template.Hole(0)}.{Symbols.Escaped(member.Name)}";
        return new Scalar(ir.Data(bindings.Types.Of(type, at.Syntax), access, whole));
    }
}
