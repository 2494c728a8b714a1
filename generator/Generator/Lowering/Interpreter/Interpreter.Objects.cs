using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Tuples, structs and records: making them, and taking them apart.
internal sealed partial class Interpreter
{
    /// <summary>The object whose initializer is being read.</summary>
    Place? initialized;

    Expr Default(ExprType type) => type.IsPrimitive ? graph.Default(type) : Data(type, $"default({type.Name})");

    static bool IsDefault(Value value) =>
        value is Scalar { Expr: { Op: Op.Data, Operands: [] } data }
        && (data.Text is "default" or "null" || data.Text == $"default({data.Type.Name})");

    Value DefaultOf(ITypeSymbol type, IOperation at)
    {
        type = Types.Resolve(type);
        if (source.CanReach(type))
            return new Scalar(Default(Types.Of(type, at.Syntax)));
        return type.IsValueType && Layout.IsOpen(type, source.Compilation)
            ? Zeroed(type, at)
            : new Unusable(TypeNames.Unreachable(type, at.Syntax, source));
    }

    Composite Zeroed(ITypeSymbol type, IOperation at) =>
        new(type, [.. Layout.Of(type).Select(member => DefaultOf(member.ValueType()!, at))]);

    Composite TakeApart(Value? value, ITypeSymbol type, IOperation at)
    {
        if (value is null || IsDefault(value))
            return Zeroed(type, at);
        if (Usable(value) is Composite composite)
            return composite.Type.IsTupleType || composite.Type.Same(type)
                ? composite
                : throw Unsupported(at, "Give both sides the same type.");
        Expr whole = value.Passive ?? throw Unsupported(at);
        return new(type, [.. Layout.Of(type).Select(Field)]);

        Value Field(ISymbol member) =>
            member is not IParameterSymbol
            && source.CanReach(member)
            && source.CanReach(member.ValueType()!)
            && Layout.IsStored(member, writing: false)
                ? new Scalar(
                    Data(
                        Types.Of(member.ValueType()!, at.Syntax),
                        $"{Template.Hole(0)}.{Symbols.Escaped(member.Name)}",
                        whole
                    )
                )
                : new Unusable(TypeNames.Unreachable(member, at.Syntax, source));
    }

    Value Create(IObjectCreationOperation creation)
    {
        ITypeSymbol type = Types.Resolve(creation.Type!);
        if (
            type.IsSpan()
            && creation.Arguments is [{ Value: { Type: IArrayTypeSymbol } array }, ..]
            && Evaluate(array) is View view
        )
            return creation.Arguments.Length == 1
                ? view
                : Slice(view, Position(creation.Arguments[1].Value), Position(creation.Arguments[2].Value), creation);
        if (!Layout.IsOpen(type, source.Compilation))
            return CarryWithOperands(creation)!;
        Place[] arguments = Arguments(creation.Arguments);
        if (type.IsTupleType && arguments.Length > 0)
            return new Composite(type, [.. arguments.Select(argument => argument.Read()!)]);
        return Build(Zeroed(type, creation), creation.Initializer, creation, self =>
            Construct(creation.Constructor!, self, arguments, creation)
        );
    }

    Value With(IWithOperation with)
    {
        ITypeSymbol type = Types.Resolve(with.Type!);
        bool copiesItself = (type as INamedTypeSymbol)
            .AndBases()
            .Any(owner =>
                owner.IsReferenceType
                && owner.InstanceConstructors.Any(constructor =>
                    constructor is { IsImplicitlyDeclared: false, Parameters: [var original] }
                    && original.Type.Same(owner)
                )
            );
        if (!Layout.IsOpen(type, source.Compilation) || copiesItself)
            throw Unsupported(with, "Create the value with 'new'.");
        Value original = Evaluate(with.Operand);
        return Build(original as Composite ?? TakeApart(original, type, with), with.Initializer, with, _ => { });
    }

    Value Build(
        Composite start,
        IObjectOrCollectionInitializerOperation? initializer,
        IOperation at,
        Action<Place> construct
    )
    {
        Slot slot = NewSlot((at.Syntax, "new"), "made", start, start.Type);
        Place? outer = initialized;
        construct(PlaceOf(slot));
        initialized = PlaceOf(slot);
        foreach (IOperation step in initializer?.Initializers ?? [])
        {
            if (step is not ISimpleAssignmentOperation)
                throw Unsupported(step, "Assign each member a value.");
            Interpret(step);
        }
        initialized = outer;
        Value built = state[slot]!;
        state.Remove(slot);
        return built;
    }

    void Construct(IMethodSymbol constructor, Place self, Place[] arguments, IOperation at)
    {
        INamedTypeSymbol type = constructor.ContainingType;
        if (
            !type.ContainingAssembly.Same(source.Compilation.Assembly)
            || constructor.IsImplicitlyDeclared && type.IsValueType
        )
            return;
        Body? body = source.BodyOf(constructor);
        InFrame(constructor, body, self, arguments, at, () =>
        {
            var code = body?.Root as IConstructorBodyOperation;
            var chained = (code?.Initializer as IExpressionStatementOperation)?.Operation as IInvocationOperation;
            if (chained is null || !chained.TargetMethod.ContainingType.Same(type.OriginalDefinition))
                InitializeMembers(constructor, self, at);
            if (type.BaseType is { SpecialType: SpecialType.None } && chained is null)
                throw new RefusalException(
                    Errors.Unsupported,
                    at.Where(),
                    $"'{type.Name}' holds a variable and has a base class, whose construction cannot be followed. Use a struct, or a record without a base."
                );
            Scoped(code?.Locals ?? [], at, () =>
            {
                if (chained is not null)
                    Construct(chained.TargetMethod, self, Arguments(chained.Arguments), chained);
                Execute(code?.BlockBody ?? code?.ExpressionBody);
            });
        });
    }

    void InitializeMembers(IMethodSymbol constructor, Place self, IOperation at)
    {
        ITypeSymbol type = ((Composite)self.Read()!).Type;
        ISymbol[] members = Layout.Of(type);
        for (int position = 0; position < members.Length; position++)
        {
            if (
                !members[position].ContainingType.OriginalDefinition.Same(constructor.ContainingType.OriginalDefinition)
            )
                continue;
            Value? value = source.DeclarationOf(members[position]) switch
            {
                ParameterSyntax parameter => Lookup(
                        constructor.OriginalDefinition.Parameters.First(given =>
                            given.Name == parameter.Identifier.ValueText
                        )
                    )!
                    .Read(),
                VariableDeclaratorSyntax { Initializer: { } initializer } => Initial(initializer),
                PropertyDeclarationSyntax { Initializer: { } initializer } => Initial(initializer),
                _ => null,
            };
            if (value is not null)
                FieldOf(self, type, position, at).Write(value, at);
        }

        Value Initial(EqualsValueClauseSyntax initializer)
        {
            (Body? outer, Value? value) = (frame.Body, null);
            frame.Body = source.BodyOf(initializer);
            var code = (ISymbolInitializerOperation)frame.Body!.Root;
            Scoped(code.Locals, code, () => value = Evaluate(code.Value));
            frame.Body = outer;
            return value!;
        }
    }

    /// <summary>The left of a deconstruction: a place and its type, or a list of such.</summary>
    sealed record Target(Place? Place, ITypeSymbol? Type, Target[] Parts);

    Target Targets(IOperation left) =>
        left switch
        {
            IDeclarationExpressionOperation declaration => Targets(declaration.Expression),
            ITupleOperation tuple => new(null, null, [.. tuple.Elements.Select(Targets)]),
            _ => new(Locate(left), left is IDiscardOperation ? null : left.Type, []),
        };

    Value Deconstruct(IDeconstructionAssignmentOperation unpacking)
    {
        Target targets = Targets(unpacking.Target);
        IOperation right = unpacking.Value
            is IConversionOperation { IsImplicit: true, Operand.Type: not null } conversion
            ? conversion.Operand
            : unpacking.Value;
        Value value = right is ITupleOperation ? Interpret(right)! : Evaluate(right);
        Unpack(targets, value, right.Type!, unpacking);
        return value;
    }

    void Unpack(Target target, Value value, ITypeSymbol type, IOperation at)
    {
        if (target.Place is not null)
        {
            if (target.Type is not null)
                target.Place.Write(Converted(value, target.Type, at), at);
            return;
        }
        (Value Value, ITypeSymbol Type)[] parts = Components(value, Types.Resolve(type), target.Parts.Length, at);
        for (int k = 0; k < parts.Length; k++)
            Unpack(target.Parts[k], parts[k].Value, parts[k].Type, at);
    }

    (Value Value, ITypeSymbol Type)[] Components(Value value, ITypeSymbol type, int count, IOperation at)
    {
        if (type.IsTupleType)
            return
            [
                .. TakeApart(value, type, at)
                    .Fields.Zip(Layout.Of(type), (part, member) => (part, member.ValueType()!)),
            ];
        IMethodSymbol method = (type as INamedTypeSymbol)
            .AndBases()
            .SelectMany(owner => owner.GetMembers("Deconstruct"))
            .OfType<IMethodSymbol>()
            .FirstOrDefault(candidate => candidate.Parameters.Length == count)
            ?? throw Unsupported(at, "Read the members one by one.");
        ITypeSymbol[] types = [.. method.Parameters.Select(parameter => parameter.Type)];
        if (value.Passive is { } whole && source.CanReach(method))
        {
            Expr[] results =
            [
                .. method.Parameters.Select(parameter =>
                    NewMutable(Types.Of(parameter.Type, at.Syntax), isActive: false, parameter.Name, at)
                ),
            ];
            EmitCarried(
                Template.Of($"{{0}}.Deconstruct({string.Join(", ", results.Select((_, k) => $"out {{{k + 1}}}"))});"),
                [whole, .. results]
            );
            return [.. results.Zip(types, (result, part) => ((Value)new Scalar(result), part))];
        }

        if (method.IsImplicitlyDeclared)
        {
            return
            [
                .. method.Parameters.Select(parameter =>
                    (
                        Array.FindIndex(Layout.Of(type), member =>
                            member.Name == parameter.Name && Layout.IsStored(member, writing: false)
                        )
                            is >= 0
                                and var position
                            ? TakeApart(value, type, at).Fields[position]
                            : throw Unsupported(at, "Read the members one by one."),
                        parameter.Type
                    )
                ),
            ];
        }
        Slot[] outputs =
        [
            .. method.Parameters.Select(parameter =>
                NewSlot((at.Syntax, parameter.Name), parameter.Name, null, parameter.Type)
            ),
        ];
        Inline(method, Temporary(value), [.. outputs.Select(PlaceOf)], at);
        (Value, ITypeSymbol)[] components = [.. outputs.Zip(types, (output, part) => (state[output]!, part))];
        foreach (Slot output in outputs)
            state.Remove(output);
        return components;
    }
}
