using QepGen.Generator.Diagnostics;

namespace QepGen.Generator.Declarations;

/// <summary>Finds the variables in a type of the user's.</summary>
internal sealed class VariableLayoutReader
{
    /// <summary>Only a generic type that holds ever larger instances of itself leads to more types than this.</summary>
    const int MostTypes = 500;

    readonly Dictionary<ITypeSymbol, VariableLayout> layouts = new(SymbolEqualityComparer.Default);
    readonly Location use;

    VariableLayoutReader(Location use) => this.use = use;

    /// <summary>Null if the type holds no variable.</summary>
    /// <param name="type">The type.</param>
    /// <param name="use">Where to report a fault in a type that has no source.</param>
    public static VariableLayout? Read(ITypeSymbol type, Location use) => new VariableLayoutReader(use).LayoutOf(type);

    VariableLayout? LayoutOf(ITypeSymbol type)
    {
        if (layouts.TryGetValue(type, out VariableLayout? known))
            return known;
        if (!HoldsVariables(type, new(SymbolEqualityComparer.Default)))
            return null;

        var layout = new VariableLayout(type.WithNullableAnnotation(NullableAnnotation.None), KindOf(type)!.Value);
        layouts[type] = layout;
        RequireFew(layouts.Count, type);
        if (ElementOf(type) is { } element)
            layout.Element = LayoutOf(element);
        else if (layout.Kind == VariableKind.Composite)
            layout.Members.AddRange(StoredMembers(type).Select(ReadMember).OfType<VariableMember>());
        return layout;
    }

    VariableMember? ReadMember(ISymbol member)
    {
        AttributeUse? bounds = AttributeOf(member, "Variable");
        VariableLayout? layout = IsMarkedAsData(member) ? null : LayoutOf(member.ValueType()!);
        if (layout is null && bounds is not null)
            throw new DiagnosticException(
                Errors.BadVariables,
                PlaceOf(member),
                $"'{member.Name}' is marked [Variable], but it is data. Variables are the doubles in fields, automatic properties, tuples, arrays, List<> and the values of Dictionary<,>, unless they are marked [NotVariable]."
            );
        if (layout is null)
            return null;
        if (member is IParameterSymbol)
            throw new DiagnosticException(
                Errors.BadVariables,
                PlaceOf(member),
                $"'{member.ContainingType.Name}' keeps the doubles of its constructor's parameter '{member.Name}'. Store them in a property if they are variables, or mark the parameter [NotVariable]."
            );

        double? lower = bounds?.Named("Lower") as double?;
        double? upper = bounds?.Named("Upper") as double?;
        ModelRules.CheckBounds(lower ?? double.NegativeInfinity, upper ?? double.PositiveInfinity, PlaceOf(member));
        ISymbol symbol = (member as IFieldSymbol)?.CorrespondingTupleField ?? member;
        return new VariableMember(symbol, layout, lower, upper) { Name = member.Name };
    }

    bool HoldsVariables(ITypeSymbol type, HashSet<ITypeSymbol> seen)
    {
        if (type is IErrorTypeSymbol)
            throw new BrokenCodeException();
        if (!seen.Add(type))
            return false;

        RequireFew(seen.Count, type);
        return KindOf(type) switch
        {
            null => false,
            VariableKind.Number => true,
            VariableKind.Composite => StoredMembers(type)
                .Any(member => !IsMarkedAsData(member) && HoldsVariables(member.ValueType()!, seen)),
            _ => HoldsVariables(ElementOf(type)!, seen),
        };
    }

    void RequireFew(int types, ITypeSymbol last)
    {
        if (types > MostTypes)
            throw new DiagnosticException(
                Errors.BadVariables,
                use,
                $"The types in '{last.Name}' nest without end. Mark the member that leads on [NotVariable]."
            );
    }

    Location PlaceOf(ISymbol member) => member.Locations.FirstOrDefault(place => place.IsInSource) ?? use;

    /// <summary>Null for a type that is data whatever it holds.</summary>
    static VariableKind? KindOf(ITypeSymbol type) =>
        type switch
        {
            _ when type.IsDouble() => VariableKind.Number,
            IArrayTypeSymbol => VariableKind.Array,
            _ when type.IsGenericCollection("List") => VariableKind.List,
            _ when type.IsGenericCollection("Dictionary") => VariableKind.Dictionary,
            _ when type.IsTupleType || type.IsComplexNumber() => VariableKind.Composite,
            { TypeKind: TypeKind.Class or TypeKind.Struct, IsRefLikeType: false } when !type.IsOfFramework() =>
                VariableKind.Composite,
            _ => null,
        };

    static ITypeSymbol? ElementOf(ITypeSymbol type) =>
        KindOf(type) switch
        {
            VariableKind.Array => ((IArrayTypeSymbol)type).ElementType,
            VariableKind.List or VariableKind.Dictionary => ((INamedTypeSymbol)type).TypeArguments.Last(),
            _ => null,
        };

    /// <summary>The fields, automatic properties and captured parameters. Those of a base class come first.</summary>
    static IEnumerable<ISymbol> StoredMembers(ITypeSymbol type)
    {
        var named = (INamedTypeSymbol)type;
        if (named.IsTupleType)
            return named.TupleElements;
        if (named.IsComplexNumber())
            return [.. named.GetMembers("Real"), .. named.GetMembers("Imaginary")];

        return named
            .AndBases()
            .Where(owner => !owner.IsOfFramework())
            .Reverse()
            .SelectMany(owner => owner.GetMembers().Select(StoredMember).OfType<ISymbol>().InSourceOrder());
    }

    static ISymbol? StoredMember(ISymbol member) =>
        member switch
        {
            { IsStatic: true } => null,
            IFieldSymbol { AssociatedSymbol: IPropertySymbol property } => property,
            IFieldSymbol { CanBeReferencedByName: true } => member,
            IFieldSymbol captured => member
                .ContainingType.PrimaryParameters()
                .FirstOrDefault(parameter => captured.Name == $"<{parameter.Name}>P"),

            // Metadata hides the field behind an automatic property.
            IPropertySymbol { GetMethod: { } getter }
                when member.ContainingType.IsFromMetadata() && getter.HasAttribute("CompilerGeneratedAttribute") =>
                member,
            _ => null,
        };

    /// <summary>Metadata does not tell which constructor is the primary one.</summary>
    static IEnumerable<IParameterSymbol> PrimaryParameters(INamedTypeSymbol type) =>
        type.IsFromMetadata()
            ? type.InstanceConstructors.SelectMany(constructor => constructor.Parameters)
            : type.PrimaryParameters();

    static bool IsMarkedAsData(ISymbol member) => AttributeOf(member, "NotVariable") is not null;

    /// <summary>The attribute may stand on the member, on the field behind it, or on the record's parameter that declares it.</summary>
    static AttributeUse? AttributeOf(ISymbol member, string name)
    {
        INamedTypeSymbol owner = member.ContainingType;
        IEnumerable<ISymbol> fields = member.BackingField() is { } field ? [field] : [];
        IEnumerable<ISymbol> parameters = PrimaryParameters(owner).Where(parameter => parameter.Name == member.Name);
        return fields
            .Concat(parameters)
            .Prepend(member)
            .Select(symbol => AttributeUse.On(symbol, name))
            .FirstOrDefault(attribute => attribute is not null);
    }
}
