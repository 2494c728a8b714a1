using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Variables, fields and properties, as places to read and write.
internal sealed partial class Interpreter
{
    static Place Temporary(Value value) =>
        new(() => value, (_, at) => throw Unsupported(at, "Keep the value in a local, and change that."));

    /// <summary>A variable that the compiler supplies: a discard, or the copy of a struct that a method may change.</summary>
    Place Unnamed(IOperation at, Value? value) =>
        PlaceOf(NewSlot((at.Syntax, "copy"), "copy", value, at.Type is null ? null : Types.Resolve(at.Type)));

    Value Read(IOperation operation) => Locate(operation).Read() ?? DefaultOf(operation.Type!, operation);

    Value Assign(Place place, IOperation source, IOperation? at = null)
    {
        Value value = Evaluate(source);
        if (
            place.Slot is { } slot
            && value is not View
            && !IsDefault(value)
            && findings.WriterOf(slot.Key) is { } writer
        )
            DemandBuffer(source, writer);
        place.Write(value, at ?? source);
        return value;
    }

    Place PlaceOf(Slot slot)
    {
        if (slot.Pinned is { } pinned)
        {
            return new(
                () => new Scalar(FreshData(pinned.Type, Template.Hole(0), [pinned])),
                (value, at) =>
                {
                    if (value.Passive is null || guard != slot.Guard)
                        throw new RefusalException(
                            Errors.UnreadableCall,
                            at.Where(),
                            $"A lambda captures '{slot.Name}', which depends on a variable here. Use a loop or a local function in place of the lambda."
                        );
                    EmitCarried(Template.Of("{0} = {1};"), pinned, value.Passive);
                },
                slot
            );
        }

        return new(
            () => state.TryGetValue(slot, out Value? value) ? value : null,
            (value, _) =>
            {
                if (value is Scalar { Expr: { IsConstant: false, Hint: null } named })
                    named.Hint = slot.Name;
                state[slot] = value;
            },
            slot
        );
    }

    /// <summary>The place of a local, a parameter or <c>this</c>; null for one that is not ours to follow.</summary>
    Place? VariablePlace(IOperation operation)
    {
        if (operation is IInstanceReferenceOperation self)
            return self.ReferenceKind == InstanceReferenceKind.ContainingTypeInstance ? frame.This
                : self.ReferenceKind == InstanceReferenceKind.ImplicitReceiver ? initialized
                : null;
        ISymbol variable = Body.VariableOf(operation)!;
        if (Lookup(variable) is { } place)
            return place;

        // The receiver of an extension block, or a parameter of the primary constructor.
        if (variable.ContainingSymbol is INamedTypeSymbol)
            return frame.This;
        return
            variable is IParameterSymbol
            && frame.This?.Read() is Composite owner
            && Layout.Find(owner.Type, variable) is >= 0 and var position
            ? FieldOf(frame.This, owner.Type, position, operation)
            : null;
    }

    Place Locate(IOperation operation)
    {
        using Level level = Enter(operation);
        switch (operation)
        {
            case IDeclarationExpressionOperation declaration:
                return Locate(declaration.Expression);
            case IDiscardOperation:
                return Unnamed(operation, null);
            case ILocalReferenceOperation or IParameterReferenceOperation or IInstanceReferenceOperation:
                return VariablePlace(operation)
                    ?? new(() => CarryWithOperands(operation), (_, at) => throw Escapes(at));
            case IArrayElementReferenceOperation element:
                return Index(element.ArrayReference, element.Indices, element);
            case IImplicitIndexerReferenceOperation element:
                return Index(element.Instance, [element.Argument], element);
            case IPropertyReferenceOperation { Property.IsIndexer: true, Instance: { } instance } element
                when source.DeclarationOf(element.Property) is null:
                return Index(
                    instance,
                    [
                        .. element
                            .Arguments.OrderBy(argument => argument.Parameter!.Ordinal)
                            .Select(argument => argument.Value),
                    ],
                    element
                );
            case IPropertyReferenceOperation reference when GenericConstant(reference) is { } constant:
                return Temporary(constant);
            case IFieldReferenceOperation or IPropertyReferenceOperation:
                return Member((IMemberReferenceOperation)operation);
            case IInvocationOperation { TargetMethod.RefKind: RefKind.Ref }
            or IConditionalOperation { IsRef: true }
            or ISimpleAssignmentOperation { IsRef: true }:
                return new(
                    () => Evaluate(operation),
                    (_, at) =>
                        throw Unsupported(
                            at,
                            "Assign to the variable or the element itself, not through a returned ref."
                        )
                );
            case not IInvocationOperation
                when Body.IsWritten(operation)
                    && (
                        operation is IInlineArrayAccessOperation
                        || operation.Parent is not (IInvocationOperation or IMemberReferenceOperation)
                    ):
                throw Escapes(operation.Parent!);
            default:
                return Unnamed(operation, Evaluate(operation));
        }
    }

    Place Member(IMemberReferenceOperation reference)
    {
        ISymbol member = reference.Member;
        if (Types.InterfaceNeeded(reference.Instance?.Type, member) is not null)
            throw Unsupported(reference, "Implement the interface's member as a public one.");
        if (context.ParameterPosition(member) is { } parameter)
            return Temporary(ReadParameter(reference, parameter));
        Place? owner = reference.Instance is null ? null : Locate(reference.Instance);
        ITypeSymbol? type = (owner?.Read() as Composite)?.Type
            ?? (reference.Instance?.Type is { } declared ? Types.Resolve(declared) : null);
        int position = Layout.IsOpen(type, source.Compilation) ? Layout.Find(type!, member) : -1;
        Place[] indices = reference is IPropertyReferenceOperation indexed ? Arguments(indexed.Arguments) : [];
        return new(Get, Set);

        Value Get()
        {
            Value? self = owner?.Read() is { } read ? Usable(read) : null;
            if (self is not null && IsDefault(self) && position >= 0 && type!.IsValueType)
                self = Zeroed(type, reference);
            if (self is View view)
                return member.Name is "Length" or "Count" ? new Scalar(view.Length) : throw Unsupported(reference);
            if (self is Composite composite && position >= 0 && Layout.IsStored(member, writing: false))
                return composite.Fields[position];
            bool passive =
                self is null or { Passive: not null } && indices.Length == 0 && !context.ReadsParameter(member);
            bool skipsOverride = reference.Instance?.Syntax is BaseExpressionSyntax && member.IsOverridable();
            if (passive && !skipsOverride && source.CanReach(member))
            {
                if (self?.Passive == graph.This && IsHidden(member))
                    throw Hidden(member, reference);
                if (Effects.MayMakeObject(reference))
                    findings.NoteObjects();
                return new Scalar(
                    Data(Types.Of(reference.Type!, reference.Syntax), Path(self), self is null ? [] : [self.Passive!])
                );
            }
            if (
                member is IPropertySymbol { GetMethod: { } getter }
                && !Layout.IsAutomatic(getter)
                && source.BodyOf(getter) is not null
            )
                return Inline(
                    getter,
                    owner,
                    indices,
                    reference,
                    isVirtual: reference.Instance?.Syntax is not BaseExpressionSyntax
                )!;
            throw passive ? TypeNames.Unreachable(member, reference.Syntax, source) : Unreadable(member, reference);
        }

        void Set(Value value, IOperation at)
        {
            Value? self = owner?.Read();
            if (type is { IsValueType: true } || self is Composite && IsUnderConstruction(reference.Instance!))
            {
                if (position >= 0 && Layout.IsStored(member, writing: true))
                {
                    FieldOf(owner!, type!, position, reference).Write(value, at);
                    return;
                }
                if (member is IPropertySymbol { SetMethod: { } setter } && source.BodyOf(setter) is not null)
                {
                    Inline(setter, owner, [.. indices, Temporary(value)], reference, isVirtual: true);
                    return;
                }
            }
            if (
                value.Passive is null
                || !guard.IsTrue
                || self is { Passive: null }
                || indices.Length > 0
                || type is { IsValueType: true }
            )
                throw Escapes(at);
            if (!source.CanReach(member))
                throw TypeNames.Unreachable(member, reference.Syntax, source);
            changesObjects = true;
            EmitCarried(
                $"{Path(self)} = {Template.Hole(self is null ? 0 : 1)};",
                self is null ? [value.Passive] : [self.Passive!, value.Passive]
            );
        }

        string Path(Value? self) =>
            $"{(self is null ? Types.Name(member.ContainingType, reference.Syntax) : Template.Hole(0))}.{Symbols.Escaped(((member as IFieldSymbol)?.CorrespondingTupleField ?? member).Name)}";
    }

    /// <summary>An object is treated as a value, which is right only if nothing changes it once others can see it.</summary>
    bool IsUnderConstruction(IOperation instance) =>
        instance is IInstanceReferenceOperation self
        && (
            self.ReferenceKind == InstanceReferenceKind.ImplicitReceiver
            || frame.Method is { MethodKind: MethodKind.Constructor } or { IsInitOnly: true }
        );

    Place FieldOf(Place owner, ITypeSymbol type, int position, IOperation at) =>
        new(
            () => TakeApart(owner.Read(), type, at).Fields[position],
            (value, write) => owner.Write(TakeApart(owner.Read(), type, at).With(position, value), write)
        );

    Value ReadParameter(IMemberReferenceOperation reference, int position)
    {
        if (Body.IsWritten(reference))
            throw Escapes(reference);
        if (reference.Instance is { } instance && Evaluate(instance).Passive != graph.This)
            throw Unsupported(reference, "Read the parameter of this model, not of another.");
        Expr data = Data(Types.Of(reference.Type!, reference.Syntax), reference.Member.Access());
        return reference.Type.ElementType() is { } element
            ? new View(
                Storage.Parameter,
                element,
                graph.Integer(0),
                [Data(ExprType.Integer, Template.Of("{0}.Length"), data)]
            )
            {
                Source = (position, data),
            }
            : new Scalar(graph.Input(Op.Parameter, position, graph.Integer(0), data));
    }
}
