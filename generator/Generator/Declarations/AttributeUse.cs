using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Declarations;

/// <summary>One of our attributes, where the user wrote it.</summary>
internal sealed class AttributeUse(AttributeData data)
{
    const string Suffix = "Attribute";

    /// <summary>Such as "Player".</summary>
    public string Name => data.AttributeClass!.Name.Substring(0, data.AttributeClass.Name.Length - Suffix.Length);

    public Location Location => Syntax?.GetLocation() ?? Location.None;

    /// <exception cref="BrokenCodeException">The attribute does not compile.</exception>
    public IReadOnlyList<TypedConstant> Arguments
    {
        get
        {
            bool broken =
                data.AttributeConstructor is null
                || Syntax is { ContainsDiagnostics: true }
                || data.ConstructorArguments.Concat(data.NamedArguments.Select(named => named.Value)).Any(IsBroken);
            return broken ? throw new BrokenCodeException() : data.ConstructorArguments;

            static bool IsBroken(TypedConstant value) =>
                value.Kind == TypedConstantKind.Error
                || value is { Kind: TypedConstantKind.Array, IsNull: false } && value.Values.Any(IsBroken);
        }
    }

    AttributeSyntax? Syntax => data.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax;

    public static IEnumerable<AttributeUse> On(ISymbol symbol) =>
        symbol
            .GetAttributes()
            .Where(data =>
                data.AttributeClass
                    is { ContainingNamespace: { Name: "QepGen", ContainingNamespace.IsGlobalNamespace: true } } type
                && type.Name.EndsWith(Suffix, StringComparison.Ordinal)
            )
            .Select(data => new AttributeUse(data));

    public static AttributeUse? On(ISymbol symbol, string name) =>
        On(symbol).FirstOrDefault(attribute => attribute.Name == name);

    public object? Named(string name) => data.NamedArguments.FirstOrDefault(named => named.Key == name).Value.Value;

    public bool Flag(string name) => Named(name) is true;

    public Location LocationOf(string name) =>
        Written.FirstOrDefault(argument => argument.NameEquals?.Name.Identifier.ValueText == name)?.GetLocation()
        ?? Location;

    public Location LocationOf(int position) =>
        Written.Where(argument => argument.NameEquals is null).ElementAtOrDefault(position)?.GetLocation() ?? Location;

    IEnumerable<AttributeArgumentSyntax> Written => Syntax?.ArgumentList?.Arguments ?? [];
}
