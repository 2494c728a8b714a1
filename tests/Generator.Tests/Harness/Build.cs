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

    public Assembly Load()
    {
        using var image = new MemoryStream();
        EmitResult result = Output.Emit(image);
        if (!result.Success || IsRefused)
            Assert.Fail(
                string.Join(
                    "\n",
                    Errors
                        .Take(30)
                        .Select(error =>
                            $"{error}\n    {error.Location.SourceTree?.GetText().Lines.GetLineFromPosition(error.Location.SourceSpan.Start)}"
                        )
                )
            );
        image.Position = 0;
        return new AssemblyLoadContext(null).LoadFromStream(image);
    }
}
