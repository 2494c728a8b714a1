using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Types as generated code spells them, with the type arguments of the call being read put in.</summary>
internal readonly struct TypeNames(SourceIndex source, Frame frame)
{
    public bool HasArguments => frame.TypeArguments.Count > 0;

    /// <summary>The interface of a member, if a value of this type parameter does not offer the member under its plain name.</summary>
    public ITypeSymbol? InterfaceNeeded(ITypeSymbol? type, ISymbol member) =>
        type is ITypeParameterSymbol
        && member is { IsStatic: false, ContainingType.TypeKind: TypeKind.Interface }
        && Resolve(type).GetMembers().Any(own => own.Name.EndsWith("." + member.Name, StringComparison.Ordinal))
            ? member.ContainingType
            : null;

    public ITypeSymbol Resolve(ITypeSymbol type)
    {
        if (frame.TypeArguments.Count == 0)
            return type;
        TypeNames names = this;
        return type switch
        {
            ITypeParameterSymbol parameter when frame.TypeArguments.TryGetValue(parameter, out ITypeSymbol? argument) =>
                argument,
            IArrayTypeSymbol array => source.Compilation.CreateArrayTypeSymbol(Resolve(array.ElementType), array.Rank),
            INamedTypeSymbol { IsTupleType: true } tuple => source.Compilation.CreateTupleTypeSymbol(
                [.. tuple.TupleElements.Select(element => names.Resolve(element.Type))],
                [
                    .. tuple.TupleElements.Select(element =>
                        element.IsExplicitlyNamedTupleElement || element.Name != element.CorrespondingTupleField?.Name
                            ? element.Name
                            : null
                    ),
                ]
            ),
            INamedTypeSymbol { IsGenericType: true, IsUnboundGenericType: false } named => ResolveGeneric(named),
            _ => type,
        };
    }

    public string Name(ITypeSymbol type, SyntaxNode at)
    {
        type = Resolve(type);
        return source.CanReach(type) ? type.FullName() : throw Unreachable(type, at, source);
    }

    /// <summary>The type of the graph for a double, an int or a bool.</summary>
    public ExprType? Primitive(ITypeSymbol? type) =>
        (type is null ? SpecialType.None : Resolve(type).SpecialType) switch
        {
            SpecialType.System_Double => ExprType.Real,
            SpecialType.System_Int32 => ExprType.Integer,
            SpecialType.System_Boolean => ExprType.Boolean,
            _ => null,
        };

    public ExprType Of(ITypeSymbol type, SyntaxNode at) =>
        Primitive(type)
        ?? (IsAnonymous(Resolve(type)) ? ExprType.Anonymous : new ExprType(Name(type, at), !type.IsRefLikeType));

    public static RefusalException Unreachable(ISymbol symbol, SyntaxNode at, SourceIndex source)
    {
        string name = symbol.ToDisplayString(SymbolDisplayFormat.CSharpShortErrorMessageFormat);
        return symbol is IParameterSymbol or IFieldSymbol { AssociatedSymbol: not null }
            ? new(
                Errors.Inaccessible,
                at.GetLocation(),
                $"The derivatives are generated into '{source.Model.Name}', which cannot read '{(symbol is IFieldSymbol ? "field" : symbol.Name)}' of '{symbol.ContainingType.Name}'. Keep it in an internal or public field or property, and read that here."
            )
            : new(
                Errors.Inaccessible,
                at.GetLocation(),
                $"The derivatives are generated into another part of '{source.Model.Name}', which cannot reach '{name}'. Make it internal or public."
            );
    }

    static bool IsAnonymous(ITypeSymbol type) =>
        type.IsAnonymousType
        || type is IArrayTypeSymbol array && IsAnonymous(array.ElementType)
        || (type as INamedTypeSymbol).AndEnclosing().Any(named => named.TypeArguments.Any(IsAnonymous));

    INamedTypeSymbol ResolveGeneric(INamedTypeSymbol named)
    {
        TypeNames names = this;
        INamedTypeSymbol open = named.ContainingType is { IsGenericType: true } outer
            ? ResolveGeneric(outer).GetTypeMembers(named.Name, named.Arity)[0]
            : named.OriginalDefinition;
        return named.Arity == 0
            ? open
            : open.Construct([.. named.TypeArguments.Select(argument => names.Resolve(argument))]);
    }
}
