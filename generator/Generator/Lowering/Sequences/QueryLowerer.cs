using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>Lowers LINQ on active values. A chain of operators becomes one <see cref="Sequence"/>, and the last one its loop.</summary>
internal sealed class QueryLowerer(MethodPass pass) : Lowerer(pass)
{
    /// <summary>The operators. In a signature, s is a sequence, f a function, i an int and v an element or a seed.</summary>
    static readonly Operator[] Operators =
    [
        new("Range", ["ii"], (pass, call) => new Projections(pass).Range(call), IsLazy: true),
        new("Repeat", ["vi"], (pass, call) => new Projections(pass).Repeat(call), IsLazy: true),
        new("AsEnumerable", ["s"], (_, call) => call.Source, IsLazy: true),
        new("Select", ["sf"], (pass, call) => new Projections(pass).Select(call), IsLazy: true),
        new("Where", ["sf"], (pass, call) => new Projections(pass).Where(call), IsLazy: true),
        new("SelectMany", ["sf", "sff"], (pass, call) => new Projections(pass).SelectMany(call), IsLazy: true),
        new("Zip", ["ss", "ssf", "sss"], (pass, call) => new Combinations(pass).Zip(call), IsLazy: true),
        new("Concat", ["ss"], (pass, call) => new Combinations(pass).Concat(call), IsLazy: true),
        new("Append", ["sv"], (pass, call) => new Combinations(pass).Concat(call), IsLazy: true),
        new("Prepend", ["sv"], (pass, call) => new Combinations(pass).Concat(call), IsLazy: true),
        new("DefaultIfEmpty", ["s", "sv"], (pass, call) => new Combinations(pass).DefaultIfEmpty(call)),
        new("Cast", ["s"], (_, call) => Projections.Cast(call)),
        new("Index", ["s"], (pass, call) => new Projections(pass).Index(call), IsLazy: true),
        new("Skip", ["si"], (pass, call) => new Windows(pass).Skip(call), IsLazy: true),
        new("Take", ["si"], (pass, call) => new Windows(pass).Take(call), IsLazy: true),
        new("SkipWhile", ["sf"], (pass, call) => new Windows(pass).While(call), IsLazy: true),
        new("TakeWhile", ["sf"], (pass, call) => new Windows(pass).While(call), IsLazy: true),
        new("SkipLast", ["si"], (pass, call) => new Windows(pass).FromEnd(call)),
        new("TakeLast", ["si"], (pass, call) => new Windows(pass).FromEnd(call)),
        new("Reverse", ["s"], (pass, call) => new Windows(pass).FromEnd(call)),
        new("Sum", ["s", "sf"], (pass, call) => new Folds(pass).Sum(call)),
        new("Average", ["s", "sf"], (pass, call) => new Folds(pass).Average(call)),
        new("Min", ["s", "sf"], (pass, call) => new Folds(pass).Extreme(call)),
        new("Max", ["s", "sf"], (pass, call) => new Folds(pass).Extreme(call)),
        new("Aggregate", ["sf", "svf", "svff"], (pass, call) => new Folds(pass).Aggregate(call)),
        new("Count", ["s", "sf"], (pass, call) => new Searches(pass).Count(call)),
        new("Any", ["s", "sf"], (pass, call) => new Searches(pass).Quantify(call)),
        new("All", ["sf"], (pass, call) => new Searches(pass).Quantify(call)),
        new("First", ["s", "sf"], (pass, call) => new Searches(pass).Pick(call)),
        new("Last", ["s", "sf"], (pass, call) => new Searches(pass).Pick(call)),
        new("FirstOrDefault", ["s", "sf", "sv", "sfv"], (pass, call) => new Searches(pass).Pick(call)),
        new("LastOrDefault", ["s", "sf", "sv", "sfv"], (pass, call) => new Searches(pass).Pick(call)),
        new("ElementAt", ["si"], (pass, call) => new Searches(pass).ElementAt(call)),
        new("ToArray", ["s"], (pass, call) => pass.Sequences.ToArray(call.Source, call.Traversal)),
        new("ToList", ["s"], (pass, call) => pass.Sequences.ToList(call.Source, call.Traversal)),
    ];

    /// <summary>The <see cref="LibraryRule"/> for the methods of Enumerable.</summary>
    public static bool Lower(MethodPass pass, LibraryCall call, out Value? result)
    {
        result = Find(call.Operation) is { } known ? pass.Queries.LowerCall(known, call.Operation) : null;
        return result is not null;
    }

    public bool IsQuery(IOperation items) => LazyCallIn(items) is not null;

    /// <summary>Lowers an operand as a sequence. A query of data is taken apart too, so that it allocates nothing.</summary>
    public Sequence LowerSequence(IOperation operand, ITypeSymbol element)
    {
        IOperation items = AsWritten(operand);
        if (LazyCallIn(items) is { } call)
            return (Sequence)Apply(Find(call)!, call, []);
        if (InlineQuery(items, element) is { } inlined)
            return inlined;
        return Pass.Sequences.Of(Lower(items), Types.Resolve(items.Type!), Types.Resolve(element), items);
    }

    static Operator? Find(IInvocationOperation call)
    {
        IMethodSymbol method = call.TargetMethod.OriginalDefinition;
        if (
            method.ContainingType is not { Name: "Enumerable", ContainingNamespace.Name: "Linq" }
            || !method.DeclaringSyntaxReferences.IsEmpty
        )
            return null;

        string signature = new([.. method.Parameters.Select(KindOf)]);
        return Array.Find(Operators, known => known.Name == method.Name && known.Signatures.Contains(signature));
    }

    static char KindOf(IParameterSymbol parameter) =>
        parameter.OriginalDefinition.Type switch
        {
            IArrayTypeSymbol
            or { SpecialType: SpecialType.System_Collections_IEnumerable }
            or { OriginalDefinition.SpecialType: SpecialType.System_Collections_Generic_IEnumerable_T } => 's',
            { TypeKind: TypeKind.Delegate } => 'f',
            { SpecialType: SpecialType.System_Int32 } => 'i',
            ITypeParameterSymbol => 'v',
            _ => '?',
        };

    /// <summary>Whether it is one expression or one call, which can be passed through on its own if it is passive.</summary>
    static bool IsPlainFunction(IOperation function) =>
        (function.WithoutConversions() as IDelegateCreationOperation)?.Target
            is IAnonymousFunctionOperation { Body.Operations: [IReturnOperation], Symbol.IsAsync: false }
                or IMethodReferenceOperation { Method: { MethodKind: MethodKind.Ordinary, IsGenericMethod: false } };

    /// <summary>The operand before it became an IEnumerable.</summary>
    static IOperation AsWritten(IOperation operand) =>
        operand
            is IConversionOperation
            {
                IsImplicit: true,
                OperatorMethod: null,
                Operand: { Type: not null } inner and not ICollectionExpressionOperation
            }
            ? inner
            : operand;

    /// <summary>Takes apart the query that a property or a method of the model returns; null if it is anything else.</summary>
    Sequence? InlineQuery(IOperation use, ITypeSymbol element)
    {
        if (
            use is not (IInvocationOperation or IPropertyReferenceOperation)
            || Operations.CodeOf(Operations.MemberOf(use)!) is not { } method
        )
            return null;

        bool isOnModel = method.IsStatic || use.ChildOperations.FirstOrDefault().IsThis() && Bindings.ThisIsModel;
        bool isPlain =
            method is
            { MethodKind: MethodKind.Ordinary or MethodKind.PropertyGet, IsVirtual: false, IsOverride: false };
        bool isOpen = Bindings
            .Frame.AndCallers()
            .Any(open => open.Method.OriginalDefinition.Same(method.OriginalDefinition));
        if (
            !isOnModel
            || !isPlain
            || isOpen
            || !method.ContainingType.Same(Source.Model)
            || method.Parameters.Any(parameter => parameter.RefKind != RefKind.None)
        )
            return null;
        if (
            Source.BodyOf(method)
                is not {
                    Block:
                    {
                        Locals: [],
                        Operations: [IReturnOperation { Kind: OperationKind.Return, ReturnedValue: { } query }]
                    }
                } body
            || !IsQuery(query)
        )
            return null;

        ITypeSymbol wanted = Types.Resolve(element);
        LValue? receiver = method.IsStatic ? null : Bindings.Frame.This;
        LValue[] arguments = Pass.Calls.LowerArguments(Operations.ArgumentsOf(use));
        return (Sequence)
            Pass.Inliner.InFrame(method, body, receiver, arguments, use, () =>
                Bindings.Frame.Result!.Write(LowerSequence(query, wanted), query)
            )!;
    }

    IInvocationOperation? LazyCallIn(IOperation items) =>
        ((items as ITranslatedQueryOperation)?.Operation ?? items) is IInvocationOperation call
        && Find(call) is { IsLazy: true }
        && CanTakeApart(call)
            ? call
            : null;

    /// <summary>Whether a query, even of data alone, can be lowered by its rule without meeting one of the rule's limits.</summary>
    bool CanTakeApart(IInvocationOperation call)
    {
        IOperation[] operands = Operations.OperandsOf(call);
        if (
            call.TargetMethod.Name == "Zip"
            && operands.Count(operand =>
                KindOfArgument(operand) == 's' && !SequenceSources.IsIndexed(AsWritten(operand).Type)
            ) > 1
        )
            return false;

        bool hasOnlyKnownFunctions = operands.Where(operand => KindOfArgument(operand) == 'f').All(IsPlainFunction);
        return hasOnlyKnownFunctions
            && call.Descendants()
                .OfType<IDelegateCreationOperation>()
                .All(function => Context.Stores.OfDelegate(function).Length == 0);

        static char KindOfArgument(IOperation operand) => KindOf(((IArgumentOperation)operand.Parent!).Parameter!);
    }

    Value LowerCall(Operator known, IInvocationOperation call)
    {
        // If the operands turn out to be data, the call is passed through, and any passive code may use its result.
        Dictionary<IOperation, Value> lowered = [];
        bool mayBeData = Pass.Origins.WriterOf(call) is null && call.Arguments.All(IsPassiveIfFunction);
        foreach (IOperation operand in mayBeData ? call.Arguments.Select(argument => AsWritten(argument.Value)) : [])
        {
            if (Pass.Activity.IsPassive(operand))
                continue;
            lowered[operand] = Lower(operand);
            if (lowered[operand].Passive is null)
                return Apply(known, call, lowered);
        }
        return mayBeData ? Pass.Expressions.PassThrough(call, lowered)! : Apply(known, call, lowered);

        bool IsPassiveIfFunction(IArgumentOperation argument) =>
            KindOf(argument.Parameter!) != 'f' || Pass.Activity.IsPassive(argument.Value);
    }

    Value Apply(Operator known, IInvocationOperation call, Dictionary<IOperation, Value> lowered)
    {
        using LoweringContext.Nesting nesting = Context.Enter(call);
        var operands = new Value[call.Arguments.Length];
        foreach (IArgumentOperation argument in call.Arguments)
            operands[argument.Parameter!.Ordinal] = LowerOperand(argument.Value, argument.Parameter);
        return known.Rule(Pass, new QueryCall(call, operands, Types.Resolve(call.Type!)));

        Value LowerOperand(IOperation operand, IParameterSymbol parameter)
        {
            IOperation written = AsWritten(operand);
            lowered.TryGetValue(written, out Value? value);
            switch (KindOf(parameter))
            {
                case 'f':
                    return Pass.Closures.LowerFunction(operand, call);
                case 's':
                    ITypeSymbol element = Types.Resolve(
                        parameter.Type.ElementType()
                            ?? ((INamedTypeSymbol)parameter.Type).TypeArguments.FirstOrDefault()
                            ?? call.TargetMethod.TypeArguments[0]
                    );
                    return value is null
                        ? LowerSequence(operand, element)
                        : Pass.Sequences.Of(value, Types.Resolve(written.Type!), element, written);
                default:
                    return value is null ? Lower(operand) : Pass.Operators.Convert(value, parameter.Type, operand);
            }
        }
    }

    /// <param name="Name">The method of Enumerable.</param>
    /// <param name="Signatures">The overloads that the rule covers.</param>
    /// <param name="Rule">Lowers a call.</param>
    /// <param name="IsLazy">Whether it gives a sequence that needs no copy of the elements.</param>
    sealed record Operator(
        string Name,
        string[] Signatures,
        Func<MethodPass, QueryCall, Value> Rule,
        bool IsLazy = false
    );
}
