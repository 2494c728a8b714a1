using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Loops of each kind, brought to one form. A short constant one is unrolled, and any other is rolled.
internal sealed partial class Interpreter
{
    const int MostUnrolledPasses = 12,
        MostUnrolledSteps = 3000;

    /// <summary>A loop of any kind.</summary>
    /// <param name="Source">The statement.</param>
    /// <param name="Test">Whether to run another pass.</param>
    /// <param name="Pass">The body.</param>
    /// <param name="Advance">What follows the body, also after a continue.</param>
    sealed record LoopParts(IOperation Source, Func<Expr> Test, Action Pass, Action Advance)
    {
        /// <summary>Whether test and advance change only the loop's own variables, so that it can run on, idle, after a jump on the point.</summary>
        public bool CanIdle { get; init; }

        /// <summary>The variable and the collection of a foreach over data.</summary>
        public (Expr Item, Expr Items)? Each { get; init; }
    }

    void Loop(ILoopOperation loop)
    {
        switch (loop)
        {
            case IForLoopOperation counted:
                foreach (IOperation step in counted.Before)
                    Execute(step);
                Repeat(
                    new(
                        loop,
                        () => Test(counted.Condition, counted.ConditionLocals),
                        () => Execute(loop.Body),
                        () => counted.AtLoopBottom.ToList().ForEach(Execute)
                    )
                    {
                        CanIdle =
                            counted.Condition is { ConstantValue.HasValue: false }
                            && counted
                                .AtLoopBottom.Append(counted.Condition)
                                .SelectMany(part => part.DescendantsAndSelf())
                                .All(part =>
                                    !Body.IsWritten(part)
                                    || Body.VariableOf(part) is { } variable && Body.Declares(loop, variable)
                                ),
                    }
                );
                break;
            case IWhileLoopOperation { ConditionIsTop: true } open:
                Repeat(new(loop, () => Test(open.Condition, []), () => Execute(loop.Body), () => { }));
                break;
            case IWhileLoopOperation open:
                Slot again = NewSlot(loop.Syntax, "again", new Scalar(graph.True));
                Repeat(
                    new(
                        loop,
                        () => Flag(again),
                        () => Execute(loop.Body),
                        () => state[again] = new Scalar(Test(open.Condition, []))
                    )
                );
                break;
            default:
                ForEach((IForEachLoopOperation)loop);
                break;
        }
    }

    Expr Test(IOperation? condition, IEnumerable<ILocalSymbol> locals)
    {
        if (condition is null)
            return graph.True;
        foreach (ILocalSymbol local in locals)
            Declare(local, condition.Syntax);
        Expr test = Number(condition);
        return test.IsActive ? throw Endless(condition) : test;
    }

    static RefusalException Endless(IOperation at) =>
        new(
            Errors.ActiveLoop,
            at.Where(),
            $"How long the loop at {at.Quoted()} runs depends on a variable. Give it a 'for' with a fixed number of passes, or move it to a method 'double M(double z)' and mark that [Derivative]."
        );

    void ForEach(IForEachLoopOperation loop)
    {
        IOperation collection = loop.Collection.WithoutConversions();
        Value items = Evaluate(collection);
        var declared = loop.LoopControlVariable as IVariableDeclaratorOperation;
        ITypeSymbol element = source
            .SemanticsOf(loop.Syntax.SyntaxTree)
            .GetForEachStatementInfo((CommonForEachStatementSyntax)loop.Syntax)
            .ElementType!;
        bool byReference = declared is { Symbol.RefKind: RefKind.Ref };
        if (items is View || byReference && collection.Type.IsSpan())
        {
            Expr length = items is View view
                ? view.Length
                : Data(ExprType.Integer, Template.Of("{0}.Length"), items.Passive!);
            Slot position = NewSlot(loop.Syntax, "position", new Scalar(graph.Integer(0)));
            Repeat(
                new(
                    loop,
                    () => graph.Less(Flag(position), length),
                    () =>
                        Pass(
                            Element(
                                items is View whole ? whole with { Lengths = [length] } : items,
                                collection,
                                [Flag(position)],
                                element,
                                loop
                            )
                        ),
                    () => state[position] = new Scalar(graph.Add(Flag(position), graph.Integer(1)))
                )
                {
                    CanIdle = true,
                }
            );
            return;
        }

        // The variable's own type makes the foreach convert each element, as the user's does.
        Expr item = graph.Variable(
            Types.Of(declared?.Symbol.Type ?? element, loop.Syntax),
            isActive: false,
            declared?.Symbol.Name ?? "item"
        );
        Expr data = items.Passive ?? throw Unsupported(collection, "Loop over an array or a span.");
        Repeat(
            new(loop, () => graph.True, () => Pass(Temporary(new Scalar(item))), () => { })
            {
                CanIdle = true,
                Each = (item, data),
            }
        );

        void Pass(Place current)
        {
            if (byReference)
                frame.Variables[declared!.Symbol] = current;
            else if (declared is not null)
                Lookup(declared.Symbol)!.Write(Converted(current.Read()!, declared.Symbol.Type, loop), loop);
            else
                Unpack(Targets(loop.LoopControlVariable), current.Read()!, element, loop);
            Execute(loop.Body);
        }
    }

    void Repeat(LoopParts loop) => WithExit(loop.Source, continues: false, () =>
        {
            int key = findings.Key(frame.Key, loop.Source.Syntax);
            if (loop.Each is null && !findings.IsRolled(key))
            {
                if (Unroll(loop))
                    return;
                findings.Roll(key);
            }
            Roll(loop, key);
        });

    bool Unroll(LoopParts loop)
    {
        (long steps, int rolled) = (context.Steps, loops);
        for (int pass = 0; !Jumped.IsTrue; pass++)
        {
            if (!Jumped.IsFalse || context.Steps - steps > MostUnrolledSteps || loops > rolled)
                return false;
            Expr test = loop.Test();
            if (test.IsFalse)
                break;
            if (!test.IsTrue || pass == MostUnrolledPasses)
                return false;
            WithExit(loop.Source, continues: true, loop.Pass);
            if (Jumped.IsFalse)
                loop.Advance();
        }
        return true;
    }

    /// <summary>Emits a loop of our own, whose body changes no variable of the user's.</summary>
    void Times(Expr count, IOperation at, Action<Expr> pass)
    {
        if (count.IsConstant && count.Number <= MostUnrolledPasses)
        {
            for (int k = 0; k < count.Number; k++)
                pass(graph.Integer(k));
            return;
        }

        Expr position = NewMutable(ExprType.Integer, isActive: false, "position", at);
        var loop = new Statement(StatementKind.Loop, [], []);
        Within(loop.Body, at, () =>
        {
            Block.Add(
                new(StatementKind.If, [], [graph.Not(graph.Less(position, count))])
                {
                    Body = [new(StatementKind.Break, [], [])],
                }
            );
            pass(position);
            Emit(StatementKind.Assign, position, graph.Add(position, graph.Integer(1)));
        });
        Block.Add(loop);
    }
}
