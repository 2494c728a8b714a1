using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Where C# calls a struct's member on a hidden copy: the member is not readonly, and the struct is a value or a readonly
/// variable. What the member then changes is lost.
/// </summary>
internal static class StructCopies
{
    /// <summary>Whether the operation is the receiver of a member that works on a copy of it.</summary>
    public static bool IsCopiedForCall(IOperation receiver) =>
        MayBeChangedByCall(receiver) && !IsWritableVariable(receiver);

    /// <summary>Whether the operation is the receiver of a member that may change it where it is kept.</summary>
    public static bool IsChangedInPlace(IOperation receiver) =>
        MayBeChangedByCall(receiver) && IsWritableVariable(receiver);

    public static bool IsMutableStruct(ITypeSymbol? type) =>
        type is { TypeKind: TypeKind.Struct, IsReadOnly: false, SpecialType: SpecialType.None }
        && !type.IsSystem("Nullable")
        && !type.IsSpan();

    static bool MayBeChangedByCall(IOperation receiver)
    {
        IMethodSymbol? member = receiver.Parent switch
        {
            IInvocationOperation call when call.Instance == receiver => call.TargetMethod,
            IPropertyReferenceOperation read when read.Instance == receiver && !Body.IsWritten(read) =>
                read.Property.GetMethod,
            _ => null,
        };
        bool mayBeStruct =
            IsMutableStruct(receiver.Type) || receiver.Type is ITypeParameterSymbol { IsReferenceType: false };
        return mayBeStruct && member is { IsReadOnly: false };
    }

    static bool IsWritableVariable(IOperation operation) =>
        operation switch
        {
            ILocalReferenceOperation reference => reference.Local.RefKind != RefKind.RefReadOnly,
            IParameterReferenceOperation reference => IsWritable(reference),
            IFieldReferenceOperation reference => IsWritable(reference),
            IInstanceReferenceOperation self => !self.IsThis() || EnclosingMethod(self) is not { IsReadOnly: true },
            IPropertyReferenceOperation reference => reference.Property.RefKind == RefKind.Ref,
            IImplicitIndexerReferenceOperation element => element.IndexerSymbol
                is not IPropertySymbol { RefKind: not RefKind.Ref },
            IInvocationOperation call => call.TargetMethod.RefKind == RefKind.Ref,
            IInlineArrayAccessOperation element => IsWritableVariable(element.Instance),
            IConditionalOperation choice => choice.IsRef,
            _ => operation is IArrayElementReferenceOperation or IConditionalAccessInstanceOperation,
        };

    static bool IsWritable(IParameterReferenceOperation reference)
    {
        IParameterSymbol parameter = reference.Parameter;
        if (parameter.RefKind is RefKind.In or RefKind.RefReadOnlyParameter)
            return false;

        // A struct keeps the parameters of its primary constructor as fields.
        bool isFieldOfStruct =
            parameter.ContainingSymbol is IMethodSymbol { ContainingType.IsValueType: true } owner
            && FieldLayout.IsPrimary(owner);
        return !isFieldOfStruct || EnclosingMethod(reference) is not { IsReadOnly: true };
    }

    static bool IsWritable(IFieldReferenceOperation reference)
    {
        if (reference.Field.IsReadOnly && !IsBeingInitialized(reference))
            return false;
        if (reference.Instance is not { Type.IsValueType: true } owner)
            return true;

        // The compiler calls a member on the variable of a foreach or a using itself, but on a copy of any field of it.
        return owner
                is not ILocalReferenceOperation
                {
                    Local: { IsRef: false } and ({ IsForEach: true } or { IsUsing: true })
                }
            && IsWritableVariable(owner);
    }

    /// <summary>A readonly field is a variable in the constructors and init accessors of its own object.</summary>
    static bool IsBeingInitialized(IFieldReferenceOperation reference) =>
        reference.Instance.IsThis()
        && EnclosingMethod(reference) is { } method
        && (method.MethodKind == MethodKind.Constructor || method.IsInitOnly)
        && method.ContainingType.Same(reference.Field.ContainingType);

    static IMethodSymbol? EnclosingMethod(IOperation operation) =>
        operation.SemanticModel!.GetEnclosingSymbol(operation.Syntax.SpanStart) as IMethodSymbol;
}
