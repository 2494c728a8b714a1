using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The operators of LINQ that count elements, or look for one.</summary>
internal sealed class Searches(MethodPass pass) : Lowerer(pass)
{
    public Value Count(QueryCall call)
    {
        Sequence items = Matches(call);
        Traversals.RefuseEffects(items, call.Operation);
        return new Scalar(
            Traversals.Open(items, call.Traversal)?.Count
                ?? Pass.Traversals.ForEachWithPosition(items, call.Traversal, (_, _) => { })
        );
    }

    /// <summary>Any and All, which stop at the first element that decides them.</summary>
    public Value Quantify(QueryCall call)
    {
        if (call.Functions.Length == 0)
            Traversals.RefuseEffects(call.Source, call.Operation);

        bool isAll = call.Name == "All";
        Local result = Pass.Traversals.NewLocal(call.Traversal, "holds", new Scalar(Graph.Boolean(isAll)));
        Pass.Traversals.WithExit(call.Traversal, exit => Pass.Traversals.ForEach(call.Source, call.Traversal, element =>
            {
                Expr holds = call.Functions is [var test]
                    ? Pass.Traversals.Test(test, call.Traversal, element)
                    : Graph.True;
                Pass.Branches.Branch(isAll ? Graph.Not(holds) : holds, call.Operation, () =>
                {
                    Bindings.SetFlag(result, !isAll);
                    exit();
                });
            }));
        return Bindings.Remove(result)!;
    }

    /// <summary>First and Last, also with OrDefault.</summary>
    public Value Pick(QueryCall call)
    {
        Sequence items = Matches(call);
        bool isFirst = call.Name.StartsWith("First", StringComparison.Ordinal);
        if (!isFirst)
            Traversals.RefuseEffects(items, call.Operation);
        if (!call.Name.EndsWith("OrDefault", StringComparison.Ordinal))
            return Pick(items, call, isFirst, fallback: null, Pass.Traversals.ThrowIfEmpty);

        bool hasFallback = call.Operands[^1] is not (Sequence or Closure);
        if (!hasFallback && !call.Result.IsValueType)
            throw LoweringErrors.Unsupported(
                call.Operation,
                "A null cannot be followed here. Test with Any(), and then take the element."
            );
        return Pick(
            items,
            call,
            isFirst,
            hasFallback ? call.Operands[^1] : Pass.Composites.DefaultOf(call.Result, call.Operation),
            _ => { }
        );
    }

    public Value ElementAt(QueryCall call)
    {
        const string Exception = "ArgumentOutOfRangeException(\"index\")";
        Expr position = call.Count(1);
        Pass.Traversals.ThrowIf(Graph.Less(position, Graph.Integer(0)), Exception);
        Sequence rest = new Windows(Pass).Skip(call.Source, position, call.Operation);
        return Pick(rest, call, isFirst: true, fallback: null, isEmpty => Pass.Traversals.ThrowIf(isEmpty, Exception));
    }

    Value Pick(Sequence items, QueryCall call, bool isFirst, Value? fallback, Action<Expr> throwIf)
    {
        Traversal traversal = call.Traversal;
        if (Traversals.Open(items, traversal) is { } all)
        {
            Expr isEmpty = Graph.Equal(all.Count, Graph.Integer(0));
            Expr position = isFirst ? Graph.Integer(0) : Graph.Subtract(all.Count, Graph.Integer(1));
            throwIf(isEmpty);

            // Where nothing is thrown for want of an element, none may be read.
            if (fallback is null && !Ir.IsPredicated && !isEmpty.IsTrue)
                return all.At(position);
            return Pass.Branches.Choose(isEmpty, call.Operation, () => fallback, () => all.At(position))
                ?? Pass.Composites.DefaultOf(call.Result, call.Operation);
        }

        Local picked = Pass.Traversals.NewLocal(traversal, "picked", fallback, call.Result);
        Local isMissing = Pass.Traversals.NewLocal(traversal, "missing", new Scalar(Graph.True));
        Pass.Traversals.WithExit(traversal, exit => Pass.Traversals.ForEach(items, traversal, element =>
            {
                Bindings[picked] = element;
                Bindings.SetFlag(isMissing, false);
                if (isFirst)
                    exit();
            }));
        throwIf(Bindings.Remove(isMissing)!.AsScalar(call.Operation));
        return Bindings.Remove(picked) ?? Pass.Composites.DefaultOf(call.Result, call.Operation);
    }

    Sequence Matches(QueryCall call) =>
        call.Functions is [var test] ? new Projections(Pass).Where(call.Source, test, call.Operation) : call.Source;
}
