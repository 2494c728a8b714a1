using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace QepGen.Generator.Tests.Citizenship;

/// <summary>The generator's folders are its stages, and depend on each other one way only.</summary>
public class LayeringTests
{
    const string Root = "QepGen.Generator";

    /// <summary>A folder may use those listed for it, and what they may use. It must stand after them, which rules out a cycle.</summary>
    static readonly (string Folder, string[] Uses)[] Stages =
    [
        ("Diagnostics", []),
        ("Ir", []),
        ("Declarations", ["Ir", "Diagnostics"]),
        ("Lowering", ["Declarations"]),
        ("Classification", ["Ir"]),
        ("Analyzers", ["Lowering", "Classification"]),
        ("Differentiation", ["Ir"]),
        ("Passes", ["Differentiation"]),
        ("Emit", ["Passes"]),
    ];

    static readonly string Project = ProjectFolder();

    public static TheoryData<string> Folders => [.. Stages.Select(stage => stage.Folder)];

    [Fact]
    public void Every_folder_is_a_stage()
    {
        IEnumerable<string> folders = Directory.GetDirectories(Project).Select(Path.GetFileName).Except(["bin", "obj"]);
        Assert.Equal(Stages.Select(stage => stage.Folder).Order(), folders.Order());
    }

    /// <summary>Each folder is a namespace, so a use of another needs its name. The entry points at the top are visible without one.</summary>
    [Theory, MemberData(nameof(Folders))]
    public void A_stage_uses_only_earlier_ones(string folder)
    {
        string[] entryPoints = [.. Directory.GetFiles(Project, "*.cs").Select(Path.GetFileNameWithoutExtension)];
        string[] forbidden = [.. Stages.Select(stage => stage.Folder).Except(Reach(folder))];
        foreach (SyntaxTree file in Sources(folder))
        {
            SyntaxNode[] nodes = [.. file.GetRoot().DescendantNodes()];
            Assert.Equal($"{Root}.{folder}", string.Join('.', NamespaceOf(nodes).Split('.').Take(3)));
            foreach (IdentifierNameSyntax name in nodes.OfType<IdentifierNameSyntax>())
            {
                string text = name.Identifier.Text;
                bool isForbidden = entryPoints.Contains(text) || (forbidden.Contains(text) && MayBeOurNamespace(name));
                Assert.False(isForbidden, $"{file.FilePath} uses {text}.");
            }
        }
    }

    [Fact]
    public void The_IR_compiles_without_Roslyn()
    {
        string shared = File.ReadAllText(Path.Combine(Project, "../../runtime/Modeling/ErrorFunction.cs"));
        CSharpCompilation alone = Build.Project(shared, "global using System.Threading;").AddSyntaxTrees(Sources("Ir"));
        Assert.Empty(alone.GetDiagnostics().Where(found => found.Severity == DiagnosticSeverity.Error));
    }

    static string ProjectFolder([CallerFilePath] string file = "") =>
        Path.GetFullPath(Path.Combine(Path.GetDirectoryName(file), "../../../generator/Generator"));

    static IEnumerable<SyntaxTree> Sources(string folder) =>
        Directory
            .GetFiles(Path.Combine(Project, folder), "*.cs", SearchOption.AllDirectories)
            .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), Build.Latest, path));

    static string NamespaceOf(SyntaxNode[] nodes) =>
        nodes.OfType<BaseNamespaceDeclarationSyntax>().Single().Name.ToString();

    static List<string> Reach(string folder)
    {
        int position = Array.FindIndex(Stages, stage => stage.Folder == folder);
        Assert.All(Stages[position].Uses, used => Assert.Contains(Stages[..position], stage => stage.Folder == used));
        return [folder, .. Stages[position].Uses.SelectMany(Reach)];
    }

    /// <summary>It follows our root namespace, or starts a qualified name.</summary>
    static bool MayBeOurNamespace(IdentifierNameSyntax name) =>
        name.Parent switch
        {
            QualifiedNameSyntax qualified when qualified.Right == name => IsRoot(qualified.Left),
            MemberAccessExpressionSyntax access when access.Name == name => IsRoot(access.Expression),
            QualifiedNameSyntax or MemberAccessExpressionSyntax => true,
            _ => false,
        };

    static bool IsRoot(ExpressionSyntax qualifier) => qualifier.ToString() is Root or "Generator" or $"global::{Root}";
}
