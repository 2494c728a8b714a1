using System.Globalization;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>Finds out whether members can be added to a class, and how to spell the part that adds them.</summary>
internal static class PlacementReader
{
    /// <summary>The generated method that describes the model to the runtime. Underscores are added until the name is free.</summary>
    public const string FactoryName = "QepGenModel";

    const LanguageVersion OldestLanguage = LanguageVersion.CSharp9;

    /// <summary>Null if nothing at all can be generated.</summary>
    public static Placement? Read(Compilation compilation, INamedTypeSymbol type, List<Diagnostic> errors)
    {
        INamedTypeSymbol[] nesting = [.. type.AndEnclosing().Reverse()];
        if (type.IsStatic || nesting[0].IsFileLocal)
        {
            string modifier = type.IsStatic ? "static" : "file";
            errors.Add(
                Report.At(
                    Errors.UnsuitableClass,
                    type.Locations[0],
                    $"Generated code adds instance members to '{type.Name}' from another file. Remove '{modifier}'."
                )
            );
            return null;
        }
        if (compilation is CSharpCompilation { LanguageVersion: < OldestLanguage and var version })
            errors.Add(
                Report.At(
                    Errors.OldLanguage,
                    type.Locations[0],
                    $"Generated code needs C# {OldestLanguage.ToDisplayString()}, and the project uses {version.ToDisplayString()}. Raise or remove <LangVersion>."
                )
            );

        string? space = type.ContainingNamespace.IsGlobalNamespace ? null : type.ContainingNamespace.ToDisplayString();
        string headers = string.Join("\n", nesting.Select(Header));
        ITypeSymbol? point = NamedPointOf(compilation, type);
        var placement = new Placement(FileName(nesting, space), space, headers, type.FullName(), FreeFactoryName(type))
        {
            PointType = point?.FullName(),
            Access = point is null ? "public" : AccessFor(point, type),
            HasSolve = CheckNameIsFree(type, "Solve", point, errors),
            HasCreateSolver = CheckNameIsFree(type, "CreateSolver", point, errors),
        };
        if (CheckPartial(type, nesting, errors))
            return placement;

        // Extension methods can stand in for the members, so that their callers get no errors of their own.
        bool canBeExtended =
            !nesting.Any(part => part.IsGenericType)
            && compilation.IsSymbolAccessibleWithin(type, compilation.Assembly)
            && compilation.IsSymbolAccessibleWithin(point ?? type, compilation.Assembly);
        return canBeExtended ? placement with { IsPartial = false } : null;
    }

    public static bool IsGenerated(ISymbol member) =>
        member
            .GetAttributes()
            .Any(attribute =>
                attribute
                    is { AttributeClass.Name: "GeneratedCodeAttribute", ConstructorArguments: [{ Value: "QepGen" }, _] }
            );

    /// <summary>Null for a flat span, and for a type that cannot be a type argument or is not known.</summary>
    static ITypeSymbol? NamedPointOf(Compilation compilation, INamedTypeSymbol type)
    {
        if (AttributeUse.On(type, "Qep") is not { IsBare: true })
            return null;
        ITypeSymbol? point = new PointReader(type, new ModelMembers(compilation, type)).FindType();
        bool isUsable =
            point
                is {
                    IsRefLikeType: false,
                    TypeKind: TypeKind.Class or TypeKind.Struct or TypeKind.Array or TypeKind.Interface
                }
            && NamedTypesIn(point).All(part => part is { IsFileLocal: false, TypeKind: not TypeKind.Error })
            && compilation.IsSymbolAccessibleWithin(point, type);
        return isUsable ? point : null;
    }

    static string AccessFor(ITypeSymbol point, INamedTypeSymbol type)
    {
        INamedTypeSymbol[] parts =
        [
            .. NamedTypesIn(point).Where(part => part.DeclaredAccessibility != Accessibility.Public),
        ];
        bool isHidden = parts.Any(part =>
            part.DeclaredAccessibility is not (Accessibility.Internal or Accessibility.ProtectedOrInternal)
            && !type.AndEnclosing().Any(outer => IsAsHiddenAs(outer, part))
        );
        return isHidden ? "private"
            : parts.Length > 0 && type.AndEnclosing().All(outer => outer.DeclaredAccessibility == Accessibility.Public)
                ? "internal"
            : "public";

        static bool IsAsHiddenAs(INamedTypeSymbol outer, INamedTypeSymbol part) =>
            outer.ContainingType.Same(part.ContainingType)
            && (
                outer.DeclaredAccessibility == Accessibility.Private
                || outer.DeclaredAccessibility == part.DeclaredAccessibility
            );
    }

    static IEnumerable<INamedTypeSymbol> NamedTypesIn(ITypeSymbol type) =>
        type is IArrayTypeSymbol array
            ? NamedTypesIn(array.ElementType)
            : (type as INamedTypeSymbol)
                .AndEnclosing()
                .SelectMany(part => part.TypeArguments.SelectMany(NamedTypesIn).Append(part));

    static string FreeFactoryName(INamedTypeSymbol type)
    {
        string name = FactoryName;
        while (type.AndBases().Any(owner => owner.Name == name || !owner.GetMembers(name).IsEmpty))
            name += "_";
        return name;
    }

    static bool CheckPartial(INamedTypeSymbol type, INamedTypeSymbol[] nesting, List<Diagnostic> errors)
    {
        TypeDeclarationSyntax[] closed =
        [
            .. nesting
                .SelectMany(part => part.DeclaringSyntaxReferences)
                .Select(part => part.GetSyntax())
                .OfType<TypeDeclarationSyntax>()
                .Where(part => !part.Modifiers.Any(SyntaxKind.PartialKeyword)),
        ];
        foreach (SyntaxToken name in closed.Select(part => part.Identifier))
            errors.Add(
                Report.At(
                    Errors.NotPartial,
                    name.GetLocation(),
                    $"Add 'partial' to '{name.ValueText}', so that Solve and CreateSolver can be generated into '{type.Name}'."
                )
            );
        return closed.Length == 0;
    }

    static bool CheckNameIsFree(INamedTypeSymbol type, string name, ITypeSymbol? point, List<Diagnostic> errors)
    {
        ISymbol[] symbols = [.. type.GetMembers(name), type, .. type.TypeParameters];
        ISymbol? clash = symbols.FirstOrDefault(other =>
            other.Name == name && !IsGenerated(other) && Clashes(other, point)
        );
        if (clash is not null)
            errors.Add(
                Report.At(
                    Errors.NameTaken,
                    clash.Locations[0],
                    $"'{name}' is the name of a member that is generated into '{type.Name}'. Rename yours."
                )
            );
        return clash is null;
    }

    /// <summary>An overload of the user's is welcome, unless it has the parameters of ours.</summary>
    static bool Clashes(ISymbol namesake, ITypeSymbol? point) =>
        (namesake as IMethodSymbol)?.Parameters switch
        {
            null => true,
            [{ Type.Name: "SolverOptions" }] => namesake.Name == "CreateSolver" || point is not null,
            [var start, { Type.Name: "SolverOptions" }] when point is not null => namesake.Name == "Solve"
                && start.Type.Same(point),
            [{ Type.Name: "ReadOnlySpan" }, { Type.Name: "SolverOptions" }] => namesake.Name == "Solve",
            _ => false,
        };

    static string Header(INamedTypeSymbol type)
    {
        string keyword = type.TypeKind switch
        {
            TypeKind.Interface => "interface",
            TypeKind.Struct => type.IsRecord ? "record struct" : "struct",
            _ => type.IsRecord ? "record" : "class",
        };
        string parameters = type.Arity == 0 ? "" : $"<{string.Join(", ", type.TypeParameters.Select(Declaration))}>";
        return $"partial {keyword} {Symbols.Escaped(type.Name)}{parameters}";
    }

    static string Declaration(ITypeParameterSymbol parameter)
    {
        string variance = parameter.Variance switch
        {
            VarianceKind.In => "in ",
            VarianceKind.Out => "out ",
            _ => "",
        };
        return variance + Symbols.Escaped(parameter.Name);
    }

    /// <summary>A hash keeps apart the names that differ only in case, in arity or in nesting.</summary>
    static string FileName(INamedTypeSymbol[] nesting, string? space)
    {
        const uint FnvOffsetBasis = 2166136261;
        const uint FnvPrime = 16777619;
        const char LastAscii = '\x7f';

        uint hash = FnvOffsetBasis;
        foreach (char letter in $"{space}.{string.Join("+", nesting.Select(part => part.MetadataName))}")
            hash = unchecked((hash ^ letter) * FnvPrime);

        string name = string.Concat(nesting[^1].Name.Where(letter => letter <= LastAscii));
        return $"{name}.{hash.ToString("x8", CultureInfo.InvariantCulture)}.g.cs";
    }
}
