using System.Collections.Immutable;
using System.Reflection;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace QepGen.Manual.Tests;

/// <summary>
/// The listings of one page as one program: their statements in order, then their types.
/// A fragment that is not to be compiled is fenced as <c>cs</c>.
/// </summary>
internal static class PageProgram
{
    /// <summary>Printed after each listing, to tell whose output is whose.</summary>
    const char Separator = '\u001e';

    static readonly string[] Namespaces =
    [
        "System",
        "System.Collections.Generic",
        "System.IO",
        "System.Linq",
        "System.Threading",
        "System.Threading.Tasks",
        "QepGen",
    ];

    static readonly string Runtime = typeof(QepAttribute).Assembly.Location;

    static readonly AnalyzerFileReference Tools = new(
        Path.Combine(AppContext.BaseDirectory, "QepGen.Generator.dll"),
        new Loader()
    );

    static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path => Path.GetDirectoryName(path) == Path.GetDirectoryName(typeof(object).Assembly.Location))
            .Append(Runtime)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    /// <summary>Each warning, error, crash and output that differs from the one shown.</summary>
    public static async Task<string[]> Faults(Page page)
    {
        Listing[] listings = [.. page.Listings];
        Compilation program = Generate(Source(page.Name, listings), out ImmutableArray<Diagnostic> fromGenerator);
        var analyzed = program.WithAnalyzers(Tools.GetAnalyzers(LanguageNames.CSharp));
        Diagnostic[] diagnostics = [.. fromGenerator, .. await analyzed.GetAllDiagnosticsAsync()];
        Diagnostic[] complaints = Array.FindAll(diagnostics, found => found.Severity >= DiagnosticSeverity.Warning);
        if (complaints.Length > 0)
            return Array.ConvertAll(complaints, complaint => complaint.ToString());

        Outcome outcome = await Run(program);
        if (outcome.ExitCode != 0)
            return [$"{page.Name} ends with code {outcome.ExitCode}:\n{outcome.Errors}"];
        string[] printed = outcome.Output.Split(Separator);
        if (printed.Length <= listings.Length)
            return [$"{page.Name} returns before its last listing has run."];
        return [.. Differences(page.Name, listings, printed)];
    }

    static IEnumerable<string> Differences(string name, Listing[] listings, string[] outputs)
    {
        foreach ((Listing listing, string printed) in listings.Zip(outputs))
        {
            if (listing.Output is { } shown && Trim(shown) != Trim(printed))
                yield return $"{name}({listing.Line}) shows\n{shown}\nbut prints\n{printed}";
        }
    }

    static string Trim(string text) => string.Join('\n', text.Split('\n').Select(line => line.TrimEnd())).Trim('\n');

    static string Source(string name, Listing[] listings)
    {
        var usings = new StringBuilder();
        var statements = new StringBuilder();
        var types = new StringBuilder();
        var imported = new HashSet<string>(Namespaces.Select(space => $"using {space};"));
        foreach (Listing listing in listings)
        {
            foreach (SyntaxNode node in SyntaxFactory.ParseCompilationUnit(listing.Code).ChildNodes())
            {
                bool isRepeatedUsing = node is UsingDirectiveSyntax && !imported.Add(node.ToString());
                if (isRepeatedUsing)
                    continue;

                // A #line directive makes the compiler report faults at their place on the page.
                int line = listing.Line + listing.Code.AsSpan(0, node.FullSpan.Start).Count('\n');
                StringBuilder part = node switch
                {
                    UsingDirectiveSyntax => usings,
                    GlobalStatementSyntax => statements,
                    _ => types,
                };
                part.Append(FormattableString.Invariant($"#line {line} \"{name}\"\n{node.ToFullString()}\n"));
            }
            statements.Append(FormattableString.Invariant($"System.Console.Write((char){(int)Separator});\n"));
        }
        string globalUsings = string.Concat(Namespaces.Select(space => $"global using {space};\n"));
        return $"{globalUsings}{usings}{statements}{types}";
    }

    static Compilation Generate(string source, out ImmutableArray<Diagnostic> reported)
    {
        // This is the oldest compiler supported, to which the C# 13 that .NET 10 relies on was still a preview.
        var language = new CSharpParseOptions(LanguageVersion.Preview);
        var input = CSharpCompilation.Create(
            "page",
            [CSharpSyntaxTree.ParseText(source, language, "Program.cs")],
            References,
            new(OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable)
        );
        CSharpGeneratorDriver
            .Create(Tools.GetGenerators(LanguageNames.CSharp), parseOptions: language)
            .RunGeneratorsAndUpdateCompilation(input, out Compilation output, out reported);
        return output;
    }

    static async Task<Outcome> Run(Compilation program)
    {
        using var sandbox = new Sandbox();
        Assert.True(program.Emit(sandbox.PathOf("page.dll")).Success);
        File.Copy(Runtime, sandbox.PathOf(Path.GetFileName(Runtime)));
        string configuration = Path.ChangeExtension(typeof(PageProgram).Assembly.Location, "runtimeconfig.json");
        File.Copy(configuration, sandbox.PathOf("page.runtimeconfig.json"));
        return await sandbox.Run("page.dll");
    }

    sealed class Loader : IAnalyzerAssemblyLoader
    {
        public void AddDependencyLocation(string fullPath) { }

        public Assembly LoadFromPath(string fullPath) => Assembly.LoadFrom(fullPath);
    }
}
