using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Makes an input of a call of an aggregate.</summary>
internal sealed class AggregateReads(MethodPass pass) : Lowerer(pass)
{
    /// <summary>Null unless it calls an aggregate of this model on a whole point. On anything else, an aggregate is a helper.</summary>
    public Scalar? TryRead(IInvocationOperation call, LValue? receiver, LValue[] arguments)
    {
        IMethodSymbol target = call.TargetMethod.OriginalDefinition;
        int position = Context.Model.Aggregates.FindIndex(aggregate =>
            aggregate.Symbol.OriginalDefinition.Same(target)
        );
        if (position < 0 || receiver is not null && receiver.Read()!.Passive != Graph.This)
            return null;
        if (WholePoint(arguments[0].Read()!) is not { } storage)
            return null;

        // An aggregate is evaluated apart from its callers, so it could not exchange data with them through a field.
        if (Context.State.IsSharedWith(call.TargetMethod))
            return null;

        MethodShape shape = Context.Model.Aggregates[position].Shape;
        Value[] indices = [.. arguments.Skip(1).Select(argument => argument.Read()!)];
        if (shape.Keys.Length > 0 && indices.Any(index => index.Passive is null))
            return null;

        var key = new AggregateKey(position, OnX: storage == Storage.X);
        Expr instance = InstanceOf(shape, indices, call);
        Pass.AggregatesRead.Add(key);
        Context.AggregateCalls[key] = call.Where();
        return new Scalar(Graph.Input(Op.Aggregate, key.Number, instance));
    }

    Storage? WholePoint(Value value) =>
        value is View view && Pass.Views.IsWholePoint(view) ? view.Storage : TypedPoints.WholePoint(Pass, value);

    /// <summary>The number of the instance, in which the last index runs fastest.</summary>
    Expr InstanceOf(MethodShape shape, Value[] indices, IInvocationOperation call)
    {
        Expr instance = Graph.Integer(0);
        for (int k = 0; k < indices.Length; k++)
        {
            Expr index = ArrayLowerer.RequirePassive(indices[k].AsScalar(call), call);
            IOperation written = Operations.InParameterOrder(call.Arguments)[k + 1];
            bool isLiteral = written.ConstantValue.HasValue;

            // The runtime checks only the instance, which one index too large may leave in range.
            if (shape.SetOf(k) is { } set)
                index = Ir.Data(ExprType.Integer, Template.Of(set + ".PositionOf({0})"), index);
            else if (isLiteral || indices.Length > 1)
                Ir.CheckRange(index, Graph.Integer(1), Ir.ValueOf(shape.Counts[k]), written, isLiteral);
            instance = k == 0 ? index : Graph.Add(Graph.Multiply(instance, Ir.ValueOf(shape.Counts[k])), index);
        }
        return instance;
    }
}
