using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// The user's temporary arrays. One stays passive data until a variable is written to it; then it is traced back to where it was made.
internal sealed partial class Interpreter
{
    /// <summary>The passive objects that a call or a creation gave.</summary>
    readonly HashSet<Expr> made = [];

    bool IsBuffer(IOperation operation) => findings.WriterOf(findings.Key(frame.Key, operation.Syntax)) is not null;

    /// <summary>Takes one step back towards the array's origin, and starts the reading again.</summary>
    void DemandBuffer(IOperation array, IOperation writer) =>
        throw (Trace(array, writer) ? new ReadAgainException() : (Exception)Escapes(writer));

    bool Trace(IOperation array, IOperation writer) =>
        array.WithoutConversions() switch
        {
            (ILocalReferenceOperation or IParameterReferenceOperation) and var variable => VariablePlace(variable)?.Slot
                is { } slot
                && findings.MakeBuffer(slot.Key, writer),
            IConditionalOperation choice => Trace(choice.WhenTrue, writer) | Trace(choice.WhenFalse!, writer),
            IImplicitIndexerReferenceOperation slice when slice.Type.IsSpan() => Trace(slice.Instance, writer),
            IInvocationOperation call when call.Type.IsSpan() && source.DeclarationOf(call.TargetMethod) is null =>
                Operations.ReceiverOf(call) is { } whole && Trace(whole, writer),
            IObjectCreationOperation { Arguments: [var whole, ..] } span when span.Type.IsSpan() => Trace(
                whole.Value,
                writer
            ),
            IArrayElementReferenceOperation element => element.Indices[0].Type.IsSystem("Range")
                ? Mark(element, writer)
                : Trace(element.ArrayReference, writer),
            (IArrayCreationOperation or ICollectionExpressionOperation or IInvocationOperation) and var origin => Mark(
                origin,
                writer
            ),
            var other => other.IsStackAlloc() && Mark(other, writer),
        };

    bool Mark(IOperation origin, IOperation writer) =>
        findings.MakeBuffer(findings.Key(frame.Key, origin.Syntax), writer);

    /// <summary>Data that meets a view is copied. A new array that another variable holds too must become a view instead, or one would miss the other's writes.</summary>
    void KeepAliases(Slot own, Value? value, Shape shape, IOperation at)
    {
        if (shape is not ViewShape view || value?.Passive is not { } data)
            return;
        string element = view.Element.FullName();
        HashSet<Expr> origins = [.. Graph.Reach([data], part => !part.Type.IsPrimitive).Where(made.Contains)];
        bool marked = false;
        foreach (
            Slot other in Ordered(state)
                .Where(slot =>
                    slot != own
                    && state[slot]?.Passive is { } held
                    && origins.Contains(held)
                    && slot.Type.ElementType()?.FullName() == element
                )
        )
            marked |= findings.MakeBuffer(other.Key, at);
        if (marked)
            throw new ReadAgainException();
    }

    View NewBuffer(ITypeSymbol element, Expr[] lengths, IOperation at)
    {
        element = Types.Resolve(element);
        Expr size = lengths.Aggregate(graph.Integer(Stride(element, at)), graph.Multiply);
        return new View(
            Storage.Scratch,
            element,
            EmitNew(StatementKind.Reserve, ExprType.Integer, isActive: false, "buffer", size),
            lengths
        );
    }

    View Filled(ITypeSymbol element, Expr[] lengths, IEnumerable<IOperation> items, IOperation at)
    {
        View buffer = NewBuffer(element, lengths, at);
        int position = 0;
        foreach (IOperation item in items)
            Element(buffer, graph.Integer(position++), at).Write(Evaluate(item), item);
        return buffer;
    }

    Value CreateArray(IArrayCreationOperation creation) =>
        creation.IsImplicit && PassiveList(creation.Initializer!.ElementValues, creation) is { } data
            ? data
            : Filled(
                creation.Type.ElementType()!,
                [.. creation.DimensionSizes.Select(Position)],
                creation.Initializer is null ? [] : Leaves(creation.Initializer),
                creation
            );

    static IEnumerable<IOperation> Leaves(IOperation item) =>
        item is IArrayInitializerOperation list ? list.ElementValues.SelectMany(Leaves) : [item];

    /// <summary>A params array of data, which has no text of its own to carry over.</summary>
    Scalar? PassiveList(IReadOnlyList<IOperation> items, IOperation list)
    {
        if (
            IsBuffer(list)
            || list.Type.ElementType() is not { } element
            || items.Any(item => !item.ConstantValue.HasValue && Inspect(item).Obstacle is not null)
        )
            return null;
        findings.NoteObjects();
        string holes = string.Join(", ", items.Select((_, k) => Template.Hole(k)));
        return new Scalar(
            FreshData(
                Types.Of(list.Type!, list.Syntax),
                $"new {Types.Name(element, list.Syntax)}[] {{ {holes} }}",
                [.. items.Select(Number)]
            )
        );
    }

    View CreateOnStack(IOperation stack)
    {
        IOperation[] parts = [.. stack.ChildOperations];
        bool listed = stack.Syntax is not StackAllocArrayCreationExpressionSyntax { Initializer: null };
        return Filled(
            stack.Type.ElementType() ?? throw Unsupported(stack),
            [Position(parts[0])],
            listed ? parts.Skip(1) : [],
            stack
        );
    }

    Value CreateCollection(ICollectionExpressionOperation collection)
    {
        if (collection.IsImplicit && PassiveList(collection.Elements, collection) is { } data)
            return data;
        ITypeSymbol element = Types.Resolve(
            collection.Type.ElementType() ?? throw Unsupported(collection, "Make it a double[] or a span.")
        );
        Value[] parts =
        [
            .. collection.Elements.Select(item =>
                item is ISpreadOperation spread
                    ? AsView(Evaluate(spread.Operand), spread.Operand, element)
                    : Evaluate(item)
            ),
        ];
        View buffer = NewBuffer(element, [parts.Select(LengthOf).Aggregate(graph.Integer(0), graph.Add)], collection);
        Expr position = graph.Integer(0);
        foreach (Value part in parts)
        {
            if (part is View spread)
                Copy(spread, Slice(buffer, position, spread.Length, collection), collection);
            else
                Element(buffer, position, collection).Write(part, collection);
            position = graph.Add(position, LengthOf(part));
        }
        return buffer;

        Expr LengthOf(Value part) => (part as View)?.Length ?? graph.Integer(1);
    }

    /// <summary>The elements of a view, or a copy of data.</summary>
    View AsView(Value items, IOperation origin, ITypeSymbol element)
    {
        if (Usable(items) is View view)
            return view;
        if (origin.Type.ElementType() is null && items.Passive is { } sequence)
            items = new Scalar(
                FreshData(
                    new ExprType(Types.Name(element, origin.Syntax) + "[]"),
                    $"global::System.Linq.Enumerable.ToArray({Template.Hole(0)})",
                    [sequence]
                )
            );
        return CopyOf(items, element, (origin.Type as IArrayTypeSymbol)?.Rank ?? 1, origin);
    }

    View CopyOf(Value items, ITypeSymbol element, int rank, IOperation at)
    {
        if (items is View view)
        {
            View copy = NewBuffer(element, view.Lengths, at);
            Times(view.Length, at, k => Element(copy, k, at).Write(Element(view, k, at).Read()!, at));
            return copy;
        }

        Expr data = items.Passive ?? throw Unsupported(at);
        if (rank > 2)
            throw Unsupported(at, "Copy the elements in a loop.");
        Expr[] lengths =
        [
            .. Enumerable
                .Range(0, rank)
                .Select(k =>
                    Data(ExprType.Integer, Template.Of(rank == 1 ? "{0}.Length" : $"{{0}}.GetLength({k})"), data)
                ),
        ];
        View buffer = NewBuffer(element, lengths, at);
        Times(buffer.Length, at, k =>
        {
            Expr[] indices = rank == 1 ? [k] : [graph.Divide(k, lengths[1]), graph.Remainder(k, lengths[1])];
            Element(buffer, k, at).Write(Element(items, at, indices, element, at).Read()!, at);
        });
        return buffer;
    }

    void Copy(View from, View to, IOperation at)
    {
        CheckRange(graph.Integer(0), from.Length, to.Length, at, isWritten: false);

        // Two views of scratch memory may overlap.
        if (from.Storage == Storage.Scratch)
            from = CopyOf(from, from.Element, 1, at);
        Times(from.Length, at, k => Element(to, k, at).Write(Element(from, k, at).Read()!, at));
    }

    /// <summary>The library's methods on arrays and spans.</summary>
    bool TryCallOnArray(IInvocationOperation call, out Value? result)
    {
        result = null;
        IMethodSymbol method = call.TargetMethod;
        IOperation[] operands =
        [
            .. call.Instance is null ? [] : new[] { call.Instance },
            .. call.Arguments.OrderBy(argument => argument.Parameter!.Ordinal).Select(argument => argument.Value),
        ];
        if (
            operands.Length == 0
            || !(
                method.ContainingType.IsSpan()
                || method.ContainingType.Name is "Array" or "MemoryExtensions" or "Enumerable"
            )
        )
            return false;
        IOperation array = operands[0].WithoutConversions();
        switch (method.Name, operands.Length)
        {
            case ("Slice" or "AsSpan", _) when Inspect(array).Obstacle is not null && Evaluate(array) is View whole:
                Expr? start =
                    operands.Length == 1 || operands[1].Type.IsSystem("Range")
                        ? null
                        : Offset(operands[1], whole.Length);
                result =
                    operands.Length == 1 ? whole
                    : start is null ? Slice(whole, operands[1], call)
                    : Slice(
                        whole,
                        start,
                        operands.Length == 3 ? Position(operands[2]) : graph.Subtract(whole.Length, start),
                        call
                    );
                return true;
            case ("ToArray" or "Clone", 1):
                ITypeSymbol element = Types.Resolve(
                    call.Type.ElementType() ?? array.Type.ElementType() ?? throw Unsupported(call)
                );
                Value items = Evaluate(array);
                result = items is View original ? CopyOf(original, element, 1, call) : AsView(items, array, element);
                return true;
            case ("GetLength", 2)
                when Evaluate(array) is View table
                    && operands[1].ConstantValue.Value is int rank
                    && rank >= 0
                    && rank < table.Lengths.Length:
                result = new Scalar(table.Lengths[rank]);
                return true;
            case ("Clear", 1) or ("Fill", 2):
                View filled = Writable(array, call);
                Value fill = operands.Length == 1 ? DefaultOf(filled.Element, call) : Evaluate(operands[1]).Map(AsNode);
                Times(filled.Length, call, k => Element(filled, k, call).Write(fill, call));
                return true;
            case ("CopyTo", 2 or 3)
            or ("Copy", 3) when operands[operands.Length - 1].Type.IsInt() == (operands.Length == 3):
                View to = Writable(operands[1].WithoutConversions(), call),
                    from = AsView(Evaluate(array), array, to.Element);
                Expr? number = operands.Length == 3 ? Position(operands[2]) : null;
                if (number is not null && method.Name == "Copy")
                    from = Slice(from, graph.Integer(0), number, call);
                else if (number is not null)
                    to = Slice(to, number, graph.Subtract(to.Length, number), call);
                Copy(from, to, call);
                return true;
            case ("Copy", 5) when operands[4].Type.IsInt():
                View target = Writable(operands[2].WithoutConversions(), call),
                    origin = AsView(Evaluate(array), array, target.Element);
                (Expr first, Expr place, Expr copied) = (
                    Position(operands[1]),
                    Position(operands[3]),
                    Position(operands[4])
                );
                Copy(Slice(origin, first, copied, call), Slice(target, place, copied, call), call);
                return true;
            case ("Sum", 1) when array.Type.ElementType().IsDouble() && Evaluate(array) is View terms:
                Expr sum = NewMutable(ExprType.Real, isActive: true, "sum", call);
                Times(terms.Length, call, k =>
                    Emit(StatementKind.Assign, sum, graph.Add(sum, ScalarOf(Element(terms, k, call).Read()!, call)))
                );
                result = new Scalar(sum);
                return true;
            default:
                return false;
        }
    }

    View Writable(IOperation array, IOperation writer)
    {
        if (Evaluate(array) is View view)
            return view;
        throw Trace(array, writer) ? new ReadAgainException() : (Exception)Escapes(writer);
    }
}
