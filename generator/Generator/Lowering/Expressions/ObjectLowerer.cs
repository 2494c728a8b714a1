using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers the creation of tuples, structs, records and classes that hold active values.</summary>
internal sealed class ObjectLowerer(MethodPass pass) : Lowerer(pass)
{
    public Value LowerCreation(IObjectCreationOperation creation)
    {
        ITypeSymbol type = Types.Resolve(creation.Type!);
        if (type.IsSpan() && SpanOver(creation) is { } span)
            return span;
        if (!Pass.Composites.CanTakeApart(type))
            return Pass.Expressions.PassThrough(creation)!;

        LValue[] arguments = Pass.Calls.LowerArguments(creation.Arguments);
        if ((type.IsTupleType || ComplexNumbers.IsComplex(type)) && arguments.Length > 0)
            return new Composite(type, [.. arguments.Select(argument => argument.Read()!)]);
        return Initialize(Pass.Composites.Zeroed(type, creation), creation.Initializer, creation, self =>
            Construct(creation.Constructor!, self, arguments, creation)
        );
    }

    public Composite LowerAnonymous(IAnonymousObjectCreationOperation creation) =>
        new(
            creation.Type!,
            [.. creation.Initializers.Cast<IAssignmentOperation>().Select(member => Lower(member.Value))]
        );

    public Value LowerWith(IWithOperation with)
    {
        ITypeSymbol type = Types.Resolve(with.Type!);
        if (!type.IsAnonymousType && (!Pass.Composites.CanTakeApart(type) || HasCopyConstructor(type)))
            throw LoweringErrors.Unsupported(with, "Create the value with 'new'.");

        Value original = Lower(with.Operand);
        Composite copy = original as Composite ?? Pass.Composites.TakeApart(original, type, with);
        if (!type.IsAnonymousType)
            return Initialize(copy, with.Initializer, with, construct: null);

        foreach (IAssignmentOperation member in with.Initializer.Initializers.Cast<IAssignmentOperation>())
            copy = copy.With(FieldLayout.Find(type, Operations.MemberOf(member.Target)!), Lower(member.Value));
        return copy;
    }

    /// <summary>A new span over a view; null if it is over anything else.</summary>
    View? SpanOver(IObjectCreationOperation creation)
    {
        IOperation[] operands = Operations.InParameterOrder(creation.Arguments);
        if (operands is not [{ Type: IArrayTypeSymbol } array, ..] || Lower(array) is not View view)
            return null;
        return operands is [_, var start, var count]
            ? Pass.Views.Slice(view, Pass.Arrays.LowerInt(start), Pass.Arrays.LowerInt(count), creation)
            : view;
    }

    /// <summary>Whether 'with' runs a copy constructor that the user wrote.</summary>
    static bool HasCopyConstructor(ITypeSymbol type) =>
        type.IsReferenceType
        && (type as INamedTypeSymbol)
            .AndBases()
            .SelectMany(owner => owner.InstanceConstructors)
            .Any(constructor =>
                constructor is { IsImplicitlyDeclared: false, Parameters: [var original] }
                && original.Type.Same(constructor.ContainingType)
            );

    Value Initialize(
        Composite start,
        IObjectOrCollectionInitializerOperation? initializer,
        IOperation at,
        Action<LValue>? construct
    )
    {
        Local made = Bindings.NewLocal((at.Syntax, "new"), "made", start, start.Type);
        LValue? outer = Pass.Names.Initialized;
        construct?.Invoke(Bindings.LValueOf(made));

        Pass.Names.Initialized = Bindings.LValueOf(made);
        foreach (IOperation step in initializer?.Initializers ?? [])
        {
            if (step is not ISimpleAssignmentOperation)
                throw LoweringErrors.Unsupported(step, "Assign each member a value.");
            Pass.Expressions.LowerByRule(step);
        }
        Pass.Names.Initialized = outer;
        return Bindings.Remove(made)!;
    }

    void Construct(IMethodSymbol constructor, LValue self, LValue[] arguments, IOperation at)
    {
        INamedTypeSymbol type = constructor.ContainingType;
        bool doesNothing =
            !type.ContainingAssembly.Same(Source.Compilation.Assembly)
            || constructor.IsImplicitlyDeclared && type.IsValueType;
        if (doesNothing)
            return;

        Body? body = Source.BodyOf(constructor);
        Pass.Inliner.InFrame(constructor, body, self, arguments, at, () =>
            LowerConstructor(constructor, body?.Root as IConstructorBodyOperation, self, at)
        );
    }

    /// <summary>C# runs the initializers of the members, then the base's or another constructor, and then the body.</summary>
    void LowerConstructor(IMethodSymbol constructor, IConstructorBodyOperation? code, LValue self, IOperation at)
    {
        INamedTypeSymbol type = constructor.ContainingType;
        var chained = (code?.Initializer as IExpressionStatementOperation)?.Operation as IInvocationOperation;
        bool chainsToThis = chained is not null && chained.TargetMethod.ContainingType.Same(type.OriginalDefinition);
        if (!chainsToThis)
            InitializeMembers(constructor, self, at);
        if (type.BaseType is { SpecialType: SpecialType.None } && chained is null)
            throw new DiagnosticException(
                Errors.Unsupported,
                at.Where(),
                $"'{type.Name}' holds a variable and has a base class, whose construction cannot be followed. Use a struct, or a record without a base."
            );

        Bindings.InScope(code?.Locals ?? [], at, () =>
        {
            if (chained is not null)
                Construct(chained.TargetMethod, self, Pass.Calls.LowerArguments(chained.Arguments), chained);
            Pass.Statements.LowerStatement(code?.BlockBody ?? code?.ExpressionBody);
        });
    }

    void InitializeMembers(IMethodSymbol constructor, LValue self, IOperation at)
    {
        ITypeSymbol type = ((Composite)self.Read()!).Type;
        ISymbol[] members = FieldLayout.Of(type);
        for (int position = 0; position < members.Length; position++)
        {
            bool isOwn = members[position]
                .ContainingType.OriginalDefinition.Same(constructor.ContainingType.OriginalDefinition);
            if (isOwn && InitialValue(members[position], constructor) is { } value)
                Pass.Composites.Field(self, type, position, at).Write(value, at);
        }
    }

    Value? InitialValue(ISymbol member, IMethodSymbol constructor)
    {
        if (Source.DeclarationOf(member) is ParameterSyntax { Identifier.ValueText: var name })
            return Bindings
                .Lookup(constructor.OriginalDefinition.Parameters.First(parameter => parameter.Name == name))!
                .Read();
        if (Source.InitializerClauseOf(member) is not { } initializer)
            return null;

        // An initializer has a body of its own, but sees the parameters of the primary constructor.
        Frame frame = Bindings.Frame;
        Body? outer = frame.Body;
        frame.Body = Source.BodyOf(initializer);
        var code = (ISymbolInitializerOperation)frame.Body!.Root;
        Value? value = null;
        Bindings.InScope(code.Locals, code, () => value = Lower(code.Value));
        frame.Body = outer;
        return value;
    }
}
