using System.Collections.Immutable;
using Microsoft.CodeAnalysis.Diagnostics;
using QepGen.Generator.Analyzers;
using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;

namespace QepGen.Generator;

/// <summary>Underlines a model's mistakes as they are typed.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
internal sealed class QepAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
    [.. Errors.All, .. Warnings.All];

    public override void Initialize(AnalysisContext context)
    {
        // A model may itself be written by a tool.
        context.ConfigureGeneratedCodeAnalysis(
            GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics
        );
        context.EnableConcurrentExecution();
        context.RegisterSymbolAction(Analyze, SymbolKind.NamedType);

        // An action on operations would make the compiler build them for all generated code too.
        context.RegisterSyntaxNodeAction(AnalyzeAttribute, SyntaxKind.Attribute);
    }

    static void AnalyzeAttribute(SyntaxNodeAnalysisContext context)
    {
        var attribute = (AttributeSyntax)context.Node;
        if (
            StrayAttributeCheck.OnLocalFunction(attribute, context.SemanticModel, context.CancellationToken) is
            { } stray
        )
            context.ReportDiagnostic(stray);
    }

    static void Analyze(SymbolAnalysisContext context)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        bool isMarked = AttributeUse.On(type, "Qep") is not null;
        if (!isMarked && StrayAttributeCheck.InType(type, context.Compilation, context.CancellationToken) is { } stray)
            context.ReportDiagnostic(stray);
        if (!isMarked || type.TypeKind != TypeKind.Class)
            return;

        var analysis = ModelAnalysis.Of(context.Compilation, type, context.CancellationToken);
        analysis.Errors.ForEach(context.ReportDiagnostic);
        if (analysis.Model is not null)
            new WarningDriver(analysis.Declared!, analysis.Methods, analysis.Source)
                .Run()
                .ForEach(context.ReportDiagnostic);

        if (analysis.Model is not null && WasRefusedByGenerator(type))
            context.ReportDiagnostic(
                Report.At(
                    Errors.Unsupported,
                    type.Locations[0],
                    $"A method of '{type.Name}' uses generated code, such as another model's Solve, which cannot be seen while its derivatives are generated. Move that use to a helper that is given only data."
                )
            );
    }

    /// <summary>Generators do not see each other's output, so the generator may have met errors where there are none now.</summary>
    static bool WasRefusedByGenerator(INamedTypeSymbol type)
    {
        string[] generated = [.. type.GetMembers().Where(PlacementReader.IsGenerated).Select(member => member.Name)];
        return generated.Contains("CreateSolver")
            && !generated.Any(name => name.StartsWith(PlacementReader.FactoryName, StringComparison.Ordinal));
    }
}
