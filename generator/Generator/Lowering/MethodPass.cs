using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// One pass over one attributed method, which runs it on symbols: arithmetic goes into the expression graph, helpers are
/// inlined, passive code is passed through, and control flow that depends on data becomes statements. This class only
/// connects the parts. Each builder is given the ones that it needs, and only the lowerers call one another.
/// </summary>
internal sealed class MethodPass
{
    public MethodPass(LoweringContext context, DataFlowFacts facts, IMethodSymbol method)
    {
        Context = context;
        Facts = facts;

        Ir = new IrBuilder(context.Graph, context.Model.Size);
        Nodes = new NodeBuilder(Ir);
        Bindings = new Bindings(context.Source, facts, Ir, new Frame(0, method, null));
        Composites = new Composites(context.Source, Ir, Bindings);
        Names = new NameResolver(context.Source, Ir, Bindings, Composites);
        Origins = new ArrayOrigins(context.Source, facts, Bindings, Names);
        Scratch = new ScratchMemory(Ir, Bindings, Composites, Origins);
        Views = new Views(Ir, Bindings, Scratch);
        Merger = new ValueMerger(Ir, Composites, Views);
        Branches = new BranchBuilder(Ir, Bindings, Merger, Origins);
        Jumps = new JumpBuilder(context.Graph, Bindings, Branches);
        Loops = new LoopBuilder(context, facts, Ir, Nodes, Bindings, Merger, Origins, Jumps, WarningSites);
        Effects = new EffectRules(context, facts, Ir, Bindings, Origins);
        Activity = new ActivityAnalysis(context, Ir, Bindings, Names, Effects, facts);

        Expressions = new ExpressionLowerer(this);
        Passive = new PassiveEmitter(context, facts, Ir, Bindings, Names, Origins, Expressions.LowerScalar);
        Operators = new OperatorLowerer(this);
        LValues = new LValueLowerer(this);
        Members = new MemberLowerer(this);
        Arrays = new ArrayLowerer(this);
        Objects = new ObjectLowerer(this);
        Deconstructions = new DeconstructionLowerer(this);
        Patterns = new PatternLowerer(this);
        Statements = new StatementLowerer(this);
        LoopStatements = new LoopLowerer(this);
        Calls = new CallLowerer(this);
        Inliner = new Inliner(this);
        Closures = new ClosureLowerer(this);
        MethodGroups = new MethodGroups(this);
        Queries = new QueryLowerer(this);
        Sequences = new SequenceSources(this);
        Traversals = new Traversals(this);
        Lists = new ListLowerer(this);
        Points = new TypedPoints(this);
        PointCollections = new PointCollections(this);
        Entry = new EntryLowerer(this);
    }

    public LoweringContext Context { get; }
    public DataFlowFacts Facts { get; }

    /// <summary>The kinks, branches and loops that the analyzers may remark on.</summary>
    public List<WarningSite> WarningSites { get; } = [];

    /// <summary>The aggregates that the method reads, in order of use.</summary>
    public List<AggregateKey> AggregatesRead { get; } = [];

    public IrBuilder Ir { get; }
    public NodeBuilder Nodes { get; }
    public Bindings Bindings { get; }
    public Composites Composites { get; }
    public NameResolver Names { get; }
    public ArrayOrigins Origins { get; }
    public ScratchMemory Scratch { get; }
    public Views Views { get; }
    public ValueMerger Merger { get; }
    public BranchBuilder Branches { get; }
    public JumpBuilder Jumps { get; }
    public LoopBuilder Loops { get; }
    public EffectRules Effects { get; }
    public ActivityAnalysis Activity { get; }
    public PassiveEmitter Passive { get; }

    public ExpressionLowerer Expressions { get; }
    public OperatorLowerer Operators { get; }
    public LValueLowerer LValues { get; }
    public MemberLowerer Members { get; }
    public ArrayLowerer Arrays { get; }
    public ObjectLowerer Objects { get; }
    public DeconstructionLowerer Deconstructions { get; }
    public PatternLowerer Patterns { get; }
    public StatementLowerer Statements { get; }
    public LoopLowerer LoopStatements { get; }
    public CallLowerer Calls { get; }
    public Inliner Inliner { get; }
    public ClosureLowerer Closures { get; }
    public MethodGroups MethodGroups { get; }
    public QueryLowerer Queries { get; }
    public SequenceSources Sequences { get; }
    public Traversals Traversals { get; }
    public ListLowerer Lists { get; }
    public TypedPoints Points { get; }
    public PointCollections PointCollections { get; }
    public EntryLowerer Entry { get; }
}
