using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace QepGen.Tests;

/// <summary>
/// The runtime's top-level folders depend on each other one way only. Public types share a namespace, so each type counts for
/// the folder that declares it.
/// </summary>
public sealed class DependencyTests
{
    /// <summary>A folder may use those in its list, which come before it, and whatever they may use.</summary>
    static readonly (string Folder, string[] Uses)[] Layers =
    [
        ("Numerics", []),
        ("LinearAlgebra", ["Numerics"]),
        ("Problems", ["LinearAlgebra"]),
        ("Options", []),
        ("Results", ["Problems", "Options"]),
        ("Solving", ["Results"]),
        ("Tape", ["Numerics"]),
        ("Derivatives", ["Tape", "Problems"]),
        ("Analysis", ["Solving", "Derivatives"]),
        ("Api", ["Analysis"]),
        ("Modeling", []),
    ];

    /// <summary>Methods that may use any folder, and be declared in any. Generated code calls this one to get a solver.</summary>
    static readonly string[] ExemptMethods = ["Model.CreateSolver"];

    static readonly Dictionary<string, HashSet<string>> Allowed = CloseLayers();

    static readonly Lazy<SyntaxTree[]> Runtime = new(ReadRuntime);

    [Fact]
    public void Every_folder_is_a_layer() =>
        Assert.Equal(Allowed.Keys.Order(), Runtime.Value.Select(FolderOf).Distinct().Order());

    [Fact]
    public void No_type_is_spread_over_two_folders() => AssertNone(FindSpreadTypes(Runtime.Value));

    [Fact]
    public void A_folder_uses_only_the_layers_below_it() => AssertNone(FindForbiddenUses(Runtime.Value));

    [Theory]
    [InlineData("class Low { object Make() => new High(); }", 1)]
    [InlineData("class Low { int Twice() => 1.Doubled(); }", 1)]
    [InlineData("class Low { int High => 1; int Read() => High; }", 0)]
    [InlineData("class Model { High CreateSolver() => new High(); }", 0)]
    public void A_use_is_judged_by_what_its_name_means(string low, int faults)
    {
        const string High = "class High; static class Extensions { public static int Doubled(this int n) => 2 * n; }";
        Assert.Equal(faults, FindForbiddenUses([Parse("Numerics/Low.cs", low), Parse("Api/High.cs", High)]).Count());
    }

    [Theory]
    [InlineData("void Solve() { }", 1)]
    [InlineData("void CreateSolver() { }", 0)]
    public void A_spread_type_is_caught(string member, int faults)
    {
        SyntaxTree home = Parse("Tape/Model.cs", "partial class Model { int count; }");
        SyntaxTree away = Parse("Api/Model.cs", $"partial class Model {{ {member} }}");
        Assert.Equal(faults, FindSpreadTypes([home, away]).Count());
    }

    static void AssertNone(IEnumerable<string> faults)
    {
        string report = string.Join('\n', faults);
        Assert.True(report.Length == 0, report);
    }

    static IEnumerable<string> FindSpreadTypes(SyntaxTree[] files) =>
        from type in Compile(files).GetSymbolsWithName(_ => true, SymbolFilter.Type)
        let folders = FoldersOf(type)
        where folders.Length > 1
        select $"{type.Name} is declared in {string.Join(" and ", folders)}.";

    static IEnumerable<string> FindForbiddenUses(SyntaxTree[] files)
    {
        Compilation compilation = Compile(files);
        ILookup<string, string> foldersByName = files
            .SelectMany(file => DeclaredNames(file).Select(name => (Name: name, Folder: FolderOf(file))))
            .ToLookup(declared => declared.Name, declared => declared.Folder);
        return files
            .SelectMany(file => FindForbiddenUses(compilation.GetSemanticModel(file), foldersByName))
            .Distinct();
    }

    static IEnumerable<string> FindForbiddenUses(SemanticModel semantics, ILookup<string, string> foldersByName)
    {
        SyntaxTree file = semantics.SyntaxTree;
        HashSet<string> allowed = Allowed.GetValueOrDefault(FolderOf(file), [FolderOf(file)]);
        foreach (SimpleNameSyntax name in file.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
        {
            // Binding is slow, so only names that a forbidden folder declares are bound.
            bool isSuspect = !allowed.IsSupersetOf(foldersByName[name.Identifier.Text]);
            if (!isSuspect || name.Ancestors().Any(IsExempt))
                continue;

            SymbolInfo meaning = semantics.GetSymbolInfo(name);
            if ((meaning.Symbol ?? meaning.CandidateSymbols.FirstOrDefault()) is not { } symbol)
                continue;
            string[] folders = symbol is INamespaceSymbol ? [] : FoldersOf(symbol);
            if (folders.Length > 0 && !allowed.Overlaps(folders))
                yield return $"{file.FilePath} uses {symbol.Name} of {folders[0]}.";
        }
    }

    /// <summary>The names by which another folder can reach into this file: those of types and of extension methods.</summary>
    static IEnumerable<string> DeclaredNames(SyntaxTree file) =>
        file.GetRoot()
            .DescendantNodes()
            .Select(node =>
                node switch
                {
                    BaseTypeDeclarationSyntax type => type.Identifier.Text,
                    DelegateDeclarationSyntax type => type.Identifier.Text,
                    MethodDeclarationSyntax method when IsExtension(method) => method.Identifier.Text,
                    _ => null,
                }
            )
            .OfType<string>();

    static bool IsExtension(MethodDeclarationSyntax method) =>
        method.ParameterList.Parameters is [var first, ..] && first.Modifiers.Any(SyntaxKind.ThisKeyword);

    /// <summary>Whether this is an exempt method, or a part of a type that holds nothing else.</summary>
    static bool IsExempt(SyntaxNode node) =>
        node switch
        {
            MethodDeclarationSyntax { Parent: TypeDeclarationSyntax type } method => ExemptMethods.Contains(
                $"{type.Identifier.Text}.{method.Identifier.Text}"
            ),
            TypeDeclarationSyntax part => part.Members.Count > 0 && part.Members.All(IsExempt),
            _ => false,
        };

    static string[] FoldersOf(ISymbol symbol) =>
        [
            .. symbol
                .DeclaringSyntaxReferences.Where(declaration => !IsExempt(declaration.GetSyntax()))
                .Select(declaration => FolderOf(declaration.SyntaxTree))
                .Distinct(),
        ];

    static string FolderOf(SyntaxTree file) => file.FilePath.Split('/')[0];

    // A folder that is listed before one that it uses is not found, so the table cannot hold a cycle.
    static Dictionary<string, HashSet<string>> CloseLayers()
    {
        Dictionary<string, HashSet<string>> allowed = [];
        foreach ((string folder, string[] uses) in Layers)
            allowed[folder] = [folder, .. uses.SelectMany(lower => allowed[lower])];
        return allowed;
    }

    static SyntaxTree[] ReadRuntime()
    {
        var checkout = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(checkout.FullName, "QepGen.sln")))
            checkout = checkout.Parent ?? throw new InvalidOperationException("The tests must run inside a checkout.");

        string root = Path.Combine(checkout.FullName, "runtime");
        IEnumerable<SyntaxTree> files =
            from path in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            let name = Path.GetRelativePath(root, path).Replace('\\', '/')
            where name.Split('/')[0] is not ("bin" or "obj")
            select Parse(name, File.ReadAllText(path));
        return [.. files];
    }

    static SyntaxTree Parse(string path, string text) =>
        CSharpSyntaxTree.ParseText(text, new CSharpParseOptions(LanguageVersion.Preview), path);

    static CSharpCompilation Compile(SyntaxTree[] files)
    {
        const string Usings = "global using System; global using System.Collections.Generic; global using System.Linq;";
        string[] libraries = [typeof(object).Assembly.Location, typeof(Enumerable).Assembly.Location];
        return CSharpCompilation.Create(
            "runtime",
            [.. files, Parse("Usings.cs", Usings)],
            libraries.Select(library => MetadataReference.CreateFromFile(library))
        );
    }
}
