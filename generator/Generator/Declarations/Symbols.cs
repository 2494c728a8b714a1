namespace QepGen.Generator.Declarations;

/// <summary>Questions about symbols that several stages ask.</summary>
internal static class Symbols
{
    public static bool Same(this ISymbol? a, ISymbol? b) => SymbolEqualityComparer.Default.Equals(a, b);

    public static bool IsDouble(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Double;

    public static bool IsInt(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Int32;

    public static bool IsSystem(this ITypeSymbol? type, string name) =>
        type is { ContainingNamespace: { Name: "System", ContainingNamespace.IsGlobalNamespace: true } }
        && type.Name == name;

    public static bool IsSpan(this ITypeSymbol? type) => type.IsSystem("Span") || type.IsSystem("ReadOnlySpan");

    /// <summary>The element type of an array or a span.</summary>
    public static ITypeSymbol? ElementType(this ITypeSymbol? type) =>
        type is IArrayTypeSymbol array ? array.ElementType
        : type.IsSpan() ? ((INamedTypeSymbol)type!).TypeArguments[0]
        : null;

    /// <summary>The type of a field, a property, a local or a parameter.</summary>
    public static ITypeSymbol? ValueType(this ISymbol symbol) =>
        symbol switch
        {
            IFieldSymbol field => field.Type,
            IPropertySymbol property => property.Type,
            ILocalSymbol local => local.Type,
            IParameterSymbol parameter => parameter.Type,
            _ => null,
        };

    public static bool IsOverridable(this ISymbol member) =>
        (member.IsVirtual || member.IsAbstract || member.IsOverride)
        && !member.IsSealed
        && !member.ContainingType.IsSealed;

    public static bool HasAttribute(this ISymbol symbol, string name) =>
        symbol.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == name);

    /// <summary>Roslyn shows an extension block as a nested type without a name.</summary>
    public static bool IsInExtensionBlock(this ISymbol member) =>
        member.ContainingType is { Name: "", ContainingType: not null };

    /// <summary>The name as the compiler's own messages give it.</summary>
    public static string ShortName(this ISymbol symbol) =>
        symbol.ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat);

    public static IEnumerable<INamedTypeSymbol> AndBases(this INamedTypeSymbol? type)
    {
        for (; type is not null; type = type.BaseType)
            yield return type;
    }

    public static IEnumerable<INamedTypeSymbol> AndEnclosing(this INamedTypeSymbol? type)
    {
        for (; type is not null; type = type.ContainingType)
            yield return type;
    }

    public static string FullName(this ITypeSymbol type) =>
        type.ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat);

    public static string Escaped(string name) =>
        SyntaxFacts.GetKeywordKind(name) == SyntaxKind.None ? name : "@" + name;

    /// <summary>A member of the model as generated code names it, where no local can hide it.</summary>
    public static string Access(this ISymbol member) =>
        $"{(member.IsStatic ? member.ContainingType.FullName() : "this")}.{Escaped(member.Name)}";
}
