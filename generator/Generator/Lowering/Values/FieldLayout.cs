using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>
/// The state of a tuple, struct or class: its fields, the properties that stand for fields, and the parameters of its
/// primary constructor.
/// </summary>
internal static class FieldLayout
{
    public static ISymbol[] Of(ITypeSymbol type)
    {
        if (type is INamedTypeSymbol { IsTupleType: true } tuple)
            return [.. tuple.TupleElements.Select(element => element.CorrespondingTupleField ?? element)];
        if (ComplexNumbers.IsComplex(type))
            return [type.GetMembers("Real")[0], type.GetMembers("Imaginary")[0]];
        if (type.IsGenericCollection("KeyValuePair"))
            return [type.GetMembers("Key")[0], type.GetMembers("Value")[0]];
        if (type.IsAnonymousType)
            return [.. type.GetMembers().OfType<IPropertySymbol>()];

        var members = new List<ISymbol>();
        foreach (INamedTypeSymbol owner in (type as INamedTypeSymbol).AndBases())
        {
            foreach (IFieldSymbol field in owner.GetMembers().OfType<IFieldSymbol>())
            {
                if (!field.IsStatic && field.AssociatedSymbol is not IParameterSymbol)
                    members.Add(field.AssociatedSymbol as IPropertySymbol ?? (ISymbol)field);
            }
            if (!owner.IsRecord)
                members.AddRange(owner.InstanceConstructors.Where(IsPrimary).SelectMany(primary => primary.Parameters));
        }
        return [.. members];
    }

    /// <summary>The types of the members, in order.</summary>
    public static ITypeSymbol[] TypesOf(ITypeSymbol type) => [.. Of(type).Select(member => member.ValueType()!)];

    /// <summary>The member's position in the layout, or −1.</summary>
    public static int Find(ITypeSymbol type, ISymbol member)
    {
        if (member is IFieldSymbol field)
            member = field.CorrespondingTupleField ?? field.AssociatedSymbol ?? field;
        return Array.FindIndex(Of(type), IsMember);

        bool IsMember(ISymbol part) =>
            part.Name == member.Name
            && part.Kind == member.Kind
            && (type.IsTupleType || part.OriginalDefinition.Same(member.OriginalDefinition));
    }

    public static bool IsPrimary(IMethodSymbol constructor) =>
        constructor.MethodKind == MethodKind.Constructor
        && constructor.DeclaringSyntaxReferences.Any(part => part.GetSyntax() is TypeDeclarationSyntax);

    /// <summary>Whether an accessor only reads or writes the field behind its property.</summary>
    public static bool IsAutomatic(IMethodSymbol? accessor)
    {
        if (accessor is null || accessor.IsImplicitlyDeclared)
            return true;

        IMethodSymbol implementation = accessor.PartialImplementationPart ?? accessor;
        return implementation.DeclaringSyntaxReferences.Any(part =>
            part.GetSyntax() is AccessorDeclarationSyntax { Body: null, ExpressionBody: null } or ParameterSyntax
        );
    }

    /// <summary>Whether reading or writing the member does no more than that.</summary>
    public static bool IsStored(ISymbol member, bool writing) =>
        member switch
        {
            _ when ComplexNumbers.IsPart(member) => true,
            IPropertySymbol when member.ContainingType.IsGenericCollection("KeyValuePair") => true,
            IPropertySymbol property => !property.IsOverridable()
                && IsAutomatic(writing ? property.SetMethod : property.GetMethod),
            _ => member is IFieldSymbol,
        };

    /// <summary>Whether values of the type can be taken apart. Metadata hides private fields, so that takes source.</summary>
    public static bool IsKnown(ITypeSymbol? type, Compilation compilation)
    {
        if (ComplexNumbers.IsComplex(type) || type.IsGenericCollection("KeyValuePair") || type is { IsTupleType: true })
            return true;
        if (type is not INamedTypeSymbol { IsAnonymousType: false, TypeKind: TypeKind.Struct or TypeKind.Class } named)
            return false;

        return IsInProject(named)
            && named
                .AndBases()
                .All(owner => owner.SpecialType != SpecialType.None || IsInProject(owner) && !SharesMemory(owner));

        bool IsInProject(ITypeSymbol owner) => owner.ContainingAssembly.Same(compilation.Assembly);
    }

    /// <summary>Whether a write to one field may change what another holds.</summary>
    static bool SharesMemory(INamedTypeSymbol type) =>
        type.HasAttribute("InlineArrayAttribute")
        || type.GetMembers()
            .OfType<IFieldSymbol>()
            .Any(field => field.RefKind != RefKind.None || field.HasAttribute("FieldOffsetAttribute"));
}
