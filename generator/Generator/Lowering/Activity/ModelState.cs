using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Finds the fields through which one part of a model's code hands data to another, such as a buffer. Calls that write to
/// them must keep their order and their number. A field that only one function uses is its cache or its workspace, and one
/// that nothing reads is a tally: neither changes a result.
/// </summary>
internal sealed class ModelState(SourceIndex source, StoreAnalysis stores, IReadOnlyList<IMethodSymbol> entryPoints)
{
    readonly Dictionary<(ISymbol Member, ISymbol? Function), bool> readOutside = [];
    Store[]? storesToModel;

    Store[] StoresToModel => storesToModel ??= [.. entryPoints.SelectMany(stores.Of).Where(stores.IsToModel)];

    /// <summary>Whether the code that the operation runs writes to the model what other code reads.</summary>
    public bool IsChangedBy(IOperation call)
    {
        if (StoresToModel.Length == 0 || Operations.MemberOf(call) is not { } callee)
            return false;

        bool isLibraryCall = LibraryEffects.TargetOf(call, source) is not null;
        return stores
            .OfCall(call)
            .Where(stores.IsToModel)
            .Any(store => isLibraryCall ? IsReadOutside(store.Member!, null) : IsSharedBeyond(store, callee));
    }

    /// <summary>Whether the method reads or writes a field that code outside it uses too, and that some code writes.</summary>
    public bool IsSharedWith(IMethodSymbol method) =>
        StoresToModel.Any(store =>
            source.Reachable([method]).Any(reached => UsesOf(store.Member!, reached).Any())
            && source
                .Reachable(entryPoints.Where(entry => !entry.Same(method)), avoided: method)
                .Any(reached => UsesOf(store.Member!, reached).Any())
            && IsReadOutside(store.Member!, WriterOf(store))
        );

    /// <summary>The error for a counter that is returned and never reset, so that no two evaluations agree; or null.</summary>
    public DiagnosticException? FindRunningCounter(IMethodSymbol method)
    {
        foreach (Store store in stores.Of(method).Where(stores.IsToModel))
        {
            bool counts =
                store.Target.Parent is IIncrementOrDecrementOperation or ICompoundAssignmentOperation
                && IsUseOf(store.Member!, store.Target);
            if (!counts || WriterOf(store) is not { } writer || Operations.CodeOf(writer) is not { } code)
                continue;

            bool isReturned = UsesOf(store.Member!, code).Any(IsInResult);
            bool isReset = StoresToModel.Any(other =>
                other.Member.Same(store.Member) && other.Target.Parent is ISimpleAssignmentOperation
            );
            if (isReturned && !isReset && !IsConditional(store.Target))
                return new(
                    Errors.Escapes,
                    store.Target.Parent!.Where(),
                    $"{store.Target.Parent!.Quoted()} counts on from one evaluation to the next, so the same point would not give the same value twice. Count in a local, or in an object that is created in this call."
                );
        }
        return null;

        static bool IsInResult(IOperation use) => use.Ancestors().Any(outer => outer is IReturnOperation);
        static bool IsConditional(IOperation use) =>
            use.Ancestors().Any(outer => outer is IConditionalOperation or ILoopOperation);
    }

    bool IsSharedBeyond(Store store, ISymbol callee) =>
        IsReadOutside(store.Member!, WriterOf(store)) && IsReadOutside(store.Member!, callee.OriginalDefinition);

    /// <summary>The method or property in whose code the store is written.</summary>
    static ISymbol? WriterOf(Store store)
    {
        ISymbol? writer = store.Target.SemanticModel!.GetEnclosingSymbol(store.Target.Syntax.SpanStart);
        return (writer as IMethodSymbol)?.AssociatedSymbol ?? writer;
    }

    /// <summary>Whether the model's code reads the member other than in the function, or in what only that calls.</summary>
    bool IsReadOutside(ISymbol member, ISymbol? function)
    {
        if (readOutside.TryGetValue((member, function), out bool known))
            return known;

        bool isRead = source
            .Reachable(entryPoints, avoided: function)
            .Where(method => !method.Same(function))
            .Any(method => UsesOf(member, method).Any(IsRead));
        readOutside[(member, function)] = isRead;
        return isRead;
    }

    IEnumerable<IOperation> UsesOf(ISymbol member, IMethodSymbol method) =>
        source.OperationsOf(method).Where(operation => IsUseOf(member, operation));

    static bool IsUseOf(ISymbol member, IOperation operation) =>
        member.Same((Operations.MemberOf(operation) ?? Body.VariableOf(operation))?.OriginalDefinition);

    /// <summary>A statement that only assigns, counts or adds to the member, or to an element of it, does not read it.</summary>
    bool IsRead(IOperation use)
    {
        while (use.Parent is IArrayElementReferenceOperation element && element.ArrayReference == use)
            use = element;

        IOperation? user = use.Parent is IArgumentOperation { Parameter.RefKind: RefKind.Ref } argument
            ? argument.Parent
            : use.Parent;
        bool isTarget = Body.IsWritten(use) || user is not null && LibraryEffects.TargetOf(user, source) == use;
        return !isTarget || user?.Parent is not IExpressionStatementOperation;
    }
}
