using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>What passive code may do to objects.</summary>
internal static class Effects
{
    static readonly string[] Queries =
    [
        "Contains",
        "Get",
        "TryGetValue",
        "IndexOf",
        "LastIndexOf",
        "Find",
        "Exists",
        "Peek",
        "TryPeek",
        "BinarySearch",
        "To",
        "Is",
        "Equals",
        "Overlaps",
        "Slice",
    ];

    /// <summary>Whether it assigns something other than a variable.</summary>
    public static bool Stores(IOperation operation) =>
        operation switch
        {
            IMemberReferenceOperation
            {
                Instance: IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ImplicitReceiver }
            } => false,
            IArrayElementReferenceOperation
            or IImplicitIndexerReferenceOperation
            or IMemberReferenceOperation
            or IInvocationOperation { TargetMethod.RefKind: RefKind.Ref } => Body.IsWritten(operation),
            _ => false,
        };

    /// <summary>Whether it is a call that is made for its effect alone.</summary>
    public static bool Acts(IOperation operation) =>
        operation
            is IInvocationOperation
            {
                Parent: IExpressionStatementOperation
                    or IConditionalAccessOperation { Parent: IExpressionStatementOperation }
            };

    public static bool MayMakeObject(IOperation operation) =>
        operation switch
        {
            IInvocationOperation call => IsObject(call.Type)
                || call.Arguments.Any(argument =>
                    argument.Parameter is { RefKind: not RefKind.None } result && IsObject(result.Type)
                ),
            IPropertyReferenceOperation { Property: { IsIndexer: false } property } => IsObject(property.Type)
                && !Layout.IsStored(property, writing: false),
            _ => false,
        };

    /// <summary>Whether a method that gives a value is seen to change an object too, as Dequeue does.</summary>
    public static bool Changes(IMethodSymbol method, SourceIndex source) =>
        source
            .Mentions(method.OriginalDefinition)
            .OfType<IMethodSymbol>()
            .Prepend(method)
            .Any(reached =>
                source.DeclarationOf(reached) is null
                    ? !reached.IsStatic
                        && reached.MethodKind == MethodKind.Ordinary
                        && HasState(reached.ContainingType)
                        && !Queries.Any(query => reached.Name.StartsWith(query, StringComparison.Ordinal))
                    : reached.MethodKind != MethodKind.Constructor
                        && source.BodyOf(reached)?.Root.Descendants().Any(Stores) == true
            );

    static bool IsObject(ITypeSymbol? type) =>
        type is { IsUnmanagedType: false, SpecialType: not (SpecialType.System_String or SpecialType.System_Void) };

    static bool HasState(INamedTypeSymbol type) =>
        type.IsSystem("Random")
        || type.ContainingNamespace.ToDisplayString()
            is "System.Collections"
                or "System.Collections.Generic"
                or "System.Collections.Concurrent"
                or "System.IO";
}
