using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>Which code a call runs, if any.</summary>
internal static class CallTargets
{
    /// <summary>The method with the type arguments of the current call put in.</summary>
    public static IMethodSymbol WithTypeArguments(IMethodSymbol method, TypeNames types)
    {
        IMethodSymbol member = MemberOf(types.Resolve(method.ContainingType), method);
        return method.IsGenericMethod ? member.Construct([.. method.TypeArguments.Select(types.Resolve)]) : member;
    }

    /// <summary>What a virtual, abstract or interface method is for an object of exactly this type.</summary>
    public static IMethodSymbol? ImplementationIn(INamedTypeSymbol type, IMethodSymbol method)
    {
        if (AncestorFor(type, method.ContainingType) is not { } ancestor)
            return null;

        IMethodSymbol? inherited = MemberOf(ancestor, method);
        if (ancestor.TypeKind == TypeKind.Interface)
            inherited = type.FindImplementationForInterfaceMember(inherited) as IMethodSymbol;
        if (inherited is null)
            return null;

        return type.AndBases()
            .SelectMany(owner => owner.GetMembers(inherited.Name))
            .OfType<IMethodSymbol>()
            .FirstOrDefault(member => member.Same(inherited) || Overrides(member, FirstDeclaration(inherited)))
            ?? inherited;
    }

    /// <summary>Whether a type parameter occurs in the type.</summary>
    public static bool IsOpen(ITypeSymbol type) =>
        type switch
        {
            IArrayTypeSymbol array => IsOpen(array.ElementType),
            INamedTypeSymbol named => named.IsUnboundGenericType
                || named.AndEnclosing().Any(part => part.TypeArguments.Any(IsOpen)),
            _ => type is ITypeParameterSymbol,
        };

    /// <summary>Whether the compiler drops the call, since the method is [Conditional] on symbols that are not defined.</summary>
    public static bool IsOmitted(IInvocationOperation call)
    {
        if (!call.TargetMethod.IsConditional)
            return false;

        IEnumerable<string?> symbols = call
            .TargetMethod.GetAttributes()
            .Where(attribute => attribute.AttributeClass?.Name == "ConditionalAttribute")
            .Select(attribute => attribute.ConstructorArguments.FirstOrDefault().Value as string);
        return !symbols.Any(symbol => IsDefined(symbol, call.Syntax.SyntaxTree));
    }

    /// <summary>The base class or interface that the wanted one stands for. Where that is open, only one may fit.</summary>
    static INamedTypeSymbol? AncestorFor(INamedTypeSymbol type, INamedTypeSymbol wanted)
    {
        INamedTypeSymbol[] candidates =
        [
            .. type.AndBases()
                .Concat(type.AllInterfaces)
                .Where(ancestor => ancestor.OriginalDefinition.Same(wanted.OriginalDefinition)),
        ];
        bool mayDiffer = IsOpen(wanted) || wanted.TypeParameters.Any(generic => generic.Variance != VarianceKind.None);
        return candidates.FirstOrDefault(wanted.Same) ?? (mayDiffer && candidates is [var only] ? only : null);
    }

    static IMethodSymbol MemberOf(ITypeSymbol construction, IMethodSymbol method) =>
        construction
            .GetMembers(method.Name)
            .OfType<IMethodSymbol>()
            .First(member => member.OriginalDefinition.Same(method.OriginalDefinition));

    static IMethodSymbol FirstDeclaration(IMethodSymbol method) =>
        method.OverriddenMethod is { } above ? FirstDeclaration(above) : method;

    static bool Overrides(IMethodSymbol member, IMethodSymbol original) =>
        member.OverriddenMethod is { } above
        && (above.OriginalDefinition.Same(original.OriginalDefinition) || Overrides(above, original));

    /// <summary>The project defines a symbol, or #define and #undef do, which can stand only before a file's first token.</summary>
    static bool IsDefined(string? symbol, SyntaxTree file)
    {
        bool isDefined = file.Options.PreprocessorSymbolNames.Contains(symbol);
        foreach (SyntaxTrivia trivia in file.GetRoot().GetLeadingTrivia())
        {
            isDefined = trivia.GetStructure() switch
            {
                DefineDirectiveTriviaSyntax { IsActive: true } define when define.Name.ValueText == symbol => true,
                UndefDirectiveTriviaSyntax { IsActive: true } undefine when undefine.Name.ValueText == symbol => false,
                _ => isDefined,
            };
        }
        return isDefined;
    }
}
