using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The operators of LINQ that combine all the elements into one value.</summary>
internal sealed class Folds(MethodPass pass) : Lowerer(pass)
{
    public Value Sum(QueryCall call)
    {
        Sequence terms = Numbers(call);
        var zero = new Scalar(Graph.Default(Types.Primitive(terms.Element)!));
        return Fold(terms, call, "sum", zero, (sum, term) =>
            new Scalar(Add(sum.AsScalar(call.Operation), term.AsScalar(call.Operation)))
        );

        // LINQ checks a sum of ints for overflow.
        Expr Add(Expr a, Expr b) =>
            a.Type == ExprType.Real
                ? Graph.Add(a, b)
                : Graph.Data(a.Type, Template.Of("checked({0} + {1})"), [a, b], stamp: 0);
    }

    public Value Average(QueryCall call)
    {
        Local sum = Pass.Traversals.NewLocal(call.Traversal, "sum", new Scalar(Graph.Real(0)));
        Expr count = Pass.Traversals.ForEachWithPosition(Numbers(call), call.Traversal, (term, _) =>
            Bindings[sum] = new Scalar(Graph.Add(Bindings.ScalarOf(sum), Graph.ToReal(term.AsScalar(call.Operation))))
        );
        Pass.Traversals.ThrowIfEmpty(Graph.Equal(count, Graph.Integer(0)));
        return new Scalar(Graph.Divide(Bindings.Remove(sum)!.AsScalar(call.Operation), Graph.ToReal(count)));
    }

    /// <summary>Min and Max. Both take NaN to be the least number, and keep the first of equal elements.</summary>
    public Value Extreme(QueryCall call) => Fold(Numbers(call), call, "extreme", seed: null, (soFar, element) =>
        {
            Expr best = soFar.AsScalar(call.Operation);
            Expr next = element.AsScalar(call.Operation);
            Expr chosen = Graph.Select(call.Name == "Max" ? IsBelow(best, next) : IsBelow(next, best), next, best);
            if (chosen.IsActive)
                Pass.WarningSites.Add(new WarningSite(SiteKind.Kink, call.Operation, chosen) { Parts = [best, next] });
            return new Scalar(chosen);
        });

    public Value Aggregate(QueryCall call)
    {
        Value? seed = call.Operands.Length > 2 ? call.Operands[1] : null;
        Value result = Fold(call.Source, call, "state", seed, (state, element) =>
            Pass.Closures.Apply(call.Functions[0], call.Traversal, state, element)
        );
        return call.Functions is [_, var finish] ? Pass.Closures.Apply(finish, call.Traversal, result) : result;
    }

    /// <summary>Without a seed, the first element is the seed, and there must be one.</summary>
    Value Fold(Sequence items, QueryCall call, string name, Value? seed, Func<Value, Value, Value> combine)
    {
        ITypeSymbol type =
            seed is null || call.Operands.Length < 3
                ? items.Element
                : Types.Resolve(call.Operation.TargetMethod.TypeArguments[1]);
        Local state = Pass.Traversals.NewLocal(call.Traversal, name, seed, type);
        if (seed is not null)
        {
            Pass.Traversals.ForEach(items, call.Traversal, Combine);
            return Bindings.Remove(state)!;
        }

        Expr count = Pass.Traversals.ForEachWithPosition(items, call.Traversal, (element, position) =>
            Pass.Branches.Branch(
                Graph.Equal(position, Graph.Integer(0)),
                call.Operation,
                () => Bindings[state] = element,
                () => Combine(element)
            )
        );
        Pass.Traversals.ThrowIfEmpty(Graph.Equal(count, Graph.Integer(0)));
        return Bindings.Remove(state) ?? Pass.Composites.DefaultOf(type, call.Operation);

        // Until the loop is known to carry the state, that may be unassigned where it will not be.
        void Combine(Value element) => Bindings[state] = combine(Bindings[state] ?? element, element);
    }

    Expr IsBelow(Expr a, Expr b) =>
        a.Type == ExprType.Real ? Graph.Or(Graph.Less(a, b), Graph.IsNaN(a)) : Graph.Less(a, b);

    /// <summary>The elements, or what the selector makes of them.</summary>
    Sequence Numbers(QueryCall call)
    {
        if (!call.Result.IsDouble() && !call.Result.IsInt())
            throw LoweringErrors.Unsupported(call.Operation, $"Apply '{call.Name}' to doubles.");

        ITypeSymbol number =
            call.Functions.Length == 0
                ? call.Source.Element
                : Types.Resolve(((INamedTypeSymbol)call.Functions[0].Creation.Type!).DelegateInvokeMethod!.ReturnType);
        if (!number.IsDouble() && !number.IsInt())
            throw LoweringErrors.Unsupported(call.Operation, $"Apply '{call.Name}' to doubles.");
        return call.Functions is [var selector]
            ? new Projections(Pass).Select(call.Source, selector, number, call.Operation)
            : call.Source;
    }
}
