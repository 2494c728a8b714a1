using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Declarations;

/// <summary>One of our attributes, where the user wrote it.</summary>
internal sealed class AttributeUse(AttributeData data)
{
    const string Suffix = "Attribute";

    /// <summary>The name without its suffix, such as "Player".</summary>
    public string Name => data.AttributeClass!.Name.Substring(0, data.AttributeClass.Name.Length - Suffix.Length);

    public Location Location => Syntax?.GetLocation() ?? Location.None;

    /// <summary>The arguments of the constructor.</summary>
    /// <exception cref="BrokenCodeException">The attribute does not compile.</exception>
    public IReadOnlyList<TypedConstant> Arguments =>
        Compiles ? data.ConstructorArguments : throw new BrokenCodeException();

    /// <summary>The values of the constructor's arguments, with those of an array in its place.</summary>
    public object?[] ListedArguments =>
        [
            .. Arguments.SelectMany<TypedConstant, object?>(argument =>
                argument.Kind != TypedConstantKind.Array ? [argument.Value]
                : argument.IsNull ? []
                : argument.Values.Select(element => element.Kind == TypedConstantKind.Array ? null : element.Value)
            ),
        ];

    /// <summary>Whether it is written without arguments for its constructor. It need not compile.</summary>
    public bool IsBare => WrittenArguments.All(argument => argument.NameEquals is not null);

    AttributeSyntax? Syntax => data.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax;

    IEnumerable<AttributeArgumentSyntax> WrittenArguments => Syntax?.ArgumentList?.Arguments ?? [];

    bool Compiles =>
        data.AttributeConstructor is not null
        && Syntax is not { ContainsDiagnostics: true }
        && !data.ConstructorArguments.Any(IsBroken)
        && !data.NamedArguments.Any(named => IsBroken(named.Value));

    public static IEnumerable<AttributeUse> On(ISymbol symbol) =>
        symbol.GetAttributes().Where(IsOurs).Select(data => new AttributeUse(data));

    public static AttributeUse? On(ISymbol symbol, string name) =>
        On(symbol).FirstOrDefault(attribute => attribute.Name == name);

    /// <summary>The value of a named argument; null if it is not given.</summary>
    public object? Named(string name) => data.NamedArguments.FirstOrDefault(named => named.Key == name).Value.Value;

    public bool Flag(string name) => Named(name) is true;

    public Location LocationOf(string name) =>
        WrittenArguments
            .FirstOrDefault(argument => argument.NameEquals?.Name.Identifier.ValueText == name)
            ?.GetLocation()
        ?? Location;

    public Location LocationOf(int position) =>
        WrittenArguments.Where(argument => argument.NameEquals is null).ElementAtOrDefault(position)?.GetLocation()
        ?? Location;

    static bool IsOurs(AttributeData data) =>
        data.AttributeClass
            is { ContainingNamespace: { Name: "QepGen", ContainingNamespace.IsGlobalNamespace: true } } type
        && type.Name.EndsWith(Suffix, StringComparison.Ordinal);

    static bool IsBroken(TypedConstant value) =>
        value.Kind == TypedConstantKind.Error
        || value is { Kind: TypedConstantKind.Array, IsNull: false } && value.Values.Any(IsBroken);
}
