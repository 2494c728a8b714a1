namespace QepGen.Generator.Declarations;

/// <summary>Writes the code that gives what a message shows of a key, so that a plant is "coal" and not a list of all its data.</summary>
internal sealed class KeyLabels(Compilation compilation, INamedTypeSymbol model)
{
    /// <summary>How far to follow keys that are made of keys.</summary>
    const int Deepest = 3;

    static readonly string[] NamingMembers = ["Name", "Id", "Label", "Key", "Code"];

    /// <summary>A lambda, or "null" if the key shows itself.</summary>
    public string LambdaFor(ITypeSymbol type)
    {
        const string Key = "key";
        string label = LabelOf(type, Key, depth: 0);
        return label == Key ? "null" : $"static {Key} => {label}";
    }

    string LabelOf(ITypeSymbol type, string key, int depth)
    {
        if (depth == Deepest || type is not INamedTypeSymbol named)
            return key;
        ISymbol[] parts = ShownMembers(named);
        string[] labels = [.. parts.Select(part => LabelOf(part.ValueType()!, Access(part), depth + 1))];
        return labels switch
        {
            [] => key,
            [var only] => only,
            _ => $"({string.Join(", ", labels)})",
        };

        string Access(ISymbol part) => $"{key}{(type.IsReferenceType ? "?" : "")}.{Symbols.Escaped(part.Name)}";
    }

    /// <summary>The member that names it, or else those that are not measurements. There are none if it has a ToString of its own.</summary>
    ISymbol[] ShownMembers(INamedTypeSymbol type)
    {
        if (type.IsTupleType)
            return [.. type.TupleElements.Select(element => element.CorrespondingTupleField ?? element)];
        if (type.IsGenericCollection("KeyValuePair"))
            return [.. type.GetMembers("Key")];

        INamedTypeSymbol[] owners = [.. type.AndBases().Where(owner => !owner.IsOfFramework())];
        ISymbol[] members = [.. owners.SelectMany(owner => owner.GetMembers())];
        if (type.TypeKind == TypeKind.Enum || members.Any(IsWrittenToString))
            return [];

        ISymbol[] readable = [.. members.Where(IsReadableKey)];
        ISymbol? name = NamingMembers
            .SelectMany(word => readable.Where(member => word.Equals(member.Name, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault();
        return name is null ? [.. readable.Where(IsStored)] : [name];
    }

    bool IsReadableKey(ISymbol member)
    {
        ISymbol? reader = member switch
        {
            IFieldSymbol { CanBeReferencedByName: true } => member,
            IPropertySymbol { IsIndexer: false, CanBeReferencedByName: true } property => property.GetMethod,
            _ => null,
        };
        bool isKey =
            member.ValueType()
            is INamedTypeSymbol { SpecialType: SpecialType.System_String or SpecialType.System_Int32 }
                or INamedTypeSymbol { SpecialType: SpecialType.System_Char or SpecialType.System_Int64 }
                or INamedTypeSymbol { TypeKind: TypeKind.Enum }
                or INamedTypeSymbol { IsRecord: true };
        return isKey && reader is { IsStatic: false } && compilation.IsSymbolAccessibleWithin(reader, model);
    }

    static bool IsStored(ISymbol member) => member is IFieldSymbol || member.BackingField() is not null;

    static bool IsWrittenToString(ISymbol member) =>
        member is IMethodSymbol { Name: "ToString", IsOverride: true, IsImplicitlyDeclared: false }
        && !member.HasAttribute("CompilerGeneratedAttribute");
}
