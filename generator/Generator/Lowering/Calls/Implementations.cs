using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>The code that a virtual call runs for objects of some types.</summary>
internal sealed record Implementation(IMethodSymbol Method, INamedTypeSymbol[] Types);

/// <summary>Finds the types of the project that a value may have at run time, and what a virtual call runs for each.</summary>
internal sealed class Implementations(SourceIndex source)
{
    INamedTypeSymbol[] Declared => field ??= [.. TypesIn(source.Compilation.Assembly.GlobalNamespace)];

    /// <param name="method">A virtual, abstract or interface method, with the type arguments of its type put in.</param>
    /// <param name="bound">What is known of the receiver's type.</param>
    public List<Implementation> Of(IMethodSymbol method, ITypeSymbol bound)
    {
        IEnumerable<INamedTypeSymbol> types = Declared
            .Where(type => type is { IsAbstract: false, IsStatic: false, TypeKind: TypeKind.Class or TypeKind.Struct })
            .Where(type => Inherits(type, method.ContainingType) && (!type.IsRefLikeType || method.IsStatic))
            .SelectMany(Constructions)
            .Where(type => source.CanReach(type) && Fits(type, bound));
        return
        [
            .. types
                .Select(type => (Type: type, Method: CallTargets.ImplementationIn(type, method)))
                .Where(found => found.Method is not null)
                .GroupBy(found => found.Method!, found => found.Type, SymbolEqualityComparer.Default)
                .Select(group => new Implementation((IMethodSymbol)group.Key!, [.. group])),
        ];
    }

    /// <summary>Whether no type, here or in another assembly, derives from it.</summary>
    public bool HasNoSubtypes(ITypeSymbol type)
    {
        if (type.IsSealed || type.IsValueType)
            return true;

        bool isExported = (type as INamedTypeSymbol)
            .AndEnclosing()
            .All(part => part.DeclaredAccessibility is not (Accessibility.Internal or Accessibility.Private));
        return !isExported
            && !Declared.Any(other => other.BaseType?.OriginalDefinition.Same(type.OriginalDefinition) == true);
    }

    static bool Inherits(INamedTypeSymbol type, INamedTypeSymbol ancestor) =>
        type.AndBases().Concat(type.AllInterfaces).Any(own => own.OriginalDefinition.Same(ancestor.OriginalDefinition));

    static bool Fits(INamedTypeSymbol type, ITypeSymbol bound) =>
        bound switch
        {
            ITypeParameterSymbol generic => (!generic.HasValueTypeConstraint || type.IsValueType)
                && generic.ConstraintTypes.OfType<INamedTypeSymbol>().All(constraint => Inherits(type, constraint)),
            INamedTypeSymbol named => Inherits(type, named),
            _ => false,
        };

    /// <summary>A generic type stands for those constructions of it that the project spells out.</summary>
    IEnumerable<INamedTypeSymbol> Constructions(INamedTypeSymbol type)
    {
        if (!type.IsGenericType || type.Same(source.Model))
            return [type];

        return source
            .Compilation.SyntaxTrees.SelectMany(file => file.GetRoot(source.Cancellation).DescendantNodes())
            .OfType<SimpleNameSyntax>()
            .Where(name => name.Identifier.ValueText == type.Name)
            .Select(name => source.SemanticsOf(name.SyntaxTree).GetSymbolInfo(name, source.Cancellation).Symbol)
            .OfType<INamedTypeSymbol>()
            .Where(named => named.OriginalDefinition.Same(type) && !CallTargets.IsOpen(named))
            .Distinct<INamedTypeSymbol>(SymbolEqualityComparer.Default);
    }

    static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol owner) =>
        owner
            .GetMembers()
            .OfType<INamespaceOrTypeSymbol>()
            .SelectMany(member => member is INamedTypeSymbol type ? TypesIn(type).Prepend(type) : TypesIn(member));
}
