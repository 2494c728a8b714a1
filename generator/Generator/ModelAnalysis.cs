using QepGen.Generator.Classification;
using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator;

/// <summary>The one analysis of a class that the generator and the analyzer share, so that they cannot disagree.</summary>
internal sealed class ModelAnalysis
{
    ModelAnalysis(SourceIndex source) => Source = source;

    public SourceIndex Source { get; }

    public List<Diagnostic> Errors { get; } = [];

    /// <summary>Null if nothing can be generated.</summary>
    public Placement? Placement { get; private set; }

    /// <summary>Null if the declaration has errors.</summary>
    public DeclaredModel? Declared { get; private set; }

    /// <summary>The methods that could be lowered.</summary>
    public IReadOnlyList<AnnotatedMethod> Methods { get; private set; } = [];

    /// <summary>Null if there are errors, ours or the compiler's.</summary>
    public LoweredModel? Model { get; private set; }

    public static ModelAnalysis Of(Compilation compilation, INamedTypeSymbol type, CancellationToken cancellation) =>
        LargeStack.Run(() =>
        {
            var analysis = new ModelAnalysis(new SourceIndex(compilation, type, cancellation));
            try
            {
                analysis.Read(compilation, type);
            }
            catch (BrokenCodeException)
            {
                // The compiler reports the cause.
            }
            catch (Exception fault) when (fault is not OperationCanceledException)
            {
                analysis.Errors.Add(InternalFault(type, fault));
            }
            return analysis;
        });

    /// <summary>A generator that throws only draws a warning, and leaves the user with errors about missing members.</summary>
    static Diagnostic InternalFault(INamedTypeSymbol type, Exception fault)
    {
        string? origin = fault.StackTrace?.Split('\n')[0].Trim();
        return Report.At(
            Diagnostics.Errors.Unsupported,
            type.Locations[0],
            $"QepGen failed while reading '{type.Name}', which is a fault of its own ({fault.GetType().Name}: {fault.Message}). Simplify the code last changed, and please report it. {origin}"
        );
    }

    void Read(Compilation compilation, INamedTypeSymbol type)
    {
        Placement = PlacementReader.Read(compilation, type, Errors);
        if (Errors.Count > 0 || AttributeUse.On(type, "Qep") is not { } qep)
            return;
        Declared = new DeclarationReader(compilation, type, Errors).Read(qep);
        if (Declared is null)
            return;

        var context = new LoweringContext(Declared, Source, new Graph(), []);
        Methods = new ModelLowerer(context, Errors).Lower();
        if (Errors.Count > 0)
            return;
        LoweredMethod[] classified = Classifier.Classify(
            [.. Methods.Select(method => method.Lowered)],
            Source.Cancellation
        );
        var model = new LoweredModel(context.Graph, Declared.Size, Declared.Lower, Declared.Upper, Declared.FlatBounds)
        {
            Setup = Declared.Setup.Lines,
            Point = Declared.Point?.Holder,
            Methods = classified,
            Remarks = ClassRemarks.Of(classified),
            Imports = [.. context.Imports],
        };
        model = new ParameterLowerer(Declared, Source).AddTo(model);
        Model = model with { ExternAliases = [.. Source.Aliases.Used], Accessors = Source.PrivateData.Accessors };
    }
}
