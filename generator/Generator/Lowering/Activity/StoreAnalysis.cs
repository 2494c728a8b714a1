using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>A write to memory that outlives the method in which it is made.</summary>
/// <param name="Root">
/// Where the chain of members and elements starts: a field of the model or a static one, a parameter, or a type, which
/// stands for its <c>this</c>. It is null if that is not known.
/// </param>
/// <param name="Member">The last member in the chain; null if there is none.</param>
/// <param name="IsIndirect">Whether the chain follows a reference, so that a copy of the root leads to the same memory.</param>
/// <param name="Target">The operation that names what is written.</param>
internal sealed record Store(ISymbol? Root, ISymbol? Member, bool IsIndirect, IOperation Target);

/// <summary>Finds what a call may write to, through any chain of calls in this compilation.</summary>
internal sealed class StoreAnalysis(SourceIndex source, IReadOnlyList<IMethodSymbol> entryPoints)
{
    readonly Dictionary<IMethodSymbol, Store[]> known = new(SymbolEqualityComparer.Default);
    readonly Dictionary<IOperation, Store[]> knownDelegates = [];

    /// <summary>The methods whose results are being traced, which a recursive call must not enter again.</summary>
    readonly HashSet<IOperation> openResults = [];

    IDelegateCreationOperation[]? delegates;

    /// <summary>Whether the code that the operation runs writes to anything but its own locals and new objects.</summary>
    public bool CalleeStores(IOperation call) =>
        LibraryEffects.TargetOf(call, source) is not null || OfCallees(call).Any();

    /// <summary>Whether the store changes the model's own data, or static data.</summary>
    public bool IsToModel(Store store) =>
        store.Root is IFieldSymbol or IPropertySymbol || IsCapturedByModel(store.Root);

    public Store[] Of(IMethodSymbol method)
    {
        method = method.OriginalDefinition;
        if (known.TryGetValue(method, out Store[]? stores))
            return stores;

        // A recursive call finds nothing that the first one does not.
        known[method] = [];
        stores = source.OperationsOf(method).FirstOrDefault() is { } code ? Within(code) : [];
        known[method] = stores;
        return stores;
    }

    /// <summary>The stores of the code that the operation runs, in the caller's terms.</summary>
    /// <param name="call">A call, a creation, an operator or the use of a property.</param>
    /// <param name="scope">The function that holds the call, whose own locals and new objects do not count.</param>
    public IEnumerable<Store> OfCall(IOperation call, IOperation? scope = null)
    {
        if (LibraryEffects.TargetOf(call, source) is { } target)
            return Trace(target, new Store(null, null, IsIndirect: true, target), scope);
        return OfCallees(call).SelectMany(store => InCaller(store, call, scope));
    }

    IEnumerable<Store> OfCallees(IOperation call)
    {
        IMethodSymbol? callee = Operations.MemberOf(call) switch
        {
            IPropertySymbol property => Body.IsWritten(call) ? property.SetMethod : property.GetMethod,
            IMethodSymbol method when call is not IMethodReferenceOperation => method,
            _ => null,
        };
        if (callee is null)
            return [];
        if (callee.MethodKind == MethodKind.DelegateInvoke)
            return DelegatesOf(callee.ContainingType).SelectMany(OfDelegate);
        return source
            .OverridesOf(callee)
            .Select(Operations.CodeOf)
            .OfType<IMethodSymbol>()
            .Prepend(callee)
            .SelectMany(Of);
    }

    Store[] Within(IOperation scope)
    {
        var stores = new HashSet<Store>();
        foreach (IOperation operation in scope.Descendants())
        {
            // To fill a field with '??=' changes nothing that a reader through the same code could see.
            bool isLazyInitialization = operation.Parent is ICoalesceAssignmentOperation;
            bool isWrite = operation.IsStore() || Body.VariableOf(operation) is not null && Body.IsWritten(operation);
            if (isWrite && !isLazyInitialization)
                stores.UnionWith(Trace(operation, new Store(null, null, IsIndirect: false, operation), scope));
            stores.UnionWith(OfCall(operation, scope));
        }
        return [.. stores];
    }

    Store[] InCaller(Store store, IOperation call, IOperation? scope)
    {
        if (store.Root is null || IsToModel(store))
            return [store];

        IOperation? operand = store.Root is IParameterSymbol parameter
            ? Operations
                .ArgumentsOf(call)
                .FirstOrDefault(argument => argument.Parameter?.Ordinal == parameter.Ordinal)
                ?.Value
            : (call as IInvocationOperation)?.Instance ?? (call as IMemberReferenceOperation)?.Instance;
        if (operand is not null)
            return !store.IsIndirect && StructCopies.IsCopiedForCall(operand) ? [] : Trace(operand, store, scope);
        return call is IObjectCreationOperation ? [] : [store with { Root = null }];
    }

    /// <summary>Follows a chain back to its root. It gives nothing if the memory is the scope's own.</summary>
    Store[] Trace(IOperation place, Store store, IOperation? scope)
    {
        place = place.WithoutConversions();
        if (place.IsCreation())
            return [];
        if (Body.VariableOf(place) is { } variable)
            return TraceVariable(place, variable, store, scope);
        if (place is IConditionalOperation { WhenFalse: { } otherwise } choice)
            return [.. Trace(choice.WhenTrue, store, scope), .. Trace(otherwise, store, scope)];
        if (store.IsIndirect && TraceResults(place, store) is { } results)
            return [.. results.SelectMany(result => InCaller(result, place, scope))];
        if (place is IInstanceReferenceOperation)
            return place.IsThis() ? [store with { Root = place.Type }] : [];

        if (
            place is IMemberReferenceOperation
            {
                Member: var member and not IPropertySymbol { IsIndexer: true }
            } reference
        )
        {
            member = member.OriginalDefinition;
            store = store with { Member = store.Member ?? member };
            bool isOfModel =
                reference.Instance is null || reference.Instance.IsThis() && IsModelOrBase(member.ContainingType);
            if (isOfModel)
                return [store with { Root = member }];
        }

        if (Operations.OwnerOf(place) is not { } owner)
            return [store with { Root = null }];

        bool followsReference = owner.Type is not { IsValueType: true } || owner.Type.IsSpan();
        return Trace(owner, store with { IsIndirect = store.IsIndirect || followsReference }, scope);
    }

    Store[] TraceVariable(IOperation use, ISymbol variable, Store store, IOperation? scope)
    {
        if (IsCapturedByModel(variable))
            return [store with { Root = variable, Member = store.Member ?? variable }];
        if (variable.ContainingSymbol is IMethodSymbol owner && FieldLayout.IsPrimary(owner))
            return
            [
                store with
                {
                    Root = owner.ContainingType,
                    Member = store.Member ?? variable,
                    IsIndirect = store.IsIndirect || owner.ContainingType.IsReferenceType,
                },
            ];

        bool isCaptured = scope is not null && !Body.Declares(scope, variable);
        if (isCaptured)
            return [store with { Root = null }];

        bool isAlias = variable is ILocalSymbol { IsRef: true } or IParameterSymbol { RefKind: not RefKind.None };
        if (!store.IsIndirect && !isAlias)
            return [];

        // The parameter of an inner function is not one of the scope's. A local function's stores are traced from its calls.
        if (variable is IParameterSymbol { ContainingSymbol: IMethodSymbol function } && IsWithin(function, scope))
            return function.MethodKind == MethodKind.LocalFunction ? [] : [store with { Root = null }];
        if (variable is not ILocalSymbol local)
            return [store with { Root = variable }];

        // Only code that does not compile uses a local before its initializer ends.
        IOperation? origin = source.InitializerOf(local)
            ?? use.Ancestors()
                .OfType<IForEachLoopOperation>()
                .FirstOrDefault(loop => loop.Locals.Any(local.Same))
                ?.Collection;
        bool isKnown = origin is not null && origin.Syntax.Span.End <= use.Syntax.SpanStart;
        return isKnown ? Trace(origin!, store, scope) : [store with { Root = null }];
    }

    /// <summary>Follows a chain into the method or getter that gives its object. It is null if that has no code to follow.</summary>
    Store[]? TraceResults(IOperation call, Store store)
    {
        if (
            call is not (IInvocationOperation or IPropertyReferenceOperation)
            || Operations.CodeOf(Operations.MemberOf(call)!) is not { } callee
        )
            return null;
        if (
            FieldLayout.IsAutomatic(callee)
            || source.OperationsOf(callee).FirstOrDefault() is not { } code
            || !openResults.Add(code)
        )
            return null;

        IEnumerable<IOperation> results = code.Descendants()
            .OfType<IReturnOperation>()
            .Select(exit => exit.ReturnedValue)
            .OfType<IOperation>();
        Store[] stores =
        [
            .. results.SelectMany(result =>
                Trace((result as ICoalesceAssignmentOperation)?.Target ?? result, store, code)
            ),
        ];
        openResults.Remove(code);
        return stores;
    }

    bool IsWithin(IMethodSymbol function, IOperation? scope) =>
        function.MethodKind is MethodKind.LocalFunction or MethodKind.AnonymousFunction
        && source.DeclarationOf(function) != scope?.Syntax;

    /// <summary>The stores of a call of the delegate, those to the locals that it captures among them.</summary>
    public Store[] OfDelegate(IDelegateCreationOperation creation)
    {
        if (knownDelegates.TryGetValue(creation, out Store[]? stores))
            return stores;

        knownDelegates[creation] = [];
        Store[] found = creation.Target switch
        {
            IMethodReferenceOperation group when LibraryEffects.ChangesReceiver(group.Method, source) =>
            [
                new Store(null, null, IsIndirect: true, group),
            ],
            IMethodReferenceOperation group => Of(group.Method),
            var lambda => Within(lambda),
        };

        // The object that a delegate is bound to is not an operand of its call.
        stores = [.. found.Select(store => store.Root is ITypeSymbol ? store with { Root = null } : store)];
        knownDelegates[creation] = stores;
        return stores;
    }

    /// <summary>The delegates of a type that the model's class, or code that its methods reach, creates.</summary>
    IEnumerable<IDelegateCreationOperation> DelegatesOf(ITypeSymbol type)
    {
        delegates ??=
        [
            .. source
                .Reachable(entryPoints)
                .Concat(source.Model.InstanceConstructors)
                .SelectMany(source.OperationsOf)
                .Concat(
                    source.Model.GetMembers().SelectMany(member => source.InitializerOf(member).DescendantsAndSelf())
                )
                .OfType<IDelegateCreationOperation>(),
        ];
        return delegates.Where(creation => type.OriginalDefinition.Same(creation.Type?.OriginalDefinition));
    }

    bool IsCapturedByModel(ISymbol? variable) =>
        variable is IParameterSymbol { ContainingSymbol: IMethodSymbol owner }
        && FieldLayout.IsPrimary(owner)
        && IsModelOrBase(owner.ContainingType);

    bool IsModelOrBase(INamedTypeSymbol type) =>
        source.Model.AndBases().Any(owner => owner.OriginalDefinition.Same(type.OriginalDefinition));
}
