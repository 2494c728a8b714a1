using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers fields, properties and the user's own indexers.</summary>
internal sealed class MemberLowerer(MethodPass pass) : Lowerer(pass)
{
    public LValue Locate(IMemberReferenceOperation reference)
    {
        ISymbol member = reference.Member;
        if (Types.InterfaceNeeded(reference.Instance?.Type, member) is not null)
            throw LoweringErrors.Unsupported(reference, "Implement the interface's member as a public one.");
        if (Context.Parameters.PositionOf(member) is { } parameter)
            return LValue.Temporary(ReadParameter(reference, parameter));

        LValue? owner = reference.Instance is null ? null : Pass.LValues.LocateReceiver(reference.Instance);
        if (owner?.Read() is PointPart part && Pass.Points.LocateMember(part, member, reference) is { } stored)
            return stored;

        ITypeSymbol? declared = reference.Instance?.Type is { } written ? Types.Resolve(written) : null;
        ITypeSymbol? type = (owner?.Read() as Composite)?.Type ?? declared;
        bool hasLayout = type is { IsAnonymousType: true } || Pass.Composites.CanTakeApart(type);
        int position = hasLayout ? FieldLayout.Find(type!, member) : -1;
        LValue[] indices = Pass.Calls.LowerArguments(Operations.ArgumentsOf(reference));

        var access = new Access(reference, owner, type, position, indices)
        {
            IsUnderConstruction = IsUnderConstruction(reference.Instance),
        };
        return new LValue(() => Get(access), (value, at) => Set(access, value, at));
    }

    Value Get(Access access)
    {
        IMemberReferenceOperation reference = access.Reference;
        ISymbol member = reference.Member;
        Value? self = access.Owner?.Read()?.Use();
        if (self is not null && Composites.IsDefault(self) && access.IsOfStruct && access.IsInLayout)
            self = Pass.Composites.Zeroed(access.OwnerType!, reference);

        if (self is Composite composite && access.IsInLayout && FieldLayout.IsStored(member, writing: false))
            return composite.Fields[access.Position];
        if (self is { HoldsElements: true } && !member.IsInExtensionBlock())
            return (Pass.Lists.AsView(self) ?? self).KnownMember(member) ?? throw LoweringErrors.Unsupported(reference);

        if (Pass.Operators.Complex.TryRead(reference, self) is { } ofComplex)
            return ofComplex;
        if (
            reference is IPropertyReferenceOperation
            {
                Property: { IsStatic: true, GetMethod: { } code },
                ConstrainedToType: { } generic
            }
        )
            return Pass.Calls.Dispatcher.CallStatic(code, generic, [], reference)!;

        bool isPassive =
            self is null or { Passive: not null }
            && access.Indices.Length == 0
            && !Context.Parameters.AreReadBy(member);
        bool isOnBase = reference.Instance?.Syntax is BaseExpressionSyntax;
        bool canPassThrough =
            isPassive
            && Source.CanReach(member)
            && !(isOnBase && member.IsOverridable())
            && !Pass.Effects.IsChangingGetter(reference);
        if (canPassThrough)
            return ReadData(reference, self?.Passive);
        if (
            isPassive
            && FieldLayout.IsStored(member, writing: false)
            && Source.PrivateData.TemplateOf(member) is { } accessor
        )
            return new Scalar(
                Ir.Data(Types.Of(reference.Type!, reference.Syntax), accessor, self is null ? [] : [self.Passive!])
            );
        if (Pass.Calls.Dispatcher.TryRead(reference, access.Owner, access.Indices) is { } dispatched)
            return dispatched;

        if (
            member is IPropertySymbol { GetMethod: { } getter }
            && !FieldLayout.IsAutomatic(getter)
            && Source.BodyOf(getter) is not null
        )
            return Pass.Inliner.Inline(getter, access.Owner, access.Indices, reference, isVirtual: !isOnBase)!;
        if (isPassive && Ir.IsPredicated && Body.IsWritten(reference))
            throw LoweringErrors.PredicatedEffect(reference.Parent!);
        throw isPassive
            ? LoweringErrors.Inaccessible(member, reference.Syntax, Source)
            : LoweringErrors.Unreadable(member, reference);
    }

    Scalar ReadData(IMemberReferenceOperation reference, Expr? owner)
    {
        if (owner == Graph.This && Pass.Names.IsHiddenInModel(reference.Member))
            throw LoweringErrors.Hidden(reference.Member, reference, Source);
        if (EffectRules.MayReturnNewObject(reference))
            Pass.Facts.NoteObjects();

        ExprType type = Types.Of(reference.Type!, reference.Syntax);
        return new Scalar(
            Ir.Data(type, AccessTemplate(reference, isStatic: owner is null), owner is null ? [] : [owner])
        );
    }

    void Set(Access access, Value value, IOperation at)
    {
        IMemberReferenceOperation reference = access.Reference;
        ISymbol member = reference.Member;
        Value? self = access.Owner?.Read();
        if (access.IsOfStruct || self is Composite or PointPart)
        {
            bool isMutable = access.IsOfStruct || access.IsUnderConstruction;
            if (isMutable && access.IsInLayout && FieldLayout.IsStored(member, writing: true))
            {
                Pass.Composites.Field(access.Owner!, access.OwnerType!, access.Position, reference).Write(value, at);
                return;
            }
            if (
                member is IPropertySymbol { SetMethod: { } setter }
                && !FieldLayout.IsAutomatic(setter)
                && Source.BodyOf(setter) is not null
            )
            {
                Pass.Inliner.Inline(
                    setter,
                    access.Owner,
                    [.. access.Indices, LValue.Temporary(value)],
                    reference,
                    isVirtual: true
                );
                return;
            }
        }

        bool isMemberOfData = self is null or { Passive: not null } && access.Indices.Length == 0 && !access.IsOfStruct;
        if (value.Passive is not { } data || !isMemberOfData)
            throw LoweringErrors.Escapes(at);
        if (Ir.IsPredicated)
            throw LoweringErrors.PredicatedEffect(at);
        if (!Source.CanReach(member))
            throw LoweringErrors.Inaccessible(member, reference.Syntax, Source);

        Expr[] holes = self is null ? [data] : [self.Passive!, data];
        Ir.ChangesObjects = true;
        Ir.EmitText($"{AccessTemplate(reference, isStatic: self is null)} = {Template.Hole(holes.Length - 1)};", holes);
    }

    /// <summary>The member of its type, or of hole 0.</summary>
    string AccessTemplate(IMemberReferenceOperation reference, bool isStatic)
    {
        ISymbol member = (reference.Member as IFieldSymbol)?.CorrespondingTupleField ?? reference.Member;
        string owner = isStatic ? Types.Name(member.ContainingType, reference.Syntax) : Template.Hole(0);
        return $"{owner}.{Symbols.Escaped(member.Name)}";
    }

    /// <summary>An object is treated as a value, which is right only if nothing changes it once others can see it.</summary>
    bool IsUnderConstruction(IOperation? instance)
    {
        bool isInConstructor = Bindings.Frame.Method is { MethodKind: MethodKind.Constructor } or { IsInitOnly: true };
        return instance is IInstanceReferenceOperation self
            && (self.ReferenceKind == InstanceReferenceKind.ImplicitReceiver || isInConstructor);
    }

    Value ReadParameter(IMemberReferenceOperation reference, int position)
    {
        if (Body.IsWritten(reference))
            throw LoweringErrors.Escapes(reference);
        if (reference.Instance is { } instance && Lower(instance).Passive != Graph.This)
            throw LoweringErrors.Unsupported(reference, "Read the parameter of this model, not of another.");

        if (Context.Parameters.TwinOf(position) is { } twin)
        {
            Expr values = Ir.EvaluateHere(Graph.Data(new ExprType("double[]"), twin.Holder + ".Values", [], stamp: 0));
            return TypedPoints.Over(Pass, twin, ViewOf(values), reference);
        }

        Expr data = Ir.Data(Types.Of(reference.Type!, reference.Syntax), reference.Member.Access());
        return reference.Type.IsDouble()
            ? new Scalar(Graph.Input(Op.Parameter, position, Graph.Integer(0), data))
            : ViewOf(data);

        View ViewOf(Expr array) =>
            new(
                Storage.Parameter,
                Source.Compilation.GetSpecialType(SpecialType.System_Double),
                Graph.Integer(0),
                [Ir.LengthOf(array)]
            )
            {
                Parameter = (position, array),
            };
    }

    /// <summary>One use of a member, with its owner and its indices lowered.</summary>
    /// <param name="Reference">The user's code.</param>
    /// <param name="Owner">Null for a static member.</param>
    /// <param name="OwnerType">The most exact type known of the owner.</param>
    /// <param name="Position">The member's place in the layout of that type, or −1.</param>
    /// <param name="Indices">The arguments of an indexer.</param>
    sealed record Access(
        IMemberReferenceOperation Reference,
        LValue? Owner,
        ITypeSymbol? OwnerType,
        int Position,
        LValue[] Indices
    )
    {
        public bool IsUnderConstruction { get; init; }
        public bool IsOfStruct => OwnerType is { IsValueType: true };
        public bool IsInLayout => Position >= 0;
    }
}
