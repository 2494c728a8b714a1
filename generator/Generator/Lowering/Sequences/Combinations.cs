using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The operators of LINQ that join several sequences.</summary>
internal sealed class Combinations(MethodPass pass) : Lowerer(pass)
{
    public Sequence Zip(QueryCall call)
    {
        Sequence[] sources = [.. call.Operands.OfType<Sequence>()];
        foreach (Sequence source in sources)
            Traversals.RefuseEffects(source, call.Operation);
        if (sources.Count(source => source.MayBeEndless) > 1)
            throw LoweringErrors.Unsupported(
                call.Operation,
                "Two iterators cannot be followed side by side. Call ToArray() on one."
            );

        var zipped = new Sequence(call.Operation, call.Element)
        {
            HasEffects = call.Functions.Any(Pass.Closures.HasEffects),
        };

        // One source drives the loop, and the others are read at its position.
        int driver = Array.FindIndex(sources, source => source.MayBeEndless);
        if (driver < 0)
            driver = Array.FindIndex(sources, source => source.Open is null);
        return driver < 0 ? zipped with { Open = Open } : zipped with { Enumerate = Enumerate };

        IndexedElements Open(Traversal traversal)
        {
            IndexedElements[] all = [.. sources.Select((source, k) => Traversals.Open(source, traversal.Then(k))!)];
            return new(Shortest(all), k => Combine(traversal, [.. all.Select(elements => elements.At(k))]));
        }

        void Enumerate(Traversal traversal, Action<Value> use)
        {
            IndexedElements?[] others =
            [
                .. sources.Select(
                    (source, k) => k == driver ? null : Pass.Sequences.Indexed(source, traversal.Then(k))
                ),
            ];
            Expr count = Shortest(others.OfType<IndexedElements>());

            // LINQ asks the sources for their next elements in order, and stops at the first that has none.
            Expr[] earlier = [.. others.Take(driver).Select(elements => elements!.Count)];
            Sequence driving =
                earlier.Length == 0
                    ? sources[driver]
                    : new Windows(Pass).Take(sources[driver], earlier.Aggregate(Graph.Least), call.Operation);
            Pass.Traversals.WithExit(traversal, exit =>
                Pass.Traversals.ForEachWithPosition(driving, traversal.Then(driver), (element, position) =>
                {
                    ArrayLowerer.RequirePassive(position, call.Operation);
                    Pass.Branches.Branch(
                        Graph.Less(position, count),
                        call.Operation,
                        () =>
                            use(Combine(traversal, [.. others.Select(elements => elements?.At(position) ?? element)])),
                        exit
                    );
                })
            );
        }

        Value Combine(Traversal traversal, Value[] elements) =>
            call.Functions is [var combine]
                ? Pass.Closures.Apply(combine, traversal, elements)
                : Pass.Composites.Joined(new Composite(call.Element, elements), call.Operation);
    }

    /// <summary>Concat, Append and Prepend.</summary>
    public Sequence Concat(QueryCall call)
    {
        Sequence added =
            call.Name == "Concat"
                ? (Sequence)call.Operands[1]
                : new Sequence(call.Operation, call.Element) { Enumerate = (_, use) => use(call.Operands[1]) };
        Sequence first = call.Name == "Prepend" ? added : call.Source;
        Sequence second = call.Name == "Prepend" ? call.Source : added;
        return new Sequence(call.Operation, call.Element)
        {
            Enumerate = (traversal, use) =>
            {
                Pass.Traversals.ForEach(first, traversal.Then("first"), use);
                Pass.Jumps.UnlessJumped(call.Operation, () =>
                    Pass.Traversals.ForEach(second, traversal.Then("second"), use)
                );
            },
            HasEffects = first.HasEffects || second.HasEffects,
            MayBeEndless = first.MayBeEndless || second.MayBeEndless,
        };
    }

    public Sequence DefaultIfEmpty(QueryCall call)
    {
        Value fallback = call.Operands.ElementAtOrDefault(1) ?? Pass.Composites.DefaultOf(call.Element, call.Operation);
        return call.Source with { Origin = call.Operation, Open = null, Enumerate = Enumerate };

        void Enumerate(Traversal traversal, Action<Value> use)
        {
            Expr count = Pass.Traversals.ForEachWithPosition(call.Source, traversal, (element, _) => use(element));
            Pass.Jumps.UnlessJumped(call.Operation, () =>
                Pass.Branches.Branch(Graph.Equal(count, Graph.Integer(0)), call.Operation, () => use(fallback))
            );
        }
    }

    Expr Shortest(IEnumerable<IndexedElements> all) => all.Select(elements => elements.Count).Aggregate(Graph.Least);
}
