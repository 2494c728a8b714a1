using System.Globalization;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Declarations;

/// <summary>Finds out whether members can be added to a class, and how to spell the part that adds them.</summary>
internal static class PlacementReader
{
    const LanguageVersion Oldest = LanguageVersion.CSharp9;

    /// <summary>Null if nothing at all can be generated.</summary>
    public static Placement? Read(Compilation compilation, INamedTypeSymbol type, List<Diagnostic> errors)
    {
        Location name = type.Locations[0];
        INamedTypeSymbol[] nesting = [.. type.AndEnclosing().Reverse()];
        if (type.IsStatic || nesting[0].IsFileLocal)
        {
            Report(
                Errors.UnsuitableClass,
                name,
                $"Generated code adds instance members to '{type.Name}' from another file. Remove '{(type.IsStatic ? "static" : "file")}'."
            );
            return null;
        }

        if (compilation is CSharpCompilation { LanguageVersion: < Oldest and var version })
            Report(
                Errors.OldLanguage,
                name,
                $"Generated code needs C# {Oldest.ToDisplayString()}, and the project uses {version.ToDisplayString()}. Raise or remove <LangVersion>."
            );

        string factory = "QepGenModel";
        while (type.AndBases().Any(owner => owner.Name == factory || !owner.GetMembers(factory).IsEmpty))
            factory += "_";
        string? space = type.ContainingNamespace.IsGlobalNamespace ? null : type.ContainingNamespace.ToDisplayString();
        var placement = new Placement(
            FileName(nesting, space),
            space,
            string.Join("\n", nesting.Select(Header)),
            type.FullName(),
            factory
        )
        {
            HasSolve = IsFree("Solve"),
            HasCreateSolver = IsFree("CreateSolver"),
        };

        TypeDeclarationSyntax[] closed =
        [
            .. nesting
                .SelectMany(part => part.DeclaringSyntaxReferences)
                .Select(part => part.GetSyntax())
                .OfType<TypeDeclarationSyntax>()
                .Where(part => !part.Modifiers.Any(SyntaxKind.PartialKeyword)),
        ];
        foreach (TypeDeclarationSyntax part in closed)
            Report(
                Errors.NotPartial,
                part.Identifier.GetLocation(),
                $"Add 'partial' to '{part.Identifier.ValueText}', so that Solve and CreateSolver can be generated into '{type.Name}'."
            );
        if (closed.Length == 0)
            return placement;
        bool extensible =
            !nesting.Any(part => part.IsGenericType)
            && compilation.IsSymbolAccessibleWithin(type, compilation.Assembly);
        return extensible ? placement with { IsPartial = false } : null;

        void Report(DiagnosticDescriptor rule, Location location, string message) =>
            errors.Add(Diagnostic.Create(rule, location, message));

        // An overload of the user's is welcome; one that starts like ours would clash with it, or be ambiguous.
        bool IsFree(string member)
        {
            ISymbol? clash = type.GetMembers(member)
                .Concat<ISymbol>([type, .. type.TypeParameters])
                .FirstOrDefault(other =>
                    other.Name == member
                    && !IsGenerated(other)
                    && (other is not IMethodSymbol method || Resembles(method))
                );
            if (clash is not null)
                Report(
                    Errors.NameTaken,
                    clash.Locations[0],
                    $"'{member}' is the name of a member that is generated into '{type.Name}'. Rename yours."
                );
            return clash is null;
        }
    }

    public static bool IsGenerated(ISymbol member) =>
        member
            .GetAttributes()
            .Any(attribute =>
                attribute
                    is { AttributeClass.Name: "GeneratedCodeAttribute", ConstructorArguments: [{ Value: "QepGen" }, _] }
            );

    static bool Resembles(IMethodSymbol method) =>
        method.Parameters switch
        {
            [{ Type.Name: "SolverOptions" }] => method.Name == "CreateSolver",
            [{ Type.Name: "ReadOnlySpan" }, { Type.Name: "SolverOptions" }] => method.Name == "Solve",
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
        IEnumerable<string> parameters = type.TypeParameters.Select(parameter =>
            parameter.Variance switch
            {
                VarianceKind.In => "in ",
                VarianceKind.Out => "out ",
                _ => "",
            } + Symbols.Escaped(parameter.Name)
        );
        return $"partial {keyword} {Symbols.Escaped(type.Name)}{(type.Arity == 0 ? "" : $"<{string.Join(", ", parameters)}>")}";
    }

    /// <summary>The hash (FNV-1a) keeps apart names that differ only in case, in arity or in nesting.</summary>
    static string FileName(INamedTypeSymbol[] nesting, string? space)
    {
        uint hash = 2166136261;
        foreach (char letter in $"{space}.{string.Join("+", nesting.Select(part => part.MetadataName))}")
            hash = unchecked((hash ^ letter) * 16777619);
        string plain = string.Concat(nesting[^1].Name.Where(letter => letter < 128));
        return $"{plain}.{hash.ToString("x8", CultureInfo.InvariantCulture)}.g.cs";
    }
}
