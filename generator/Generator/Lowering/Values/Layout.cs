using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>The state of a tuple, struct or class: its fields, the properties that stand for fields, and its primary constructor's parameters.</summary>
internal static class Layout
{
    public static ISymbol[] Of(ITypeSymbol type)
    {
        if (type is INamedTypeSymbol { IsTupleType: true } tuple)
            return [.. tuple.TupleElements.Select(element => element.CorrespondingTupleField ?? element)];
        if (type.IsAnonymousType)
            return [.. type.GetMembers().OfType<IPropertySymbol>()];
        var members = new List<ISymbol>();
        foreach (INamedTypeSymbol owner in (type as INamedTypeSymbol).AndBases())
        {
            members.AddRange(
                owner
                    .GetMembers()
                    .OfType<IFieldSymbol>()
                    .Where(field => !field.IsStatic && field.AssociatedSymbol is not IParameterSymbol)
                    .Select(field => field.AssociatedSymbol as IPropertySymbol ?? (ISymbol)field)
            );
            if (!owner.IsRecord)
                members.AddRange(
                    owner.InstanceConstructors.Where(IsPrimary).SelectMany(constructor => constructor.Parameters)
                );
        }
        return [.. members];
    }

    /// <summary>The member's position in the layout, or −1.</summary>
    public static int Find(ITypeSymbol type, ISymbol member)
    {
        if (member is IFieldSymbol field)
            member = field.CorrespondingTupleField ?? field.AssociatedSymbol ?? field;
        return Array.FindIndex(Of(type), part =>
            part.Name == member.Name
            && part.Kind == member.Kind
            && (type.IsTupleType || part.OriginalDefinition.Same(member.OriginalDefinition))
        );
    }

    public static bool IsPrimary(IMethodSymbol constructor) =>
        constructor.MethodKind == MethodKind.Constructor
        && constructor.DeclaringSyntaxReferences.Any(part => part.GetSyntax() is TypeDeclarationSyntax);

    /// <summary>Whether an accessor only reads or writes the field behind its property.</summary>
    public static bool IsAutomatic(IMethodSymbol? accessor) =>
        accessor is null
        || accessor.IsImplicitlyDeclared
        || accessor.DeclaringSyntaxReferences.Any(part =>
            part.GetSyntax() is AccessorDeclarationSyntax { Body: null, ExpressionBody: null } or ParameterSyntax
        );

    /// <summary>Whether reading or writing the member does no more than that.</summary>
    public static bool IsStored(ISymbol member, bool writing) =>
        member is IFieldSymbol
        || member is IPropertySymbol property
            && !property.IsOverridable()
            && IsAutomatic(writing ? property.SetMethod : property.GetMethod);

    /// <summary>Whether values of the type can be taken apart.</summary>
    public static bool IsOpen(ITypeSymbol? type, Compilation compilation) =>
        type is { IsTupleType: true } or { IsAnonymousType: false, TypeKind: TypeKind.Struct or TypeKind.Class }
        && (type.IsTupleType || type.ContainingAssembly.Same(compilation.Assembly))
        && (type as INamedTypeSymbol)
            .AndBases()
            .All(owner =>
                owner.IsTupleType
                || owner.SpecialType != SpecialType.None
                || owner.ContainingAssembly.Same(compilation.Assembly) && !SharesMemory(owner)
            );

    static bool SharesMemory(INamedTypeSymbol type) =>
        type.GetMembers()
            .OfType<IFieldSymbol>()
            .Any(field =>
                field.RefKind != RefKind.None
                || field
                    .GetAttributes()
                    .Concat(type.GetAttributes())
                    .Any(attribute =>
                        attribute.AttributeClass?.Name is "FieldOffsetAttribute" or "InlineArrayAttribute"
                    )
            );
}
