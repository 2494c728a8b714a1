using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers the creation of arrays and spans, and indices and ranges into them.</summary>
internal sealed class ArrayLowerer(MethodPass pass) : Lowerer(pass)
{
    public static Expr RequirePassive(Expr index, IOperation at) =>
        index.IsActive ? throw LoweringErrors.ActiveIndex(at) : index;

    /// <summary>An index or a length of any integer type, as a passive int.</summary>
    public Expr LowerInt(IOperation operation)
    {
        Value value = Pass.Operators.Convert(
            Lower(operation),
            Source.Compilation.GetSpecialType(SpecialType.System_Int32),
            operation
        );
        return RequirePassive(value.AsScalar(operation), operation);
    }

    /// <summary>An int or an Index, counted from the start.</summary>
    public Expr LowerOffset(IOperation index, Expr length) =>
        index switch
        {
            _ when !index.Type.IsSystem("Index") => LowerInt(index),
            IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd => Graph.Subtract(
                length,
                LowerInt(fromEnd.Operand)
            ),
            IConversionOperation conversion when conversion.Operand.Type.IsInt() => LowerInt(conversion.Operand),
            _ => Ir.Data(ExprType.Integer, Template.Of("{0}.GetOffset({1})"), LowerScalar(index), length),
        };

    /// <summary>The start and the count that a Range covers of so many elements.</summary>
    public (Expr Start, Expr Count) LowerRange(IOperation range, Expr length)
    {
        Expr start;
        Expr end;
        if (range is IRangeOperation written)
        {
            start = written.LeftOperand is null ? Graph.Integer(0) : LowerOffset(written.LeftOperand, length);
            end = written.RightOperand is null ? length : LowerOffset(written.RightOperand, length);
        }
        else
        {
            Expr data = LowerScalar(range);
            start = Ir.Data(ExprType.Integer, Template.Of("{0}.Start.GetOffset({1})"), data, length);
            end = Ir.Data(ExprType.Integer, Template.Of("{0}.End.GetOffset({1})"), data, length);
        }
        return (start, Graph.Subtract(end, start));
    }

    /// <summary>An array or a span that is about to be written to, and must therefore be in scratch memory.</summary>
    public View LowerWritable(IOperation array, IOperation writer) =>
        Lower(array) as View ?? throw Pass.Origins.MoveToScratch(array, writer);

    public Value LowerCreation(IArrayCreationOperation creation)
    {
        if (creation.IsImplicit && PassiveParams(creation.Initializer!.ElementValues, creation) is { } data)
            return data;

        Expr[] lengths = [.. creation.DimensionSizes.Select(LowerInt)];
        return Filled(
            creation.Type.ElementType()!,
            lengths,
            creation.Initializer is null ? [] : Leaves(creation.Initializer),
            creation
        );

        static IEnumerable<IOperation> Leaves(IOperation item) =>
            item is IArrayInitializerOperation list ? list.ElementValues.SelectMany(Leaves) : [item];
    }

    /// <summary>Roslyn has no operation for a stackalloc, but gives its length and then its elements as children.</summary>
    public View LowerStackAlloc(IOperation stack)
    {
        IOperation[] children = [.. stack.ChildOperations];
        ITypeSymbol element = stack.Type.ElementType() ?? throw LoweringErrors.Unsupported(stack);
        bool hasInitializer = stack.Syntax is not StackAllocArrayCreationExpressionSyntax { Initializer: null };
        return Filled(element, [LowerInt(children[0])], hasInitializer ? children.Skip(1) : [], stack);
    }

    public Value LowerCollection(ICollectionExpressionOperation collection)
    {
        if (collection.IsImplicit && PassiveParams(collection.Elements, collection) is { } data)
            return data;

        if (
            collection.Type.IsGenericCollection("List")
            || collection.Type.IsGenericCollection("IList")
            || collection.Type.IsGenericCollection("ICollection")
        )
            return Pass.Lists.LowerCollection(collection);

        ITypeSymbol element = Types.Resolve(
            collection.Type switch
            {
                INamedTypeSymbol { TypeKind: TypeKind.Interface, TypeArguments: [var argument] } => argument,
                var type => type.ElementType()
                    ?? throw LoweringErrors.Unsupported(collection, "Make it an array, a span or a List."),
            }
        );
        Value[] parts = [.. collection.Elements.Select(LowerPart)];
        Expr length = parts.Select(LengthOf).Aggregate(Graph.Integer(0), Graph.Add);
        View array = Pass.Scratch.Allocate(element, [length], collection);

        Expr position = Graph.Integer(0);
        foreach (Value part in parts)
        {
            if (part is View spread)
                Pass.Views.Copy(spread, Pass.Views.Slice(array, position, spread.Length, collection), collection);
            else
                Pass.Views.Element(array, position, collection).Write(part, collection);
            position = Graph.Add(position, LengthOf(part));
        }
        return array;

        Value LowerPart(IOperation item) =>
            item is ISpreadOperation { Operand: var items }
                ? Pass.Sequences.AsView(Lower(items), items, element)
                : Lower(item);

        Expr LengthOf(Value part) => (part as View)?.Length ?? Graph.Integer(1);
    }

    View Filled(ITypeSymbol element, Expr[] lengths, IEnumerable<IOperation> items, IOperation at)
    {
        View array = Pass.Scratch.Allocate(element, lengths, at);
        int position = 0;
        foreach (IOperation item in items)
        {
            Pass.Views.Element(array, Graph.Integer(position), at).Write(Lower(item), item);
            position++;
        }
        return array;
    }

    /// <summary>A params array of data, which has no text of its own to pass through; null if it is not passive.</summary>
    Scalar? PassiveParams(IReadOnlyList<IOperation> items, IOperation list)
    {
        if (
            Pass.Origins.WriterOf(list) is not null
            || list.Type.ElementType() is not { } element
            || !items.All(Pass.Activity.IsPassive)
        )
            return null;

        Pass.Facts.NoteObjects();
        string holes = string.Join(", ", Enumerable.Range(0, items.Count).Select(Template.Hole));
        string creation = $"new {Types.Name(element, list.Syntax)}[] {{ {holes} }}";
        return new Scalar(Ir.FreshData(Types.Of(list.Type!, list.Syntax), creation, [.. items.Select(LowerScalar)]));
    }
}
