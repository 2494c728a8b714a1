using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers what names storage: locals, elements and members, as places to read and write.</summary>
internal sealed class LValueLowerer(MethodPass pass) : Lowerer(pass)
{
    public Value Read(IOperation place) => Locate(place).Read() ?? Pass.Composites.DefaultOf(place.Type!, place);

    /// <summary>Lowers the expression, and writes its value to the target.</summary>
    public Value Assign(LValue target, IOperation expression, IOperation? at = null)
    {
        Value value = Lower(expression);
        bool isData = !value.HoldsElements && !Composites.IsDefault(value);
        if (isData && target.Local is { } local && Pass.Facts.WriterOf(local.Key) is { } writer)
            throw Pass.Origins.MoveToScratch(expression, writer);

        target.Write(value, at ?? expression);
        return value;
    }

    public LValue Locate(IOperation place)
    {
        using LoweringContext.Nesting nesting = Context.Enter(place);
        return place switch
        {
            IDeclarationExpressionOperation declaration => Locate(declaration.Expression),
            IDiscardOperation => Bindings.NewHidden(place, null),
            ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation =>
                Pass.Names.Resolve(place)
                    ?? new LValue(
                        () => Pass.Expressions.PassThrough(place),
                        (_, at) => throw LoweringErrors.Escapes(at)
                    ),
            IArrayElementReferenceOperation element => LocateElement(element.ArrayReference, element.Indices, element),
            IImplicitIndexerReferenceOperation element => LocateElement(element.Instance, [element.Argument], element),
            IPropertyReferenceOperation { Property.IsIndexer: true, Instance: { } instance } element
                when Source.DeclarationOf(element.Property) is null => LocateElement(
                instance,
                Operations.InParameterOrder(element.Arguments),
                element
            ),
            IPropertyReferenceOperation reference when MathFunctions.GenericConstant(Pass, reference) is { } constant =>
                LValue.Temporary(new Scalar(constant)),
            IFieldReferenceOperation or IPropertyReferenceOperation => Pass.Members.Locate(
                (IMemberReferenceOperation)place
            ),
            IInvocationOperation { TargetMethod.RefKind: RefKind.Ref }
            or IConditionalOperation { IsRef: true }
            or ISimpleAssignmentOperation { IsRef: true } => new LValue(
                () => Lower(place),
                (_, at) =>
                    throw LoweringErrors.Unsupported(
                        at,
                        "Assign to the variable or the element itself, not through a returned ref."
                    )
            ),
            _ when IsUnknownStorage(place) => throw LoweringErrors.Escapes(place.Parent!),
            _ => Bindings.NewHidden(place, Lower(place)),
        };
    }

    /// <summary>The object that a method or an accessor runs on. Where C# makes a hidden copy of a struct, this is the copy.</summary>
    public LValue LocateReceiver(IOperation instance)
    {
        LValue receiver = Locate(instance);
        return StructCopies.IsCopiedForCall(instance) ? Bindings.NewHidden(instance, receiver.Read()) : receiver;
    }

    /// <summary>An element of a passive array, span or collection. To write an active value to it moves it to scratch memory.</summary>
    public LValue DataElement(Expr data, IOperation array, Expr[] indices, ITypeSymbol type, IOperation at)
    {
        Frame indexedIn = Bindings.Frame;
        return new LValue(() => Pass.Views.ReadData(data, indices, type, at), Write);

        void Write(Value value, IOperation write)
        {
            // A helper may write to the element through a ref or its 'this', but the array is named where it was indexed.
            Frame writtenIn = Bindings.Frame;
            Bindings.Frame = indexedIn;
            if (value.Passive is null || !Pass.Effects.MayChange(Operations.RootOf(array)))
                throw Pass.Origins.MoveToScratch(array, write);
            Bindings.Frame = writtenIn;

            Ir.ChangesObjects = true;
            Ir.EmitText(
                $"{Views.IndexTemplate(indices.Length)} = {Template.Hole(indices.Length + 1)};",
                [data, .. indices, value.Passive]
            );
        }
    }

    /// <summary>Whether an operation that has no rule here is written to, as a pointer's target or an inline array's element is.</summary>
    static bool IsUnknownStorage(IOperation place)
    {
        if (place is IInvocationOperation || !Body.IsWritten(place))
            return false;
        return place is IInlineArrayAccessOperation
            || place.Parent is not (IInvocationOperation or IMemberReferenceOperation);
    }

    LValue LocateElement(IOperation array, IReadOnlyList<IOperation> indices, IOperation element)
    {
        Value items = Lower(array).Use();
        bool isRange =
            indices[0].Type.IsSystem("Range")
            && !element.Type.IsSystem("Range")
            && element is not IPropertyReferenceOperation;
        if (items is PointPart part)
            return isRange
                ? PartSlice(part, array, indices[0], element)
                : Pass.PointCollections.LocateElement(part, indices, element);
        if (items is ScratchList list && !isRange)
            return Pass.Lists.LocateElement(list, indices[0], element);
        if (Pass.Lists.AsView(items) is { } view)
        {
            if (!isRange)
                return ViewElement(view, indices, element);

            // A range of an array is a copy.
            (Expr start, Expr count) = Pass.Arrays.LowerRange(indices[0], view.Length);
            View slice = Pass.Views.Slice(view, start, count, element);
            return LValue.Temporary(array.Type.IsSpan() ? slice : Pass.Views.CopyOf(slice, view.Element, 1, element));
        }

        Expr data = items.AsScalar(element);
        if (isRange && Pass.Origins.WriterOf(element) is not null)
        {
            Scalar range = Pass.Views.ReadData(data, [LowerScalar(indices[0])], element.Type!, element);
            return LValue.Temporary(Pass.Views.CopyOf(range, element.Type.ElementType()!, 1, element));
        }

        Expr[] keys = [.. indices.Select(LowerScalar)];
        if (data.IsActive || keys.Any(key => key.IsActive))
        {
            Value entry = Pass.Operators.Steps.LookUp(data, array, keys, indices, element);
            return new LValue(() => entry, (_, _) => throw LoweringErrors.ActiveIndex(indices[0]));
        }
        return DataElement(data, array, keys, element.Type!, element);
    }

    /// <summary>The point cannot change, so a range of it need not be copied.</summary>
    LValue PartSlice(PointPart part, IOperation array, IOperation range, IOperation at)
    {
        if (part.Layout.Kind != VariableKind.Array || part.Memory.Storage == Storage.Scratch && !array.Type.IsSpan())
            throw LoweringErrors.Unsupported(at, "Use Skip and Take, or an index.");

        (Expr start, Expr count) = Pass.Arrays.LowerRange(range, part.Count);
        return LValue.Temporary(Pass.PointCollections.Slice(part, start, count, at));
    }

    LValue ViewElement(View view, IReadOnlyList<IOperation> written, IOperation at)
    {
        Expr[] indices = [.. written.Select((index, k) => Pass.Arrays.LowerOffset(index, view.Lengths[k]))];
        Expr position = Graph.Integer(0);
        Expr one = Graph.Integer(1);
        bool isWholePoint = Pass.Views.IsWholePoint(view);
        for (int k = 0; k < indices.Length; k++)
        {
            // The runtime checks each index into the whole point anyway. A literal in a helper may serve only some callers.
            bool isLiteral = written[k].ConstantValue.HasValue && Bindings.Frame.Depth == 1;
            if (!isWholePoint || indices[k].IsConstant)
                Ir.CheckRange(indices[k], one, view.Lengths[k], at, isLiteral);
            position = Graph.Add(Graph.Multiply(position, view.Lengths[k]), indices[k]);
        }
        return Pass.Views.Element(view, position, at);
    }
}
