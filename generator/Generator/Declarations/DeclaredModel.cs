using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>One attribute on one method.</summary>
internal sealed record DeclaredMethod(IMethodSymbol Symbol, AttributeUse Attribute, MethodShape Shape);

/// <summary>What a class's attributes and signatures say, before any body is read.</summary>
internal sealed record DeclaredModel(INamedTypeSymbol Type, Count Size, double Lower, double Upper, SetupCode Setup)
{
    /// <summary>Null if the point is a flat span.</summary>
    public Twin? Point { get; init; }

    /// <summary>The lowest of the bounds that attributes give to any variable.</summary>
    public double Lowest { get; init; } = Lower;

    /// <summary>The highest of them.</summary>
    public double Highest { get; init; } = Upper;

    /// <summary>The goals and constraints, in order of declaration; then the conditions, in that of their variables.</summary>
    public List<DeclaredMethod> Methods { get; } = [];

    public List<DeclaredMethod> Aggregates { get; } = [];

    public List<ISymbol> Parameters { get; } = [];

    /// <summary>For each parameter; null for a double or a double[].</summary>
    public List<Twin?> ParameterTwins { get; } = [];

    public IMethodSymbol? Bounds { get; set; }

    /// <summary>Code for the bounds method, if it takes spans. One that takes the user's type is part of the <see cref="Setup"/>.</summary>
    public string? FlatBounds { get; set; }

    /// <summary>The methods that are differentiated.</summary>
    public IMethodSymbol[] EntryPoints => [.. Methods.Concat(Aggregates).Select(method => method.Symbol)];
}
