using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>What the methods of the base library are known to change.</summary>
internal static class LibraryEffects
{
    /// <summary>The beginnings of the names of those methods of a collection that leave it as it is.</summary>
    static readonly string[] Queries =
    [
        "As",
        "BinarySearch",
        "Compare",
        "Contains",
        "Convert",
        "CopyTo",
        "Equals",
        "Exists",
        "Find",
        "Get",
        "IndexOf",
        "Is",
        "LastIndexOf",
        "Overlaps",
        "Peek",
        "SetEquals",
        "Slice",
        "To",
        "TrueForAll",
        "TryGet",
        "TryPeek",
    ];

    static readonly string[] StatefulNamespaces =
    [
        "System.Collections",
        "System.Collections.Generic",
        "System.Collections.Concurrent",
        "System.IO",
    ];

    /// <summary>The operand that the operation changes, if it calls the library.</summary>
    public static IOperation? TargetOf(IOperation operation, SourceIndex source)
    {
        if (operation is not IInvocationOperation { TargetMethod: var method } call)
            return null;
        if (ChangesReceiver(method, source))
            return call.Instance;
        if (source.DeclarationOf(method) is not null)
            return null;

        INamedTypeSymbol owner = method.ContainingType;
        bool isOnArrays = owner.IsSpan() || owner.IsSystem("Array") || owner.IsSystem("MemoryExtensions");
        IOperation[] operands = Operations.OperandsOf(call);
        return method.Name switch
        {
            "CopyTo" or "TryCopyTo" => operands
                .Skip(1)
                .FirstOrDefault(operand => operand.WithoutConversions().Type.ElementType() is not null),
            "Copy" when isOnArrays => operands[operands.Length == 3 ? 1 : 2],
            "Fill" or "Clear" or "Sort" or "Reverse" or "SetValue" when isOnArrays => operands[0],
            _ => null,
        };
    }

    /// <summary>Whether it is a library's method that changes its object, as Dequeue and NextDouble do.</summary>
    public static bool ChangesReceiver(IMethodSymbol method, SourceIndex source)
    {
        if (
            method is not { IsStatic: false, MethodKind: MethodKind.Ordinary }
            || source.DeclarationOf(method) is not null
        )
            return false;

        INamedTypeSymbol owner = method.ContainingType;
        bool hasState =
            owner.IsSystem("Random") || StatefulNamespaces.Contains(owner.ContainingNamespace.ToDisplayString());
        return hasState && !Queries.Any(query => method.Name.StartsWith(query, StringComparison.Ordinal));
    }
}
