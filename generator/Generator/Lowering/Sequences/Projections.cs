using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The operators of LINQ that make elements, map them or sift them.</summary>
internal sealed class Projections(MethodPass pass) : Lowerer(pass)
{
    public Sequence Range(QueryCall call)
    {
        Expr start = call.Count(0);
        Expr count = call.Count(1);
        Expr last = Graph.Add(Graph.ToReal(start), Graph.Subtract(Graph.ToReal(count), Graph.Real(1)));
        RequireCount(count, isTooLarge: start.Is(0) ? Graph.False : Graph.Less(Graph.Real(int.MaxValue), last));
        return new Sequence(call.Operation, call.Element)
        {
            Open = _ => new(count, k => new Scalar(Graph.Add(start, k))),
        };
    }

    public Sequence Repeat(QueryCall call)
    {
        Expr count = call.Count(1);
        RequireCount(count, isTooLarge: Graph.False);
        Value element = call.Operands[0].Map(Pass.Loops.Hoist);
        return new Sequence(call.Operation, call.Element) { Open = _ => new(count, _ => element) };
    }

    public Sequence Select(QueryCall call) => Select(call.Source, call.Functions[0], call.Element, call.Operation);

    public Sequence Select(Sequence source, Closure selector, ITypeSymbol result, IOperation at)
    {
        Sequence mapped = Map(source, QueryCall.TakesPosition(selector), result, at, (traversal, element, position) =>
            Pass.Closures.Apply(selector, traversal, QueryCall.ArgumentsFor(selector, element, position))
        );
        return mapped with { HasEffects = source.HasEffects || Pass.Closures.HasEffects(selector) };
    }

    public Sequence Index(QueryCall call) =>
        Map(call.Source, needsPosition: true, call.Element, call.Operation, (_, element, position) =>
            Pass.Composites.Joined(new Composite(call.Element, [new Scalar(position!), element]), call.Operation)
        );

    /// <summary>Cast is the way to query an array of higher rank.</summary>
    public static Sequence Cast(QueryCall call) =>
        call.Source.Element.Same(call.Element)
            ? call.Source
            : throw LoweringErrors.Unsupported(call.Operation, "Convert the elements with Select.");

    public Sequence Where(QueryCall call) => Where(call.Source, call.Functions[0], call.Operation);

    public Sequence Where(Sequence source, Closure predicate, IOperation at) =>
        new(at, source.Element)
        {
            Enumerate = (traversal, use) =>
                ForEach(source, traversal, QueryCall.TakesPosition(predicate), (element, position) =>
                {
                    Expr holds = Pass.Traversals.Test(
                        predicate,
                        traversal,
                        QueryCall.ArgumentsFor(predicate, element, position)
                    );
                    Pass.Branches.Branch(holds, at, () => use(element));
                }),
            HasEffects = source.HasEffects || Pass.Closures.HasEffects(predicate),
            MayBeEndless = source.MayBeEndless,
        };

    public Sequence SelectMany(QueryCall call)
    {
        Closure selector = call.Functions[0];
        ITypeSymbol innerElement = Types.Resolve(call.Operation.TargetMethod.TypeArguments[1]);
        return new Sequence(call.Operation, call.Element)
        {
            Enumerate = Enumerate,
            HasEffects = call.Source.HasEffects || call.Functions.Any(Pass.Closures.HasEffects),
            MayBeEndless = call.Source.MayBeEndless,
        };

        void Enumerate(Traversal traversal, Action<Value> use) =>
            ForEach(call.Source, traversal, QueryCall.TakesPosition(selector), (outer, position) =>
            {
                Value[] arguments = QueryCall.ArgumentsFor(selector, outer, position);
                Sequence inner = Pass.Closures.ApplyForSequence(selector, innerElement, traversal, arguments);
                if (inner.HasEffects && !Pass.Closures.HasEffects(selector))
                    Traversals.RefuseEffects(inner, call.Operation);
                Pass.Traversals.ForEach(inner, traversal.Then("inner"), element =>
                    use(
                        call.Functions is [_, var combine]
                            ? Pass.Closures.Apply(combine, traversal, outer, element)
                            : element
                    )
                );
            });
    }

    Sequence Map(
        Sequence source,
        bool needsPosition,
        ITypeSymbol result,
        IOperation at,
        Func<Traversal, Value, Expr?, Value> map
    )
    {
        Sequence mapped = source with { Origin = at, Element = result };
        if (source.Open is not null)
            return mapped with { Open = Open };
        return mapped with
        {
            Enumerate = (traversal, use) =>
                ForEach(source, traversal, needsPosition, (element, position) =>
                    use(map(traversal, element, position))
                ),
        };

        IndexedElements Open(Traversal traversal)
        {
            IndexedElements elements = Traversals.Open(source, traversal)!;
            return elements with { At = k => map(traversal, elements.At(k), k) };
        }
    }

    void ForEach(Sequence source, Traversal traversal, bool needsPosition, Action<Value, Expr?> use)
    {
        if (needsPosition)
            Pass.Traversals.ForEachWithPosition(source, traversal, use);
        else
            Pass.Traversals.ForEach(source, traversal, element => use(element, null));
    }

    void RequireCount(Expr count, Expr isTooLarge) =>
        Pass.Traversals.ThrowIf(
            Graph.Or(Graph.Less(count, Graph.Integer(0)), isTooLarge),
            "ArgumentOutOfRangeException(\"count\")"
        );
}
