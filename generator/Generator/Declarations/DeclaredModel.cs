using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>One attribute on one method.</summary>
internal sealed record DeclaredMethod(IMethodSymbol Symbol, AttributeUse Attribute, MethodShape Shape);

/// <summary>What a class's attributes and signatures say, before any body is read.</summary>
internal sealed record DeclaredModel(INamedTypeSymbol Type, Count Size, double Lower, double Upper)
{
    /// <summary>The goals and constraints, in order of declaration.</summary>
    public List<DeclaredMethod> Methods { get; } = [];

    public List<DeclaredMethod> Aggregates { get; } = [];

    public List<ISymbol> Parameters { get; } = [];

    public IMethodSymbol? Bounds { get; set; }

    /// <summary>The methods that are differentiated.</summary>
    public IMethodSymbol[] EntryPoints => [.. Methods.Concat(Aggregates).Select(method => method.Symbol)];
}
