using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Declarations;

/// <summary>A member of the model with its attributes, which may stand on a member that it overrides.</summary>
internal sealed record AttributedMember(ISymbol Symbol, AttributeUse[] Attributes)
{
    public bool Is(string name) => Attributes.Any(attribute => attribute.Name == name);
}

/// <summary>The members that a model declares or inherits.</summary>
internal sealed class ModelMembers(Compilation compilation, INamedTypeSymbol type)
{
    /// <summary>Those of a base class come first.</summary>
    public IReadOnlyList<AttributedMember> Attributed => field ??= [.. FindAttributed()];

    public ITypeSymbol Int => compilation.GetSpecialType(SpecialType.System_Int32);

    /// <summary>Whether a key of one type is also one of the other, as it stands.</summary>
    public bool Converts(ITypeSymbol from, ITypeSymbol to) =>
        compilation.ClassifyCommonConversion(from, to)
            is { IsIdentity: true }
                or { IsImplicit: true, IsReference: true };

    /// <summary>The members that generated code can name, the model's own first.</summary>
    public IEnumerable<ISymbol> Visible(string name) => Named(name).Where(CanUse);

    public IEnumerable<ISymbol> Named(string name) => type.AndBases().SelectMany(owner => owner.GetMembers(name));

    public bool CanUse(ISymbol member) => compilation.IsSymbolAccessibleWithin(member, type);

    /// <summary>Refuses a method whose name might come to mean other code than the body that is read.</summary>
    public void RequireFixed(IMethodSymbol method)
    {
        if (method.MethodKind != MethodKind.Ordinary)
            throw new DiagnosticException(
                Errors.WrongSignature,
                method.Locations[0],
                $"Put the attribute on an ordinary method."
            );

        // What is inherited is called as any virtual method is, by the overrides in the project.
        if (method.IsOverridable() && !method.IsOverride && method.ContainingType.Same(type))
            throw new DiagnosticException(
                Errors.Replaceable,
                method.Locations[0],
                $"'{method.Name}' can be overridden, which would make its derivatives wrong. Make it an ordinary or a sealed method."
            );

        bool hasNamesake =
            method.ContainingType.GetMembers(method.Name).Length > 1
            || !method.Same(Attributed.Last(other => other.Symbol.Name == method.Name).Symbol);
        if (hasNamesake)
            throw new DiagnosticException(
                Errors.Replaceable,
                method.Locations[0],
                $"'{method.Name}' is overloaded, so its name would not tell which method a message or a multiplier belongs to. Rename one."
            );
    }

    /// <summary>The bodies of another project's methods cannot be read.</summary>
    public void RefuseOtherProjects()
    {
        foreach (INamedTypeSymbol ancestor in type.BaseType.AndBases().Where(owner => !IsInProject(owner)))
        {
            // Metadata hides private members, so of a library's model only the mark on its class may be seen.
            if (AttributeUse.On(ancestor, "Qep") is not null || ancestor.GetMembers().Any(IsPartOfModel))
                throw new DiagnosticException(
                    Errors.Replaceable,
                    type.Locations[0],
                    $"'{type.Name}' derives from '{ancestor.Name}', a model of another project, whose goals and constraints it would lose. Move the data and helpers that they share to a base class without attributes, and mark the methods in '{type.Name}'."
                );
        }
    }

    bool IsInProject(INamedTypeSymbol owner) => owner.ContainingAssembly.Same(compilation.Assembly);

    IEnumerable<AttributedMember> FindAttributed()
    {
        ISymbol[] all =
        [
            .. type.AndBases().Where(IsInProject).Reverse().SelectMany(owner => owner.GetMembers().InSourceOrder()),
        ];
        foreach (ISymbol member in all)
        {
            AttributeUse[] attributes = AttributesOf(member);
            if (attributes.Length == 0 || !member.ContainingType.Same(type) && !IsPartOfModel(member))
                continue;

            // An override with attributes of its own replaces those that it would inherit.
            ISymbol[] overrides = [.. all.Where(other => Overrides(other, member))];
            if (!overrides.Any(IsPartOfModel))
                yield return new AttributedMember(overrides.LastOrDefault() ?? member, attributes);
        }
    }

    static AttributeUse[] AttributesOf(ISymbol member) =>
        [.. AttributeUse.On(member).Where(attribute => attribute.Name is not ("Qep" or "Variable" or "NotVariable"))];

    static bool IsPartOfModel(ISymbol member) => AttributesOf(member).Any(attribute => attribute.Name != "Derivative");

    static bool Overrides(ISymbol member, ISymbol original)
    {
        ISymbol? overridden = member switch
        {
            IMethodSymbol method => method.OverriddenMethod,
            IPropertySymbol property => property.OverriddenProperty,
            _ => null,
        };
        return overridden is not null && (overridden.Same(original) || Overrides(overridden, original));
    }
}
