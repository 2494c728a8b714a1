using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Decides which of the user's temporary arrays live in scratch memory. An array stays passive data until an active value
/// is written to it. Then it is traced back to where it was made, one step in each pass.
/// </summary>
internal sealed class ArrayOrigins(SourceIndex source, DataFlowFacts facts, Bindings bindings, NameResolver names)
{
    /// <summary>The passive objects that a call or a creation gave.</summary>
    readonly HashSet<Expr> newObjects = [];

    public void NoteNewObject(Expr data) => newObjects.Add(data);

    /// <summary>What writes an active value to the array that the operation makes; null if the array is data.</summary>
    public IOperation? WriterOf(IOperation origin) => facts.WriterOf(bindings.KeyOf(origin.Syntax));

    /// <summary>Takes one step back towards the array's origin.</summary>
    /// <returns>The exception to throw: a restart, or an error if the array was not made in this call.</returns>
    public Exception MoveToScratch(IOperation array, IOperation writer) =>
        Trace(array, writer) ? new RestartException() : LoweringErrors.Escapes(writer);

    /// <summary>
    /// Data that meets a view is copied. A new array that another local holds too must become a view instead, or one local
    /// would miss the other's writes.
    /// </summary>
    public void PreserveAliases(Local owner, Value? value, AbstractType type, IOperation at)
    {
        if (type is not ViewType view || value?.Passive is not { } data)
            return;

        string element = view.Element.FullName();
        HashSet<Expr> origins = [.. Graph.Reach([data], part => !part.Type.IsPrimitive).Where(newObjects.Contains)];
        bool hasLearnt = false;
        foreach (Local other in bindings.InOrder())
        {
            bool holdsOrigin = other != owner && bindings[other]?.Passive is { } held && origins.Contains(held);
            if (holdsOrigin && other.Type.ElementType()?.FullName() == element)
                hasLearnt |= facts.NoteScratch(other.Key, at);
        }
        if (hasLearnt)
            throw new RestartException();
    }

    /// <summary>Returns whether the step has led to a new fact.</summary>
    bool Trace(IOperation array, IOperation writer)
    {
        array = array.WithoutConversions();
        switch (array)
        {
            case ILocalReferenceOperation or IParameterReferenceOperation:
                return names.Resolve(array)?.Local is { } local && facts.NoteScratch(local.Key, writer);
            case IConditionalOperation choice:
                return Trace(choice.WhenTrue, writer) | Trace(choice.WhenFalse!, writer);
            case IImplicitIndexerReferenceOperation slice when slice.Type.IsSpan():
                return Trace(slice.Instance, writer);
            case IInvocationOperation call when call.Type.IsSpan() && source.DeclarationOf(call.TargetMethod) is null:
                return Operations.ReceiverOf(call) is { } receiver && Trace(receiver, writer);
            case IObjectCreationOperation { Arguments: [var whole, ..] } span when span.Type.IsSpan():
                return Trace(whole.Value, writer);
            case IArrayElementReferenceOperation row when !row.Indices[0].Type.IsSystem("Range"):
                return Trace(row.ArrayReference, writer);
            default:
                return MakesArray(array) && facts.NoteScratch(bindings.KeyOf(array.Syntax), writer);
        }
    }

    // A range of an array is a copy, and so a new array.
    static bool MakesArray(IOperation operation) =>
        operation
            is IArrayCreationOperation
                or ICollectionExpressionOperation
                or IInvocationOperation
                or IArrayElementReferenceOperation
        || operation is IObjectCreationOperation && operation.Type.IsGenericCollection("List")
        || operation.IsStackAlloc();
}
