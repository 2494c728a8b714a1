using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The operators of LINQ that choose elements by their positions.</summary>
internal sealed class Windows(MethodPass pass) : Lowerer(pass)
{
    public Sequence Skip(QueryCall call) => Skip(call.Source, call.Count(1), call.Operation);

    public Sequence Skip(Sequence source, Expr count, IInvocationOperation at)
    {
        Traversals.RefuseEffects(source, at);
        Expr skipped = Graph.NotNegative(count);
        if (source.Open is not null)
            return Reindexed(source, at, all =>
                new(Graph.NotNegative(Graph.Subtract(all.Count, skipped)), k => all.At(Graph.Add(skipped, k)))
            );

        return source with
        {
            Origin = at,
            Enumerate = (traversal, use) =>
                Pass.Traversals.ForEachWithPosition(source, traversal, (element, position) =>
                    Pass.Branches.Branch(Graph.LessOrEqual(skipped, position), at, () => use(element))
                ),
        };
    }

    public Sequence Take(QueryCall call) => Take(call.Source, call.Count(1), call.Operation);

    public Sequence Take(Sequence source, Expr count, IOperation at)
    {
        if (source.Open is not null)
            return Reindexed(source, at, all => all with { Count = Graph.Least(all.Count, Graph.NotNegative(count)) });
        return source with { Origin = at, Enumerate = Enumerate, MayBeEndless = false };

        // No element after the last that is taken is asked for.
        void Enumerate(Traversal traversal, Action<Value> use) =>
            Pass.Branches.Branch(Graph.Less(Graph.Integer(0), count), at, () =>
                Pass.Traversals.WithExit(traversal, exit =>
                    Pass.Traversals.ForEachWithPosition(source, traversal, (element, position) =>
                    {
                        use(element);
                        Pass.Branches.Branch(Graph.Equal(Graph.Add(position, Graph.Integer(1)), count), at, exit);
                    })
                )
            );
    }

    /// <summary>SkipWhile and TakeWhile. Neither tests an element after the first that fails.</summary>
    public Sequence While(QueryCall call)
    {
        Closure test = call.Functions[0];
        return call.Source with
        {
            Origin = call.Operation,
            Open = null,
            Enumerate = call.Name == "TakeWhile" ? TakeWhile : SkipWhile,
            HasEffects = call.Source.HasEffects || Pass.Closures.HasEffects(test),
        };

        void TakeWhile(Traversal traversal, Action<Value> use) =>
            Pass.Traversals.WithExit(traversal, exit =>
                Pass.Traversals.ForEachWithPosition(call.Source, traversal, (element, position) =>
                    Pass.Branches.Branch(Holds(traversal, element, position), call.Operation, () => use(element), exit)
                )
            );

        void SkipWhile(Traversal traversal, Action<Value> use)
        {
            Local isSkipping = Pass.Traversals.NewLocal(traversal, "skipping", new Scalar(Graph.True));
            isSkipping.RunsOn = true;
            Pass.Traversals.ForEachWithPosition(call.Source, traversal, (element, position) =>
            {
                Expr skips = Pass.Branches.AndAlso(Bindings.ScalarOf(isSkipping), call.Operation, () =>
                    Holds(traversal, element, position)
                );
                Bindings[isSkipping] = new Scalar(skips);
                Pass.Branches.Branch(Graph.Not(skips), call.Operation, () => use(element));
            });
        }

        Expr Holds(Traversal traversal, Value element, Expr position) =>
            Pass.Traversals.Test(test, traversal, QueryCall.ArgumentsFor(test, element, position));
    }

    /// <summary>SkipLast, TakeLast and Reverse.</summary>
    public Sequence FromEnd(QueryCall call)
    {
        Traversals.RefuseEffects(call.Source, call.Operation);
        if (call.Name == "Reverse")
        {
            // LINQ copies the elements first, so that it does not see what the loop writes to them.
            Sequence copy = call.Source with { Open = Copy, Enumerate = null };
            return Reindexed(copy, call.Operation, all =>
                all with
                {
                    At = k => all.At(Graph.Subtract(Graph.Subtract(all.Count, Graph.Integer(1)), k)),
                }
            );
        }

        Expr count = Graph.NotNegative(call.Count(1));
        return Reindexed(call.Source, call.Operation, all =>
        {
            Expr before = Graph.NotNegative(Graph.Subtract(all.Count, count));
            return call.Name == "SkipLast"
                ? all with
                {
                    Count = before,
                }
                : new(Graph.Subtract(all.Count, before), k => all.At(Graph.Add(before, k)));
        });

        IndexedElements Copy(Traversal traversal)
        {
            View array = Pass.Sequences.ToArray(call.Source, traversal);
            return new(array.Length, k => Pass.Views.Read(array, k, call.Operation));
        }
    }

    Sequence Reindexed(Sequence source, IOperation at, Func<IndexedElements, IndexedElements> window) =>
        new(at, source.Element)
        {
            Open = traversal => window(Pass.Sequences.Indexed(source, traversal)),
            HasEffects = source.HasEffects,
        };
}
