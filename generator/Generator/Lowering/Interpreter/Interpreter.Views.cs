using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Elements and slices of the point, of scratch arrays and of data.
internal sealed partial class Interpreter
{
    /// <summary>How far back the same check is looked for.</summary>
    const int RecentStatements = 32;

    Expr Position(IOperation operation) =>
        Fixed(
            ScalarOf(
                Converted(Evaluate(operation), source.Compilation.GetSpecialType(SpecialType.System_Int32), operation),
                operation
            ),
            operation
        );

    static Expr Fixed(Expr index, IOperation at) =>
        !index.IsActive
            ? index
            : throw new RefusalException(
                Errors.ActiveIndex,
                at.Where(),
                $"{at.Quoted()} depends on a variable, and is used as an index or a length. Loop over all the elements, and choose among their values with 'if'."
            );

    Place Index(IOperation array, IReadOnlyList<IOperation> indices, IOperation element)
    {
        Value items = Usable(Evaluate(array));
        bool isRange =
            indices[0].Type.IsSystem("Range")
            && !element.Type.IsSystem("Range")
            && element is not IPropertyReferenceOperation;
        if (items is View view)
        {
            if (!isRange)
                return Element(
                    view,
                    array,
                    [.. indices.Select((index, k) => Offset(index, view.Lengths[k]))],
                    view.Element,
                    element,
                    indices
                );
            View slice = Slice(view, indices[0], element);
            return Temporary(array.Type is IArrayTypeSymbol ? CopyOf(slice, view.Element, 1, element) : slice);
        }

        if (items.Passive is null)
            throw Unsupported(element);
        if (isRange && findings.WriterOf(findings.Key(frame.Key, element.Syntax)) is not null)
            return Temporary(
                CopyOf(
                    Element(items, array, [Number(indices[0])], element.Type!, element).Read()!,
                    element.Type.ElementType()!,
                    1,
                    element
                )
            );
        return Element(items, array, [.. indices.Select(index => Fixed(Number(index), index))], element.Type!, element);
    }

    /// <summary>An int or an Index, counted from the start.</summary>
    Expr Offset(IOperation index, Expr length) =>
        index switch
        {
            _ when !index.Type.IsSystem("Index") => Position(index),
            IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd => graph.Subtract(
                length,
                Position(fromEnd.Operand)
            ),
            IConversionOperation conversion when conversion.Operand.Type.IsInt() => Position(conversion.Operand),
            _ => Data(ExprType.Integer, Template.Of("{0}.GetOffset({1})"), Number(index), length),
        };

    View Slice(View view, IOperation range, IOperation at)
    {
        Expr start,
            end;
        if (range is IRangeOperation written)
        {
            start = written.LeftOperand is null ? graph.Integer(0) : Offset(written.LeftOperand, view.Length);
            end = written.RightOperand is null ? view.Length : Offset(written.RightOperand, view.Length);
        }
        else
        {
            Expr data = Number(range);
            start = Data(ExprType.Integer, Template.Of("{0}.Start.GetOffset({1})"), data, view.Length);
            end = Data(ExprType.Integer, Template.Of("{0}.End.GetOffset({1})"), data, view.Length);
        }
        return Slice(view, start, graph.Subtract(end, start), at);
    }

    View Slice(View view, Expr start, Expr count, IOperation at)
    {
        CheckRange(start, count, view.Length, at, isWritten: false);
        return view with
        {
            Offset = graph.Add(view.Offset, graph.Multiply(start, graph.Integer(Stride(view.Element, at)))),
            Lengths = [count],
        };
    }

    /// <summary>An index that is certainly wrong is an error now; any other is checked when the pattern is read.</summary>
    void CheckRange(Expr start, Expr count, Expr length, IOperation at, bool isWritten)
    {
        bool known = start.IsConstant && count.IsConstant;
        bool outside =
            known
            && (
                start.Number < 0 || count.Number < 0 || length.IsConstant && start.Number + count.Number > length.Number
            );
        if (outside && (isWritten || blocks.Count == 1 && guard.IsTrue))
        {
            string limit = length.IsConstant
                ? FormattableString.Invariant($"there are {length.Number} elements, numbered from 0")
                : "elements are numbered from 0";
            throw new RefusalException(
                Errors.IndexOutOfRange,
                at.Where(),
                $"{at.Quoted()} reaches element {(start.Number < 0 ? start.Number : start.Number + count.Number - 1)}, but {limit}."
            );
        }
        Expr[] range = [start, count, length];
        bool repeated = Block
            .GetRange(Math.Max(0, Block.Count - RecentStatements), Math.Min(Block.Count, RecentStatements))
            .Any(step => step.Kind == StatementKind.Check && step.Operands.SequenceEqual(range));
        if (!repeated && (outside || !known || !length.IsConstant))
            Emit(StatementKind.Check, null, range);
    }

    Place Element(
        Value items,
        IOperation array,
        Expr[] indices,
        ITypeSymbol type,
        IOperation at,
        IReadOnlyList<IOperation>? written = null
    )
    {
        if (items is not View view)
        {
            string access = Template.Of($"{{0}}[{string.Join(", ", indices.Select((_, k) => $"{{{k + 1}}}"))}]");
            Frame owner = frame;
            return new(
                () => new Scalar(Data(Types.Of(type, at.Syntax), access, [items.Passive!, .. indices])),
                (value, write) =>
                {
                    // A helper may write to the element through a ref or its 'this', but the array is named where it was indexed.
                    (Frame writer, frame) = (frame, owner);
                    if (value.Passive is null || !MayChange(Operations.RootOf(array)))
                        DemandBuffer(array, write);
                    frame = writer;
                    changesObjects = true;
                    EmitCarried(
                        $"{access} = {Template.Hole(indices.Length + 1)};",
                        [items.Passive!, .. indices, value.Passive!]
                    );
                }
            );
        }

        Expr position = graph.Integer(0),
            one = graph.Integer(1);
        bool wholePoint =
            view.Storage is Storage.X or Storage.Y && view.Offset.Is(0) && view.Length == CountOf(context.Model.Size);
        for (int k = 0; k < indices.Length; k++)
        {
            // The runtime checks each index into the whole point anyway.
            if (written is not null && (!wholePoint || indices[k].IsConstant))
                CheckRange(indices[k], one, view.Lengths[k], at, written[k].ConstantValue.HasValue && frame.Depth == 1);
            position = graph.Add(graph.Multiply(position, view.Lengths[k]), indices[k]);
        }
        return Element(view, position, at);
    }

    Place Element(View view, Expr position, IOperation at)
    {
        Expr address = graph.Add(view.Offset, graph.Multiply(position, graph.Integer(Stride(view.Element, at))));
        return view.Storage switch
        {
            Storage.Scratch => new(
                () => Load(view.Element, address, at),
                (value, write) => Store(view.Element, address, value, write)
            ),
            Storage.Parameter => Fixed(
                graph.Input(
                    Op.Parameter,
                    view.Source!.Value.Position,
                    address,
                    Data(ExprType.Real, Template.Of("{0}[{1}]"), view.Source.Value.Array, address)
                )
            ),
            _ => Fixed(graph.Input(view.Storage == Storage.X ? Op.X : Op.Y, 0, address)),
        };

        static Place Fixed(Expr input) => new(() => new Scalar(input), (_, write) => throw Escapes(write));
    }
}
