namespace QepGen.Generator.Declarations;

/// <summary>Questions about symbols that several stages ask.</summary>
internal static class Symbols
{
    public static bool Same(this ISymbol? a, ISymbol? b) => SymbolEqualityComparer.Default.Equals(a, b);

    public static bool IsDouble(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Double;

    public static bool IsInt(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Int32;

    public static bool IsBool(this ITypeSymbol? type) => type?.SpecialType == SpecialType.System_Boolean;

    public static bool IsComplexNumber(this ITypeSymbol type) => type.Name == "Complex" && type.IsIn("System.Numerics");

    public static bool IsGenericCollection(this ITypeSymbol? type, string name) =>
        type?.Name == name && type.IsIn("System.Collections.Generic");

    public static bool IsFromMetadata(this ITypeSymbol type) => !type.Locations.Any(place => place.IsInSource);

    /// <summary>Whether it is declared in the namespace System or within it, outside the user's source.</summary>
    public static bool IsOfFramework(this ITypeSymbol type) =>
        type.OriginalDefinition.IsFromMetadata()
        && type.ContainingNamespace?.ToDisplayString().Split('.')[0] == "System";

    /// <summary>The field behind an automatic property.</summary>
    public static IFieldSymbol? BackingField(this ISymbol member) =>
        member
            .ContainingType.GetMembers()
            .OfType<IFieldSymbol>()
            .FirstOrDefault(field => member.Same(field.AssociatedSymbol));

    public static IEnumerable<IParameterSymbol> PrimaryParameters(this INamedTypeSymbol type) =>
        type
            .InstanceConstructors.Where(constructor =>
                constructor.DeclaringSyntaxReferences.Any(part => part.GetSyntax() is TypeDeclarationSyntax)
            )
            .SelectMany(constructor => constructor.Parameters);

    /// <summary>By file and position, so that no numbering depends on the order in which files are compiled.</summary>
    public static IEnumerable<ISymbol> InSourceOrder(this IEnumerable<ISymbol> members) =>
        members
            .OrderBy(member => member.Locations.FirstOrDefault()?.SourceTree?.FilePath, StringComparer.Ordinal)
            .ThenBy(member => member.Locations.FirstOrDefault()?.SourceSpan.Start);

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

    static bool IsIn(this ITypeSymbol type, string space) => type.ContainingNamespace?.ToDisplayString() == space;
}
