using Microsoft.CodeAnalysis.Diagnostics;
using QepGen.Generator.Declarations;
using QepGen.Generator.Emit;
using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator;

/// <summary>Reads each <c>[Qep]</c> class, lowers its methods, and, if they changed, differentiates them and emits the solver.</summary>
[Generator(LanguageNames.CSharp)]
internal sealed class QepGenerator : IIncrementalGenerator
{
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<(GeneratorInput? Input, Diagnostic[] Errors)> models =
            context.SyntaxProvider.ForAttributeWithMetadataName(
                "QepGen.QepAttribute",
                static (node, _) => node is ClassDeclarationSyntax || node.IsKind(SyntaxKind.RecordDeclaration),
                Read
            );

        context.RegisterSourceOutput(
            models
                .Select(static (model, _) => model.Input)
                .Where(static input => input is not null)
                .WithTrackingName("Lowered"),
            static (output, input) =>
                output.AddSource(
                    input!.Placement.FileName,
                    LargeStack.Run(() => ModelEmitter.Emit(input, output.CancellationToken))
                )
        );

        // The analyzer reports errors as they are typed. A build that skips analyzers must fail all the same.
        context.RegisterSourceOutput(
            models
                .Where(static model => model.Errors.Length > 0)
                .Combine(
                    context.AnalyzerConfigOptionsProvider.Select(
                        static (options, _) => SkipsAnalyzers(options.GlobalOptions)
                    )
                ),
            static (output, pair) => Array.ForEach(pair.Right ? pair.Left.Errors : [], output.ReportDiagnostic)
        );
    }

    static (GeneratorInput?, Diagnostic[]) Read(GeneratorAttributeSyntaxContext target, CancellationToken cancellation)
    {
        // A second [Qep] on another part is the compiler's error to report.
        if (
            target.TargetSymbol is not INamedTypeSymbol type
            || AttributeUse.On(type, "Qep")?.Location is not { } first
            || first.SourceTree != target.TargetNode.SyntaxTree
            || !target.TargetNode.Span.Contains(first.SourceSpan)
        )
        {
            return (null, []);
        }
        var analysis = ModelAnalysis.Of(target.SemanticModel.Compilation, type, cancellation);
        return (
            analysis.Placement is null ? null : new GeneratorInput(analysis.Placement, analysis.Model),
            [.. analysis.Errors]
        );
    }

    static bool SkipsAnalyzers(AnalyzerConfigOptions options)
    {
        options.TryGetValue("build_property.RunAnalyzers", out string? setting);
        if (string.IsNullOrEmpty(setting))
            options.TryGetValue("build_property.RunAnalyzersDuringBuild", out setting);
        return string.Equals(setting, "false", StringComparison.OrdinalIgnoreCase);
    }
}
