using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Builds the loops over sequences, with the counters, exits and checks that LINQ's operators are made of.</summary>
internal sealed class Traversals(MethodPass pass) : Lowerer(pass)
{
    /// <summary>Null unless the elements can be had by position.</summary>
    public static IndexedElements? Open(Sequence items, Traversal traversal) =>
        items.Open?.Invoke(traversal.Then(items.Origin));

    /// <summary>Builds a loop that uses each element in order. The use may change locals, and jump.</summary>
    public void ForEach(Sequence items, Traversal traversal, Action<Value> use)
    {
        int before = Bindings.Newest;
        if (Open(items, traversal) is { } indexed)
            Pass.Loops.BuildCounted(traversal.At, indexed.Count, position => use(indexed.At(position)), traversal);
        else
            items.Enumerate!(traversal.Then(items.Origin), use);
        Bindings.RemoveNewerThan(before);
    }

    /// <summary>The same, where the use is given the element's position too. Returns the number of elements.</summary>
    public Expr ForEachWithPosition(Sequence items, Traversal traversal, Action<Value, Expr> use)
    {
        int before = Bindings.Newest;
        Expr count;
        if (Open(items, traversal) is { } indexed)
        {
            count = indexed.Count;
            Pass.Loops.BuildCounted(traversal.At, count, position => use(indexed.At(position), position), traversal);
        }
        else
        {
            Local counter = NewLocal(traversal, "count", new Scalar(Graph.Integer(0)));
            counter.RunsOn = true;
            ForEach(items, traversal, element =>
            {
                Expr position = Bindings.ScalarOf(counter);
                Bindings[counter] = new Scalar(Graph.Add(position, Graph.Integer(1)));
                use(element, position);
            });
            count = Bindings.ScalarOf(counter);
        }
        Bindings.RemoveNewerThan(before);
        return count;
    }

    /// <summary>Builds a foreach over a passive collection.</summary>
    public void ForEachDatum(Expr collection, ITypeSymbol element, Traversal traversal, Action<Expr> use)
    {
        Expr item = Graph.Variable(Types.Of(element, traversal.At.Syntax), isActive: false, "item");
        Pass.Loops.BuildEnumeration(traversal.At, item, collection, () => use(item), traversal);
    }

    /// <summary>Runs the action, which is given what leaves all the loops that it builds.</summary>
    public void WithExit(Traversal traversal, Action<Action> action)
    {
        Traversal exit = traversal.Then("exit");
        Pass.Jumps.WithTarget(exit, isContinue: false, () =>
        {
            Bindings.Frame.JumpFlags.Last().Local.RunsOn = true;
            action(() => Pass.Jumps.Jump(exit, isContinue: false));
        });
    }

    public Local NewLocal(Traversal traversal, string name, Value? value, ITypeSymbol? type = null) =>
        Bindings.NewLocal(traversal.Then(name), name, value, type);

    /// <summary>Whether the element passes the user's test, which is noted for the analyzers if it is active.</summary>
    public Expr Test(Closure predicate, Traversal traversal, params Value[] arguments)
    {
        Expr holds = Pass.Closures.Apply(predicate, traversal, arguments).AsScalar(predicate.Creation);
        if (holds.IsActive)
            Pass.WarningSites.Add(new WarningSite(SiteKind.Branch, predicate.Creation, holds));
        return holds;
    }

    /// <summary>Throws what LINQ would. If data alone decides that, it is tried once a solve.</summary>
    public void ThrowIf(Expr fails, string exception)
    {
        Expr throws = Graph.And(Ir.Predicate, fails);
        if (throws.IsFalse)
            return;

        var check = Statement.Carry($"if ({{0}}) throw new global::System.{exception};", throws);
        Ir.Block.Add(throws.IsActive ? check : Statement.WhileDescribing(check));
    }

    public void ThrowIfEmpty(Expr isEmpty) =>
        ThrowIf(isEmpty, "InvalidOperationException(\"Sequence contains no elements\")");

    /// <summary>Which elements LINQ computes for such an operator differs between versions of .NET.</summary>
    public static void RefuseEffects(Sequence items, IInvocationOperation call)
    {
        if (items.HasEffects)
            throw new DiagnosticException(
                Errors.Unsupported,
                call.Where(),
                $"'{call.TargetMethod.Name}' need not compute every element, and a lambda before it changes something. Call ToArray() after that lambda, or write a loop."
            );
    }
}
