using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Calls that are given a variable: helpers, aggregates, and functions with a [Derivative].
internal sealed partial class Interpreter
{
    Value? Call(IInvocationOperation call)
    {
        IMethodSymbol method = Dispatch(call);
        if (CallFunction(call) is { } value)
            return value;
        if (IsLeftOut(call))
            return null;
        if (IsCheck(method))
        {
            Survey survey = SurveyWithOperands(call, allowActive: true);
            EmitGuarded(survey, transcriber => transcriber.Transcribe(call.Syntax));
            return null;
        }
        if (source.DeclarationOf(method) is null && TryCallOnArray(call, out Value? result))
            return result;
        AttributeUse? derivative = AttributeUse.On(method, "Derivative");
        if (derivative is null && source.BodyOf(method) is null)
            return CarryWithOperands(call);

        Place? receiver = call.Instance is null ? null : Locate(call.Instance);

        // A method of a struct that is not a variable works on a copy.
        if (receiver is not null && call.Instance!.Type!.IsReferenceType)
            receiver = Temporary(receiver.Read()!);
        else if (receiver is not null && IsReadOnly(call.Instance!))
            receiver = Unnamed(call.Instance!, receiver.Read());
        Place[] arguments = Arguments(call.Arguments, findings.Key(frame.Key, call.Syntax));
        if (derivative is not null)
            return ApplyDerivative(method, derivative, receiver, ScalarOf(arguments[0].Read()!, call), call);
        return ReadAggregate(call, receiver, arguments)
            ?? Inline(method, receiver, arguments, call, call.IsVirtual && !IsExact(call.Instance));
    }

    static bool IsReadOnly(IOperation instance) =>
        instance
            is IFieldReferenceOperation { Field.IsReadOnly: true }
                or IPropertyReferenceOperation { Property.RefKind: not RefKind.Ref }
                or IParameterReferenceOperation { Parameter.RefKind: RefKind.In }
                or ILocalReferenceOperation { Local.IsForEach: true };

    /// <summary>Evaluates arguments in the order written, and lists them in the order of the parameters.</summary>
    Place[] Arguments(IReadOnlyList<IArgumentOperation> arguments, int? callKey = null)
    {
        var places = new Place[arguments.Count];
        foreach (IArgumentOperation argument in arguments)
        {
            IParameterSymbol parameter = argument.Parameter!;
            bool aliased =
                parameter.RefKind is RefKind.Ref or RefKind.Out
                || parameter.RefKind != RefKind.None && IsOwnStorage(argument.Value);
            Place place = places[parameter.Ordinal] = aliased
                ? Locate(argument.Value)
                : Temporary(Evaluate(argument.Value));
            if (
                callKey is { } key
                && findings.WriterOf(findings.Key(key, parameter.OriginalDefinition)) is { } writer
                && place.Read() is not View
            )
                DemandBuffer(argument.Value, writer);
        }
        return places;
    }

    /// <summary>Whether it is a variable or a scratch element, or a field of one: an <c>in</c> parameter sees these change.</summary>
    bool IsOwnStorage(IOperation operand) =>
        operand switch
        {
            IFieldReferenceOperation { Instance: { Type.IsValueType: true } owner } => IsOwnStorage(owner),
            IArrayElementReferenceOperation
            or IImplicitIndexerReferenceOperation
            or IPropertyReferenceOperation { Property.IsIndexer: true } => Operations.RootOf(operand) is { } root
                && Lookup(root)?.Read() is View { Storage: Storage.Scratch },
            _ => operand is ILocalReferenceOperation or IParameterReferenceOperation && Peek(operand) is not null,
        };

    Value? Inline(IMethodSymbol method, Place? receiver, Place[] arguments, IOperation at, bool isVirtual = false)
    {
        Body? body = source.BodyOf(method);
        bool dispatched =
            isVirtual && method.IsOverridable() && receiver?.Read() is not Composite { Type.IsValueType: true };
        if (body is null || BlockOf(body) is not { } block || dispatched)
            throw Unreadable(method, at);
        if (
            method.IsAsync
            || block
                .Descendants()
                .Any(step =>
                    step.Kind is OperationKind.YieldReturn or OperationKind.YieldBreak
                    && !step.Syntax.Ancestors().TakeWhile(outer => outer != body.Root.Syntax).Any(IsLocalFunction)
                )
        )
            throw new RefusalException(
                Errors.Unsupported,
                at.Where(),
                $"'{method.Name}' is an iterator or async method that is given a variable. Write its loop where the values are used."
            );
        return InFrame(method, body, receiver, arguments, at, () => Execute(block));

        static bool IsLocalFunction(SyntaxNode node) => node is LocalFunctionStatementSyntax;
    }

    static IBlockOperation? BlockOf(Body body) =>
        body.Root switch
        {
            IMethodBodyBaseOperation method => method.BlockBody ?? method.ExpressionBody,
            ILocalFunctionOperation local => local.Body,
            var root => root as IBlockOperation,
        };

    Value? InFrame(IMethodSymbol method, Body? body, Place? receiver, Place[] arguments, IOperation at, Action run)
    {
        Frame caller = frame;
        IMethodSymbol definition = method.OriginalDefinition.PartialImplementationPart ?? method.OriginalDefinition;
        if (
            caller
                .AndCallers()
                .Any(open =>
                    open.Caller is not null
                    && open.Method.OriginalDefinition.Same(method.OriginalDefinition)
                    && open.DerivativeOrder == derivativeOrder
                )
        )
            throw new RefusalException(
                Errors.Recursion,
                at.Where(),
                $"'{method.Name}' calls itself with a variable. Write it as a loop, or give it a [Derivative]."
            );
        if (caller.Depth > Limits.NestedCalls)
            throw Limits.TooDeep(at.Where());

        Frame? enclosing =
            method.MethodKind == MethodKind.LocalFunction
                ? caller
                    .AndEnclosing()
                    .First(outer =>
                        Body.Declares(outer.Body!.Root, method) && !outer.Method.OriginalDefinition.Same(definition)
                    )
                : null;
        int before = slots;

        // The helper's names must be looked up in its own class, not in one derived from it.
        if (
            receiver is not null
            && method.ContainingType.TypeKind == TypeKind.Class
            && source.CanReach(method.ContainingType)
            && receiver.Read() is { Passive: { Op: not Op.This } } self
        )
            receiver = Temporary(Converted(self, method.ContainingType, at));
        frame = new Frame(findings.Key(caller.Key, at.Syntax), method, caller)
        {
            Body = body,
            Enclosing = enclosing,
            This = enclosing?.This ?? receiver,
            DerivativeOrder = derivativeOrder,
        };
        BindTypeArguments(method, definition, new TypeNames(source, caller));
        frame.Exits.Add(new Exit(null, false, NewSlot("returned", "returned", new Scalar(graph.False))));
        frame.Result = PlaceOf(NewSlot("result", method.Name, null, Types.Resolve(definition.ReturnType)));
        if (findings.WriterOf(frame.Key) is { } writer)
            findings.MakeBuffer(frame.Result.Slot!.Key, writer);
        for (int k = 0; k < arguments.Length; k++)
        {
            IParameterSymbol parameter = definition.Parameters[k];
            if (parameter.RefKind != RefKind.None)
                frame.Variables[parameter] = arguments[k];
            else
                Declare(parameter, at.Syntax).Write(arguments[k].Read()!, at);
            if (definition.AssociatedSymbol is IPropertySymbol indexer && k < indexer.Parameters.Length)
                frame.Variables[indexer.Parameters[k]] = frame.Variables[parameter];
        }

        run();
        Value? result = frame.Result.Read();
        DropSlotsAfter(before);
        frame = caller;
        return result;
    }

    void BindTypeArguments(IMethodSymbol method, IMethodSymbol definition, TypeNames outside)
    {
        foreach (KeyValuePair<ITypeParameterSymbol, ITypeSymbol> known in frame.Enclosing?.TypeArguments ?? [])
            frame.TypeArguments[known.Key] = known.Value;
        INamedTypeSymbol[] owners = frame.Enclosing is null ? [.. method.ContainingType.AndEnclosing()] : [];
        IEnumerable<ITypeParameterSymbol> parameters = definition.TypeParameters.Concat(
            owners.SelectMany(owner => owner.OriginalDefinition.TypeParameters)
        );
        IEnumerable<ITypeSymbol> arguments = method.TypeArguments.Concat(
            owners.SelectMany(owner => owner.TypeArguments)
        );
        foreach ((ITypeParameterSymbol parameter, ITypeSymbol argument) in parameters.Zip(arguments, ValueTuple.Create))
            frame.TypeArguments[parameter] = outside.Resolve(argument);
    }

    /// <summary>Null unless it calls an aggregate of this model on a whole point; on anything else, an aggregate is a helper.</summary>
    Scalar? ReadAggregate(IInvocationOperation call, Place? receiver, Place[] arguments)
    {
        int position = context.Model.Aggregates.FindIndex(aggregate => aggregate.Symbol.Same(call.TargetMethod));
        if (
            position < 0
            || receiver is not null && receiver.Read()!.Passive != graph.This
            || arguments[0].Read() is not View { Storage: Storage.X or Storage.Y } point
            || !point.Offset.Is(0)
            || point.Length != CountOf(context.Model.Size)
        )
        {
            return null;
        }

        Expr index = arguments.Length == 1 ? graph.Integer(0) : Fixed(ScalarOf(arguments[1].Read()!, call), call);
        if (
            arguments.Length > 1
            && call.Arguments.Single(argument => argument.Parameter!.Ordinal == 1).Value
                is { ConstantValue.HasValue: true } written
        )
            CheckRange(
                index,
                graph.Integer(1),
                CountOf(context.Model.Aggregates[position].Shape.Counts[0]),
                written,
                isWritten: true
            );
        var key = new AggregateKey(position, OnX: point.Storage == Storage.X);
        aggregatesRead.Add(key);
        context.AggregateCalls[key] = call.Where();
        return new Scalar(graph.Input(Op.Aggregate, key.Number, index));
    }

    /// <summary>How many <c>[Derivative]</c> methods are being read, one within another.</summary>
    int derivativeOrder;

    Scalar ApplyDerivative(
        IMethodSymbol method,
        AttributeUse attribute,
        Place? receiver,
        Expr argument,
        IOperation call
    )
    {
        IMethodSymbol slope = Signatures.DerivativeOf(
            method,
            attribute,
            source.DeclarationOf(method) is null ? call.Where() : null
        );
        if (!source.CanReach(method))
            throw TypeNames.Unreachable(method, call.Syntax, source);
        if (context.ReadsParameter(method))
            throw new RefusalException(
                Errors.UnreadableCall,
                call.Where(),
                $"'{method.Name}' has a [Derivative], so its body is not differentiated."
            );

        // The function may not return outside its domain, so it runs only where the user's code would run it.
        Expr z = AsNode(argument),
            owner = receiver is null ? graph.True : receiver.Read()!.Passive ?? throw Unsupported(call);
        string invoke =
            $"{(receiver is null ? Types.Name(method.ContainingType, call.Syntax) : Template.Hole(2))}.{Symbols.Escaped(method.Name)}({Template.Hole(0)})";
        Expr[] holes = receiver is null ? [z, guard] : [z, guard, owner];
        Expr value = graph.Data(
            ExprType.Real,
            guard.IsTrue ? invoke : $"{Template.Hole(1)} ? {invoke} : 0",
            holes,
            epoch
        );

        // Within the second derivative only values are needed.
        if (derivativeOrder == 2 || !z.HasInputs)
            return new Scalar(value);
        derivativeOrder++;
        if (slope.IsStatic)
            receiver = null;
        Value result = AttributeUse.On(slope, "Derivative") is { } next
            ? ApplyDerivative(slope, next, receiver, z, call)
            : Inline(slope, receiver, [Temporary(new Scalar(z))], call, isVirtual: true)!;
        derivativeOrder--;
        return new Scalar(
            EmitNew(
                StatementKind.Apply,
                ExprType.Real,
                isActive: true,
                method.Name,
                value,
                z,
                AsNode(ScalarOf(result, call))
            )
        );
    }
}
