using Microsoft.CodeAnalysis.Diagnostics;
using QepGen.Generator.Declarations;
using QepGen.Generator.Emit;
using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator;

/// <summary>Lowers the methods of each <c>[Qep]</c> class and, if they have changed, differentiates them and emits the solver.</summary>
[Generator(LanguageNames.CSharp)]
internal sealed class QepGenerator : IIncrementalGenerator
{
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<Outcome> models = context.SyntaxProvider.ForAttributeWithMetadataName(
            "QepGen.QepAttribute",
            IsClass,
            Analyze
        );

        // An input is compared by value, so an edit that leaves the lowered model as it is emits nothing.
        IncrementalValuesProvider<GeneratorInput?> inputs = models
            .Select(static (model, _) => model.Input)
            .Where(static input => input is not null)
            .WithTrackingName("Lowered");
        context.RegisterSourceOutput(inputs, static (output, input) => EmitSource(output, input!));

        // The analyzer reports errors as they are typed. A build that skips analyzers must fail all the same.
        IncrementalValueProvider<bool> maySkipAnalyzers = context.AnalyzerConfigOptionsProvider.Select(
            static (options, _) => MaySkipAnalyzers(options.GlobalOptions)
        );
        IncrementalValuesProvider<Diagnostic> errors = models
            .Combine(maySkipAnalyzers)
            .Where(static pair => pair.Right)
            .SelectMany(static (pair, _) => pair.Left.Errors);
        context.RegisterSourceOutput(errors, static (output, error) => output.ReportDiagnostic(error));
    }

    static bool IsClass(SyntaxNode node, CancellationToken _) =>
        node is ClassDeclarationSyntax || node.IsKind(SyntaxKind.RecordDeclaration);

    static Outcome Analyze(GeneratorAttributeSyntaxContext target, CancellationToken cancellation)
    {
        if (target.TargetSymbol is not INamedTypeSymbol type || !HoldsFirstAttribute(target.TargetNode, type))
            return new Outcome(null, []);

        var analysis = ModelAnalysis.Of(target.SemanticModel.Compilation, type, cancellation);
        GeneratorInput? input = analysis.Placement is null
            ? null
            : new GeneratorInput(analysis.Placement, analysis.Model);
        return new Outcome(input, analysis.Errors);
    }

    /// <summary>A second [Qep], on another part of the class, is the compiler's error to report.</summary>
    static bool HoldsFirstAttribute(SyntaxNode part, INamedTypeSymbol type) =>
        AttributeUse.On(type, "Qep")?.Location is { } first
        && first.SourceTree == part.SyntaxTree
        && part.Span.Contains(first.SourceSpan);

    static void EmitSource(SourceProductionContext output, GeneratorInput input) =>
        output.AddSource(
            input.Placement.FileName,
            LargeStack.Run(() => ModelEmitter.Emit(input, output.CancellationToken))
        );

    static bool MaySkipAnalyzers(AnalyzerConfigOptions options)
    {
        // Visual Studio sets this for the build that starts a program or a test, and the SDK then as a rule skips analyzers.
        if (Setting("IsImplicitlyTriggeredBuild") == true)
            return true;
        return (Setting("RunAnalyzers") ?? Setting("RunAnalyzersDuringBuild")) == false;

        bool? Setting(string name) =>
            options.TryGetValue("build_property." + name, out string? text) && bool.TryParse(text, out bool value)
                ? value
                : null;
    }

    /// <summary>What to emit for one class, if anything, and its errors.</summary>
    sealed record Outcome(GeneratorInput? Input, IReadOnlyList<Diagnostic> Errors);
}
