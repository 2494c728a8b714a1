using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Lays out the elements of scratch arrays. A double or an int takes one cell, an array its offset and its lengths, and a
/// struct the cells of its members.
/// </summary>
internal sealed class ScratchMemory(IrBuilder ir, Bindings bindings, Composites composites, ArrayOrigins origins)
{
    /// <summary>Members nested deeper than this belong to a record that contains itself.</summary>
    const int DeepestElement = 16;

    readonly Graph graph = ir.Graph;

    /// <summary>A new array of zeros.</summary>
    public View Allocate(ITypeSymbol element, Expr[] lengths, IOperation at)
    {
        element = bindings.Types.Resolve(element);
        Expr cells = lengths.Aggregate(graph.Integer(CellsOf(element, at)), graph.Multiply);
        Expr offset = ir.EmitNew(StatementKind.Reserve, ExprType.Integer, isActive: false, "buffer", cells);
        return new View(Storage.Scratch, element, offset, lengths);
    }

    public int CellsOf(ITypeSymbol element, IOperation at, int depth = 0)
    {
        if (element.IsDouble() || element.IsInt())
            return 1;
        if (element is IArrayTypeSymbol array)
            return 1 + array.Rank;

        bool isLikeValue = element.IsValueType || element.IsRecord;
        if (isLikeValue && depth < DeepestElement && composites.CanTakeApart(element))
            return FieldLayout.TypesOf(element).Sum(field => CellsOf(field, at, depth + 1));

        throw LoweringErrors.Unsupported(
            at,
            "An array that holds variables can hold doubles, ints, arrays, and tuples, structs or records of those. Keep other data in an array of its own."
        );
    }

    public Value Load(ITypeSymbol type, Expr address, IOperation at)
    {
        if (type.IsDouble())
            return new Scalar(LoadReal(address));
        if (type.IsInt())
            return new Scalar(LoadInteger(0));
        if (type is IArrayTypeSymbol array)
            return new View(
                Storage.Scratch,
                array.ElementType,
                LoadInteger(0),
                [.. Enumerable.Range(1, array.Rank).Select(LoadInteger)]
            )
            {
                MayBeNull = true,
            };
        return new Composite(
            type,
            [.. FieldsAt(type, address, at).Select(field => Load(field.Type, field.Address, at))]
        )
        {
            MayBeNull = true,
        };

        Expr LoadInteger(int cell) =>
            ir.EmitNew(StatementKind.Load, ExprType.Integer, isActive: false, null, Cell(address, cell));
    }

    public void Store(ITypeSymbol type, Expr address, Value value, IOperation at)
    {
        if (type.IsDouble())
        {
            // Where the predicate is false, the cell keeps what it held.
            Expr stored = value.AsScalar(at);
            if (ir.IsPredicated)
                stored = graph.Select(ir.Predicate, stored, LoadReal(address));
            ir.Emit(StatementKind.Store, null, address, stored);
        }
        else if (type.IsInt() || type is IArrayTypeSymbol)
        {
            StoreIntegers(type, address, value, at);
        }
        else
        {
            Value[] fields = composites.TakeApart(value, type, at).Fields;
            foreach (var (field, part) in FieldsAt(type, address, at).Zip(fields, ValueTuple.Create))
                Store(field.Type, field.Address, part, at);
        }
    }

    void StoreIntegers(ITypeSymbol type, Expr address, Value value, IOperation at)
    {
        if (type is IArrayTypeSymbol && value is not View { Storage: Storage.Scratch })
            throw origins.MoveToScratch((at as IAssignmentOperation)?.Value ?? at, at);
        if (ir.IsPredicated || value.Parts.Any(part => part.IsActive))
            throw LoweringErrors.Unsupported(
                at,
                "Which int or array is stored here must depend on data alone. Store a double instead."
            );

        Expr[] parts = [.. value.Parts];
        for (int cell = 0; cell < parts.Length; cell++)
            ir.Emit(StatementKind.Store, null, Cell(address, cell), parts[cell]);
    }

    Expr LoadReal(Expr address) => ir.EmitNew(StatementKind.Load, ExprType.Real, isActive: true, null, address);

    Expr Cell(Expr address, int offset) => graph.Add(address, graph.Integer(offset));

    IEnumerable<(ITypeSymbol Type, Expr Address)> FieldsAt(ITypeSymbol type, Expr address, IOperation at)
    {
        int offset = 0;
        foreach (ITypeSymbol field in FieldLayout.TypesOf(type))
        {
            yield return (field, Cell(address, offset));
            offset += CellsOf(field, at);
        }
    }
}
