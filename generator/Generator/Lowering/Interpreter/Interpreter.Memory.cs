using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Elements in scratch memory. A double or an int takes one cell, an array its offset and its length, and a struct the cells of its members.
internal sealed partial class Interpreter
{
    /// <summary>Members nested deeper than this belong to a record that contains itself.</summary>
    const int DeepestElement = 16;

    int Stride(ITypeSymbol element, IOperation at, int level = 0) =>
        element switch
        {
            _ when element.IsDouble() || element.IsInt() => 1,
            IArrayTypeSymbol array => 1 + array.Rank,
            { IsValueType: true }
            or { IsRecord: true } when level < DeepestElement && Layout.IsOpen(element, source.Compilation) => Layout
                .Of(element)
                .Sum(member => Stride(member.ValueType()!, at, level + 1)),
            _ => throw Unsupported(
                at,
                "An array that holds variables can hold doubles, ints, arrays, and tuples, structs or records of those. Keep other data in an array of its own."
            ),
        };

    Value Load(ITypeSymbol type, Expr address, IOperation at)
    {
        if (type.IsDouble())
            return new Scalar(EmitNew(StatementKind.Load, ExprType.Real, isActive: true, null, address));
        if (type.IsInt())
            return new Scalar(Whole(0));
        return type is IArrayTypeSymbol array
            ? new View(Storage.Scratch, array.ElementType, Whole(0), [.. Enumerable.Range(1, array.Rank).Select(Whole)])
            : new Composite(
                type,
                [.. Members(type, address, at).Select(member => Load(member.Type, member.Address, at))]
            );

        Expr Whole(int cell) =>
            EmitNew(
                StatementKind.Load,
                ExprType.Integer,
                isActive: false,
                null,
                graph.Add(address, graph.Integer(cell))
            );
    }

    void Store(ITypeSymbol type, Expr address, Value value, IOperation at)
    {
        if (type.IsDouble())
        {
            Expr stored = ScalarOf(value, at);
            Emit(
                StatementKind.Store,
                null,
                address,
                guard.IsTrue ? stored : graph.Select(guard, stored, ScalarOf(Load(type, address, at), at))
            );
        }
        else if (type.IsInt() || type is IArrayTypeSymbol)
        {
            if (type is IArrayTypeSymbol && value is not View { Storage: Storage.Scratch })
                DemandBuffer((at as IAssignmentOperation)?.Value ?? at, at);
            if (!guard.IsTrue || value.Parts.Any(part => part.IsActive))
                throw Unsupported(
                    at,
                    "Which int or array is stored here must depend on data alone. Store a double instead."
                );
            foreach ((Expr part, int cell) in value.Parts.Select((part, cell) => (part, cell)))
                Emit(StatementKind.Store, null, graph.Add(address, graph.Integer(cell)), part);
        }
        else
        {
            foreach (
                var (member, part) in Members(type, address, at)
                    .Zip(TakeApart(value, type, at).Fields, ValueTuple.Create)
            )
                Store(member.Type, member.Address, part, at);
        }
    }

    IEnumerable<(ITypeSymbol Type, Expr Address)> Members(ITypeSymbol type, Expr address, IOperation at)
    {
        int offset = 0;
        foreach (ITypeSymbol member in Layout.Of(type).Select(member => member.ValueType()!))
        {
            yield return (member, graph.Add(address, graph.Integer(offset)));
            offset += Stride(member, at);
        }
    }
}
