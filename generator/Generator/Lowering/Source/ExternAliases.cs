using System.Collections.Immutable;
using System.Text;
using QepGen.Generator.Declarations;

namespace QepGen.Generator.Lowering;

/// <summary>Spells the types of assemblies that the project refers to under an <c>extern alias</c> alone.</summary>
internal sealed class ExternAliases(Compilation compilation)
{
    const string Global = "global";

    /// <summary>The aliases that the names given so far begin with, and which the generated file must declare.</summary>
    public SortedSet<string> Used { get; } = new(StringComparer.Ordinal);

    public string FullName(ITypeSymbol type)
    {
        ImmutableArray<SymbolDisplayPart> parts = type.ToDisplayParts(SymbolDisplayFormat.FullyQualifiedFormat);
        var name = new StringBuilder();
        for (int k = 0; k < parts.Length; k++)
        {
            // A qualified name is 'global', its namespaces, and then its outermost type.
            bool startsName = parts[k].Symbol is INamespaceSymbol { IsGlobalNamespace: true };
            name.Append(
                startsName
                    ? AliasOf(parts.Skip(k).First(part => part.Symbol is INamedTypeSymbol).Symbol!)
                    : parts[k].ToString()
            );
        }
        return name.ToString();
    }

    string AliasOf(ISymbol type)
    {
        ImmutableArray<string> aliases = compilation.GetMetadataReference(type.ContainingAssembly)?.Properties.Aliases
            ?? [];
        if (aliases.IsEmpty || aliases.Contains(Global))
            return Global;

        string alias = Symbols.Escaped(aliases[0]);
        Used.Add(alias);
        return alias;
    }
}
