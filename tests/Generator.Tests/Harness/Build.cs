using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Emit;

namespace QepGen.Generator.Tests;

/// <summary>A user's project, compiled in memory with the generator and the analyzer.</summary>
internal sealed class Build
{
    const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.Linq;
        global using QepGen;
        global using Point = System.ReadOnlySpan<double>;
        """;

    const int MostErrorsShown = 30;

    static readonly ConcurrentDictionary<string, byte[]> LibraryImages = [];

    public static readonly CSharpParseOptions Latest = new(LanguageVersion.Latest);

    public static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
            .Split(Path.PathSeparator)
            .Where(path => Path.GetDirectoryName(path) == Path.GetDirectoryName(typeof(object).Assembly.Location))
            .Append(typeof(QepAttribute).Assembly.Location)
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public Build(CSharpCompilation input)
    {
        Driver = NewDriver((CSharpParseOptions)input.SyntaxTrees[0].Options)
            .RunGeneratorsAndUpdateCompilation(input, out Compilation output, out ImmutableArray<Diagnostic> reported);
        Assert.Empty(reported);
        Output = output;
    }

    public GeneratorDriver Driver { get; }

    public Compilation Output { get; }

    public string Generated => string.Concat(Driver.GetRunResult().GeneratedTrees);

    public bool IsRefused => Generated.Contains("The model has errors", StringComparison.Ordinal);

    /// <summary>The warnings and errors of the compiler and the analyzer.</summary>
    public Diagnostic[] Diagnostics =>
        field ??= [
            .. Output
                .WithAnalyzers([new QepAnalyzer()])
                .GetAllDiagnosticsAsync()
                .GetAwaiter()
                .GetResult()
                .Where(found => found.Severity >= DiagnosticSeverity.Warning)
                .OrderBy(found => found.Location.SourceSpan.Start),
        ];

    public Diagnostic[] Errors => [.. Diagnostics.Where(found => found.Severity == DiagnosticSeverity.Error)];

    /// <summary>Each source is a file. The usual namespaces are imported, and Point is ReadOnlySpan&lt;double&gt;.</summary>
    public static Build Of(params string[] sources) => new(Project(sources));

    public static CSharpCompilation Project(params string[] sources) =>
        CSharpCompilation.Create(
            "user",
            [
                .. sources
                    .Append(Usings)
                    .Select((source, k) => CSharpSyntaxTree.ParseText(source, Latest, $"File{k}.cs")),
            ],
            References,
            new(
                OutputKind.DynamicallyLinkedLibrary,
                allowUnsafe: true,
                nullableContextOptions: NullableContextOptions.Enable,
                optimizationLevel: OptimizationLevel.Release
            )
        );

    public static GeneratorDriver NewDriver(CSharpParseOptions language) =>
        CSharpGeneratorDriver.Create(
            [new QepGenerator().AsSourceGenerator()],
            parseOptions: language,
            driverOptions: new(default, trackIncrementalGeneratorSteps: true)
        );

    /// <summary>The text that a diagnostic underlines.</summary>
    public static string Underlined(Diagnostic diagnostic) =>
        diagnostic.Location.SourceTree.GetText().ToString(diagnostic.Location.SourceSpan);

    /// <summary>Whether it is an error that repeats, at a call in the model, one in another class.</summary>
    public static bool IsRepetition(Diagnostic diagnostic) =>
        diagnostic is { Severity: DiagnosticSeverity.Error, AdditionalLocations.Count: > 0 };

    /// <summary>Loads the project, which must have no errors, together with the libraries that it was given.</summary>
    public Assembly Load()
    {
        var context = new AssemblyLoadContext(null);
        foreach (MetadataReference reference in Output.References)
        {
            if (reference.Display is { } name && LibraryImages.TryGetValue(name, out byte[] image))
                context.LoadFromStream(new MemoryStream(image));
        }
        return context.LoadFromStream(new MemoryStream(Emit(Output)));
    }

    /// <summary>The project as a library, which others see as they would a project reference: without its private members.</summary>
    public PortableExecutableReference AsReference(string name)
    {
        Compilation library = Output.WithAssemblyName(name);
        LibraryImages[name] = Emit(library);
        byte[] metadata = Emit(library, new EmitOptions(metadataOnly: true, includePrivateMembers: false));
        return MetadataReference.CreateFromImage(metadata, filePath: name);
    }

    byte[] Emit(Compilation project, EmitOptions options = null)
    {
        using var image = new MemoryStream();
        if (!project.Emit(image, options: options).Success || IsRefused)
            Assert.Fail(string.Join("\n", Errors.Take(MostErrorsShown).Select(WithLine)));
        return image.ToArray();

        static string WithLine(Diagnostic error) =>
            $"{error}\n    {error.Location.SourceTree?.GetText().Lines.GetLineFromPosition(error.Location.SourceSpan.Start)}";
    }
}
