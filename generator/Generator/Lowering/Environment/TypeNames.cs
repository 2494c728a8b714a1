using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Types as generated code spells them, with the type arguments of the current call put in.</summary>
internal readonly struct TypeNames(SourceIndex source, Frame frame)
{
    public bool HasArguments => frame.TypeArguments.Count > 0;

    /// <summary>The interface of a member, if a value of this type parameter does not offer the member under its plain name.</summary>
    public ITypeSymbol? InterfaceNeeded(ITypeSymbol? type, ISymbol member)
    {
        if (
            type is not ITypeParameterSymbol
            || member is not { IsStatic: false, ContainingType.TypeKind: TypeKind.Interface }
        )
            return null;

        bool isExplicit = Resolve(type)
            .GetMembers()
            .Any(own => own.Name.EndsWith("." + member.Name, StringComparison.Ordinal));
        return isExplicit ? member.ContainingType : null;
    }

    public ITypeSymbol Resolve(ITypeSymbol type) =>
        type switch
        {
            _ when !HasArguments => type,
            ITypeParameterSymbol parameter when frame.TypeArguments.TryGetValue(parameter, out ITypeSymbol? argument) =>
                argument,
            IArrayTypeSymbol array => source.Compilation.CreateArrayTypeSymbol(Resolve(array.ElementType), array.Rank),
            INamedTypeSymbol { IsTupleType: true } tuple => ResolveTuple(tuple),
            INamedTypeSymbol { IsGenericType: true, IsUnboundGenericType: false } generic => ResolveGeneric(generic),
            _ => type,
        };

    public string Name(ITypeSymbol type, SyntaxNode at)
    {
        type = Resolve(type);
        return source.CanReach(type)
            ? source.Aliases.FullName(type)
            : throw LoweringErrors.Inaccessible(type, at, source);
    }

    /// <summary>The type of the graph for a double, an int or a bool; null for any other.</summary>
    public ExprType? Primitive(ITypeSymbol? type) =>
        (type is null ? SpecialType.None : Resolve(type).SpecialType) switch
        {
            SpecialType.System_Double => ExprType.Real,
            SpecialType.System_Int32 => ExprType.Integer,
            SpecialType.System_Boolean => ExprType.Boolean,
            _ => null,
        };

    public bool IsPrimitive(ITypeSymbol? type) => Primitive(type) is not null;

    public bool IsReal(ITypeSymbol? type) => Primitive(type) == ExprType.Real;

    public ExprType Of(ITypeSymbol type, SyntaxNode at)
    {
        if (Primitive(type) is { } primitive)
            return primitive;
        return IsAnonymous(Resolve(type)) ? ExprType.Anonymous : new ExprType(Name(type, at), !type.IsRefLikeType);
    }

    static bool IsAnonymous(ITypeSymbol type) =>
        type switch
        {
            IArrayTypeSymbol array => IsAnonymous(array.ElementType),
            INamedTypeSymbol named => named.IsAnonymousType
                || named.AndEnclosing().Any(part => part.TypeArguments.Any(IsAnonymous)),
            _ => false,
        };

    INamedTypeSymbol ResolveTuple(INamedTypeSymbol tuple)
    {
        IEnumerable<ITypeSymbol> types = tuple.TupleElements.Select(element => element.Type).Select(Resolve);
        return source.Compilation.CreateTupleTypeSymbol([.. types], [.. tuple.TupleElements.Select(OwnName)]);

        static string? OwnName(IFieldSymbol element) =>
            element.IsExplicitlyNamedTupleElement || element.Name != element.CorrespondingTupleField?.Name
                ? element.Name
                : null;
    }

    INamedTypeSymbol ResolveGeneric(INamedTypeSymbol type)
    {
        INamedTypeSymbol definition = type.ContainingType is { IsGenericType: true } outer
            ? ResolveGeneric(outer).GetTypeMembers(type.Name, type.Arity)[0]
            : type.OriginalDefinition;
        return type.Arity == 0 ? definition : definition.Construct([.. type.TypeArguments.Select(Resolve)]);
    }
}
