using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>What the readings of one model's methods share.</summary>
/// <param name="model">The declaration.</param>
/// <param name="source">Its code.</param>
/// <param name="graph">Takes the expressions.</param>
/// <param name="parameters">The members that count as inputs; none for a plain solve.</param>
internal sealed class LoweringContext(
    DeclaredModel model,
    SourceIndex source,
    Graph graph,
    IReadOnlyList<ISymbol> parameters
)
{
    long glances;
    bool? delegateMayReadParameter;

    public DeclaredModel Model => model;

    public SourceIndex Source => source;

    public Graph Graph => graph;

    /// <summary>Whether functions and choices of data are read, not carried over, so that the analyzer's trials see how they relate to the data.</summary>
    public bool ReadsFormulasOfData { get; init; }

    public SortedSet<string> Imports { get; } = new(StringComparer.Ordinal);

    /// <summary>A place where each aggregate is called.</summary>
    public Dictionary<AggregateKey, Location> AggregateCalls { get; } = [];

    /// <summary>Operations read for the current method.</summary>
    public long Steps { get; private set; }

    public bool HasParameters => parameters.Count > 0;

    /// <summary>Whether the class makes a delegate or a query that reads a parameter, which a method might then run unseen.</summary>
    public bool DelegateMayReadParameter =>
        delegateMayReadParameter ??= model
            .Type.DeclaringSyntaxReferences.SelectMany(part => part.GetSyntax(source.Cancellation).DescendantNodes())
            .OfType<SimpleNameSyntax>()
            .Any(name =>
                source.SemanticsOf(name.SyntaxTree).GetSymbolInfo(name, source.Cancellation).Symbol is { } member
                && ReadsParameter(member)
                && IsDeferred(name, member)
            );

    public void StartMethod() => Steps = glances = 0;

    public void Step(IOperation operation)
    {
        source.Cancellation.ThrowIfCancellationRequested();
        if (++Steps > Limits.Steps || graph.All.Count > Limits.Expressions)
            throw Limits.TooLong(operation.Where());
    }

    /// <summary>Counts a look at an operation, which is much cheaper than reading it.</summary>
    public void Glance(IOperation operation)
    {
        if (++glances > 20L * Limits.Steps)
            throw Limits.TooLong(operation.Where());
    }

    public int? ParameterPosition(ISymbol member) =>
        parameters.Any(parameter => parameter.Same(member.OriginalDefinition))
            ? model.Parameters.FindIndex(parameter => parameter.Same(member.OriginalDefinition))
            : null;

    /// <summary>Whether the member is a parameter, or runs code that reads one.</summary>
    public bool ReadsParameter(ISymbol member) =>
        HasParameters
        && (
            ParameterPosition(member) is not null
            || Operations.CodeOf(member) is { } code && source.Mentions(code.OriginalDefinition).Overlaps(parameters)
        );

    static bool IsDeferred(SimpleNameSyntax name, ISymbol member)
    {
        SyntaxNode whole = name.Parent is MemberAccessExpressionSyntax access && access.Name == name ? access : name;
        bool methodGroup = member is IMethodSymbol && whole.Parent is not InvocationExpressionSyntax;
        return (
                methodGroup
                || name.Ancestors().Any(outer => outer is AnonymousFunctionExpressionSyntax or QueryBodySyntax)
            ) && !name.Ancestors().Any(outer => outer is AttributeSyntax);
    }
}
