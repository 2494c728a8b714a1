using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Notes the effects of passive code, and says where they are allowed. A branch on the point is if-converted: both sides
/// always run, so neither may have an effect that outlives it.
/// </summary>
internal sealed class EffectRules(
    LoweringContext context,
    DataFlowFacts facts,
    IrBuilder ir,
    Bindings bindings,
    ArrayOrigins origins
)
{
    readonly SourceIndex source = context.Source;

    /// <summary>Whether the operation may give an object that later code can change.</summary>
    public static bool MayReturnNewObject(IOperation operation) =>
        operation switch
        {
            IInvocationOperation call => IsObject(call.Type)
                || call.Arguments.Any(argument =>
                    argument.Parameter is { RefKind: not RefKind.None } result && IsObject(result.Type)
                ),
            IPropertyReferenceOperation { Property: { IsIndexer: false } property } => IsObject(property.Type)
                && !FieldLayout.IsStored(property, writing: false),
            _ => false,
        };

    /// <summary>Adds one operation's effects to the summary. Returns the obstacle, if it cannot stay passive.</summary>
    public Func<DiagnosticException>? Check(PassiveSummary summary, IOperation operation)
    {
        bool creates = operation.IsCreation();
        bool isCall = operation is IInvocationOperation || IsChangingGetter(operation);
        summary.Calls |= creates || isCall;
        summary.Searches |= IsSearch(operation);
        summary.MakesObjects |= creates || MayReturnNewObject(operation);

        bool mayBeArray = creates || operation is IInvocationOperation or IArrayElementReferenceOperation;
        if (mayBeArray && origins.WriterOf(operation) is { } writer)
            return () => LoweringErrors.Escapes(writer);

        bool changesModel = context.State.IsChangedBy(operation);
        summary.HasEffects |=
            changesModel || operation.IsStore() || operation.IsCallStatement() || operation is IThrowOperation;
        if (ir.IsPredicated && (changesModel || HasEffectOutsideBranch(summary, operation)))
            return () => LoweringErrors.PredicatedEffect(operation);
        return null;
    }

    /// <summary>Whether the storage that the operation names may change, also by a getter of the struct that it holds.</summary>
    public bool IsWritten(IOperation place)
    {
        if (Body.IsWritten(place))
            return true;
        if (
            place.Parent is not IMemberReferenceOperation member
            || member.Instance != place
            || place.Type is not { IsValueType: true }
        )
            return false;
        return member is IFieldReferenceOperation
            ? IsWritten(member)
            : StructCopies.IsChangedInPlace(place) && IsChangingGetter(member);
    }

    /// <summary>Whether the operation reads a property whose getter changes something, as one that counts does.</summary>
    public bool IsChangingGetter(IOperation operation) =>
        operation is IPropertyReferenceOperation && context.Stores.CalleeStores(operation);

    /// <summary>Whether passive code may change the object that this local holds.</summary>
    public bool MayChange(ISymbol? variable, PassiveSummary? summary = null)
    {
        if (!ir.IsPredicated)
            return true;
        if (variable is not ILocalSymbol local)
            return false;
        if (summary is not null && summary.Declares(local))
            return true;

        // The object must have been made on this side of the branch. A local that names an older one does not count.
        return bindings.Lookup(local)?.Local?.Predicate == ir.Predicate
            && source.InitializerOf(local)?.WithoutConversions().IsCreation() == true;
    }

    bool HasEffectOutsideBranch(PassiveSummary summary, IOperation operation)
    {
        if (operation is IThrowOperation)
            return true;
        if (operation.IsStore() && !MayChange(Operations.RootOf(operation), summary))
            return true;
        if (operation is not (IInvocationOperation or IPropertyReferenceOperation))
            return false;

        // A call whose result is dropped is made for its effect, as list.Add(1) is. Any other counts only if it is seen
        // to change an object that this method may have made, as queue.Dequeue() does.
        bool changesObjects =
            operation.IsCallStatement() || facts.MakesObjects && context.Stores.CalleeStores(operation);
        return changesObjects && operation.Descendants().Any(IsOuterObject);

        bool IsOuterObject(IOperation part) =>
            Body.VariableOf(part) is { } holder
            && (part.Type!.IsReferenceType || part.Type.IsSystem("Span"))
            && !MayChange(holder, summary);
    }

    bool IsSearch(IOperation operation) =>
        operation is IPropertyReferenceOperation { Property: { IsIndexer: true } indexer }
        && (
            !indexer.Parameters[0].Type.IsInt()
            || indexer.ContainingType.Name.Contains("Dictionary")
            || source.DeclarationOf(indexer) is not null
        );

    static bool IsObject(ITypeSymbol? type) =>
        type is { IsUnmanagedType: false, SpecialType: not (SpecialType.System_String or SpecialType.System_Void) };
}
