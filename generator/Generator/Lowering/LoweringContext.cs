using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>What the passes over one model's methods share.</summary>
internal sealed class LoweringContext
{
    long visits;
    int depth;

    /// <param name="model">The declaration.</param>
    /// <param name="source">Its code.</param>
    /// <param name="graph">Takes the expressions.</param>
    /// <param name="parameters">The members that count as inputs; none for a plain solve.</param>
    public LoweringContext(DeclaredModel model, SourceIndex source, Graph graph, IReadOnlyList<ISymbol> parameters)
    {
        Model = model;
        Source = source;
        Graph = graph;
        Parameters = new ActiveParameters(model, source, parameters);
        Stores = new StoreAnalysis(source, model.EntryPoints);
        State = new ModelState(source, Stores, model.EntryPoints);
    }

    public DeclaredModel Model { get; }
    public SourceIndex Source { get; }
    public Graph Graph { get; }
    public ActiveParameters Parameters { get; }
    public StoreAnalysis Stores { get; }
    public ModelState State { get; }

    /// <summary>Whether functions and choices of data are lowered too, so that the analyzers see how they relate to the data.</summary>
    public bool ReadsFormulasOfData { get; init; }

    /// <summary>The classes whose extension methods the passive code calls.</summary>
    public SortedSet<string> Imports { get; } = new(StringComparer.Ordinal);

    /// <summary>A place where each aggregate is called.</summary>
    public Dictionary<AggregateKey, Location> AggregateCalls { get; } = [];

    /// <summary>Operations lowered for the current method.</summary>
    public long Steps { get; private set; }

    public void StartMethod()
    {
        Steps = 0;
        visits = 0;
    }

    /// <summary>Counts the lowering of an operation, and one more level of nesting until the result is disposed.</summary>
    public Nesting Enter(IOperation operation)
    {
        Source.Cancellation.ThrowIfCancellationRequested();
        Steps++;
        if (Steps > Limits.Steps || Graph.All.Count > Limits.Expressions)
            throw Limits.TooLong(operation.Where());
        if (depth == Limits.NestedOperations)
            throw Limits.TooDeep(operation.Where());

        depth++;
        return new Nesting(this);
    }

    public void CountVisit(IOperation operation)
    {
        visits++;
        if (visits > Limits.Visits)
            throw Limits.TooLong(operation.Where());
    }

    public readonly struct Nesting(LoweringContext context) : IDisposable
    {
        public void Dispose() => context.depth--;
    }
}
