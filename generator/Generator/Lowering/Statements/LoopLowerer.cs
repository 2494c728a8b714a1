using QepGen.Generator.Declarations;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Brings for, while, do and foreach to the one form that <see cref="LoopBuilder"/> takes.</summary>
internal sealed class LoopLowerer(MethodPass pass) : Lowerer(pass)
{
    public void LowerLoop(ILoopOperation loop)
    {
        switch (loop)
        {
            case IForLoopOperation counted:
                LowerFor(counted);
                break;
            case IWhileLoopOperation { ConditionIsTop: true } open:
                Pass.Loops.Build(new Loop(loop, () => LowerTest(open.Condition, []), () => LowerBody(loop)));
                break;
            case IWhileLoopOperation open:
                LowerDo(open);
                break;
            default:
                LowerForEach((IForEachLoopOperation)loop);
                break;
        }
    }

    void LowerFor(IForLoopOperation loop)
    {
        LowerEach(loop.Before);
        Pass.Loops.Build(
            new Loop(loop, () => LowerTest(loop.Condition, loop.ConditionLocals), () => LowerBody(loop))
            {
                Advance = () => LowerEach(loop.AtLoopBottom),
                CanIdle = CanIdle(loop),
            }
        );
    }

    static bool CanIdle(IForLoopOperation loop)
    {
        if (loop.Condition is not { ConstantValue.HasValue: false } condition)
            return false;

        IEnumerable<IOperation> written = loop
            .AtLoopBottom.Append(condition)
            .SelectMany(part => part.DescendantsAndSelf())
            .Where(Body.IsWritten);
        return written.All(place => Body.VariableOf(place) is { } local && Body.Declares(loop, local));
    }

    void LowerDo(IWhileLoopOperation loop)
    {
        Local again = Bindings.NewFlag(loop.Syntax, "again", true);
        Pass.Loops.Build(
            new Loop(loop, () => Bindings.ScalarOf(again), () => LowerBody(loop))
            {
                Advance = () => Bindings[again] = new Scalar(LowerTest(loop.Condition, [])),
            }
        );
    }

    void LowerForEach(IForEachLoopOperation loop)
    {
        IOperation collection = loop.Collection.WithoutConversions();
        ILocalSymbol? local = (loop.LoopControlVariable as IVariableDeclaratorOperation)?.Symbol;
        ITypeSymbol element = Source
            .SemanticsOf(loop.Syntax.SyntaxTree)
            .GetForEachStatementInfo((CommonForEachStatementSyntax)loop.Syntax)
            .ElementType!;
        Value items = Pass.Queries.IsQuery(collection)
            ? Pass.Queries.LowerSequence(collection, element)
            : Lower(collection);
        if (items is PointPart { Layout: { Key: null, Rank: 1 } } part && local is { IsRef: true })
        {
            Pass.Loops.BuildCounted(loop, part.Count, position =>
                LowerIteration(Pass.PointCollections.LocateElement(part, [position], loop))
            );
            return;
        }
        if (items is Sequence or PointPart or ScratchList)
        {
            Sequence sequence = Pass.Sequences.Of(items, collection.Type!, Types.Resolve(element), collection);
            Pass.Jumps.WithTarget(loop, isContinue: false, () =>
                Pass.Traversals.ForEach(sequence, new Traversal(loop), current =>
                    Pass.Jumps.WithTarget(loop, isContinue: true, () => LowerInOwnScope(current))
                )
            );
            return;
        }
        if (items is View view)
        {
            Pass.Loops.BuildCounted(loop, view.Length, position =>
                LowerIteration(Pass.Views.Element(view, position, loop))
            );
            return;
        }

        Expr data = items.Passive ?? throw LoweringErrors.Unsupported(collection, "Loop over an array or a span.");
        if (local is { RefKind: RefKind.Ref } && collection.Type.IsSpan())
        {
            Pass.Loops.BuildCounted(loop, Ir.LengthOf(data), position =>
                LowerIteration(Pass.LValues.DataElement(data, collection, [position], element, loop))
            );
            return;
        }

        // With the local's own type, the generated foreach converts each element as the user's does.
        Expr item = Graph.Variable(
            Types.Of(local?.Type ?? element, loop.Syntax),
            isActive: false,
            local?.Name ?? "item"
        );
        Pass.Loops.BuildEnumeration(loop, item, data, () => LowerIteration(LValue.Temporary(new Scalar(item))));

        // A query may branch around the body, and the loop's variable must not be merged after that branch.
        void LowerInOwnScope(Value current) =>
            Bindings.InScope(loop.Locals, loop, () => LowerIteration(LValue.Temporary(current)));

        void LowerIteration(LValue current)
        {
            if (local is null)
                Pass.Deconstructions.Assign(loop.LoopControlVariable, current.Read()!, element, loop);
            else if (local.IsRef)
                Bindings.Frame.Variables[local] = current;
            else
                Bindings.Lookup(local)!.Write(Pass.Operators.Convert(current.Read()!, local.Type, loop), loop);
            LowerBody(loop);
        }
    }

    Expr LowerTest(IOperation? condition, IEnumerable<ILocalSymbol> locals)
    {
        if (condition is null)
            return Graph.True;

        foreach (ILocalSymbol local in locals)
            Bindings.Declare(local, condition.Syntax);
        Expr test = LowerScalar(condition);
        return test.IsActive ? throw LoweringErrors.ActiveLoop(condition) : test;
    }

    void LowerBody(ILoopOperation loop) => Pass.Statements.LowerStatement(loop.Body);

    void LowerEach(IEnumerable<IOperation> statements)
    {
        foreach (IOperation statement in statements)
            Pass.Statements.LowerStatement(statement);
    }
}
