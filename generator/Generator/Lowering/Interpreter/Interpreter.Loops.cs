using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Programs;
using QepGen.Generator.Reading;
using QepGen.Generator.Symbolic;

namespace QepGen.Generator.Lowering;

// Loops. A short constant one is unrolled; any other is read once, with a variable for each value that it carries.
internal sealed partial class Interpreter
{
    const int MostUnrolledPasses = 12, MostUnrolledSteps = 3000;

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
                foreach (IOperation step in counted.Before) Execute(step);
                Repeat(new(loop, () => Test(counted.Condition, counted.ConditionLocals), () => Execute(loop.Body), () => counted.AtLoopBottom.ToList().ForEach(Execute))
                {
                    CanIdle = counted.Condition is { ConstantValue.HasValue: false } && counted.AtLoopBottom.Append(counted.Condition).SelectMany(part => part.DescendantsAndSelf())
                        .All(part => !Body.IsWritten(part) || Body.VariableOf(part) is { } variable && Body.Declares(loop, variable)),
                });
                break;
            case IWhileLoopOperation { ConditionIsTop: true } open:
                Repeat(new(loop, () => Test(open.Condition, []), () => Execute(loop.Body), () => { }));
                break;
            case IWhileLoopOperation open:
                Slot again = NewSlot(loop.Syntax, "again", new Scalar(graph.True));
                Repeat(new(loop, () => Flag(again), () => Execute(loop.Body), () => state[again] = new Scalar(Test(open.Condition, []))));
                break;
            default:
                ForEach((IForEachLoopOperation)loop);
                break;
        }
    }

    Expr Test(IOperation? condition, IEnumerable<ILocalSymbol> locals)
    {
        if (condition is null) return graph.True;
        foreach (ILocalSymbol local in locals) Declare(local, condition.Syntax);
        Expr test = Number(condition);
        return test.IsActive ? throw Endless(condition) : test;
    }

    static RefusalException Endless(IOperation at) => new(Errors.ActiveLoop, at.Where(),
        $"How long the loop at {at.Quoted()} runs depends on a variable. Give it a 'for' with a fixed number of passes, or move it to a method 'double M(double z)' and mark that [Derivative].");

    void ForEach(IForEachLoopOperation loop)
    {
        IOperation collection = loop.Collection.WithoutConversions();
        Value items = Evaluate(collection);
        var declared = loop.LoopControlVariable as IVariableDeclaratorOperation;
        ITypeSymbol element = source.SemanticsOf(loop.Syntax.SyntaxTree).GetForEachStatementInfo((CommonForEachStatementSyntax)loop.Syntax).ElementType!;
        bool byReference = declared is { Symbol.RefKind: RefKind.Ref };
        if (items is View || byReference && collection.Type.IsSpan())
        {
            Expr length = items is View view ? view.Length : Data(ExprType.Integer, Template.Of("{0}.Length"), items.Passive!);
            Slot position = NewSlot(loop.Syntax, "position", new Scalar(graph.Integer(0)));
            Repeat(new(loop, () => graph.Less(Flag(position), length),
                () => Pass(Element(items is View whole ? whole with { Lengths = [length] } : items, collection, [Flag(position)], element, loop)),
                () => state[position] = new Scalar(graph.Add(Flag(position), graph.Integer(1))))
            { CanIdle = true });
            return;
        }

        // The variable's own type makes the foreach convert each element, as the user's does.
        Expr item = graph.Variable(Types.Of(declared?.Symbol.Type ?? element, loop.Syntax), isActive: false, declared?.Symbol.Name ?? "item");
        Expr data = items.Passive ?? throw Unsupported(collection, "Loop over an array or a span.");
        Repeat(new(loop, () => graph.True, () => Pass(Temporary(new Scalar(item))), () => { }) { CanIdle = true, Each = (item, data) });

        void Pass(Place current)
        {
            if (byReference) frame.Variables[declared!.Symbol] = current;
            else if (declared is not null) Lookup(declared.Symbol)!.Write(Converted(current.Read()!, declared.Symbol.Type, loop), loop);
            else Unpack(Targets(loop.LoopControlVariable), current.Read()!, element, loop);
            Execute(loop.Body);
        }
    }

    void Repeat(LoopParts loop) => WithExit(loop.Source, continues: false, () =>
    {
        int key = findings.Key(frame.Key, loop.Source.Syntax);
        if (loop.Each is null && !findings.IsRolled(key))
        {
            if (Unroll(loop)) return;
            findings.Roll(key);
        }
        Roll(loop, key);
    });

    bool Unroll(LoopParts loop)
    {
        (long steps, int rolled) = (context.Steps, loops);
        for (int pass = 0; !Jumped.IsTrue; pass++)
        {
            if (!Jumped.IsFalse || context.Steps - steps > MostUnrolledSteps || loops > rolled) return false;
            Expr test = loop.Test();
            if (test.IsFalse) break;
            if (!test.IsTrue || pass == MostUnrolledPasses) return false;
            WithExit(loop.Source, continues: true, loop.Pass);
            if (Jumped.IsFalse) loop.Advance();
        }
        return true;
    }

    void Roll(LoopParts loop, int key)
    {
        loops++;
        IOperation at = loop.Source;
        Dictionary<Slot, Value?> before = new(state);

        // The loop's own variables that are not yet assigned start afresh in each pass.
        var fresh = new HashSet<Slot>(((at as ILoopOperation)?.Locals ?? []).Select(local => Lookup(local)?.Slot).OfType<Slot>().Where(slot => state[slot] is null));
        List<Slot> watched = [.. Ordered(before).Where(slot => !fresh.Contains(slot))], carried = [.. watched.Where(slot => findings.Carried(key, slot) is not null)];
        SettleReads(at, except: carried);
        foreach (Slot slot in carried)
        {
            findings.Carry(key, slot, Shape.Of(state[slot]));
            KeepAliases(slot, state[slot], findings.Carried(key, slot)!, at);
            state[slot] = Hold(state[slot], findings.Carried(key, slot)!, slot.Name, at);
        }

        Dictionary<Slot, Value?> head = new(state);
        Statement statement = loop.Each is { } each ? new(StatementKind.ForEach, [each.Item], [each.Items]) : new(StatementKind.Loop, [], []);
        epoch = graph.NextStamp();
        Within(statement.Body, at, () =>
        {
            LeaveIf(graph.Not(loop.Test()));

            // A jump on the data has left the loop, so only a jump on the point can be under way here.
            foreach (Slot flag in frame.Exits.Select(exit => exit.Flag).Where(flag => !Flag(flag).IsActive)) state[flag] = new Scalar(graph.False);
            UnlessJumped(at, () => WithExit(at, continues: true, loop.Pass));
            if (Jumped.IsActive && !loop.CanIdle) throw Endless(at);
            LeaveIf(graph.Not(graph.MayBe(Jumped, false)));
            loop.Advance();
            PassOn();
        });
        Block.Add(statement);
        Sightings.Add(new(SightingKind.Loop, at, loop.Each?.Item ?? graph.True) { Parts = [.. carried.SelectMany(slot => head[slot]!.Parts)] });
        epoch = graph.NextStamp();
        state = before;
        foreach (Slot slot in carried) state[slot] = head[slot];

        void LeaveIf(Expr condition)
        {
            if (condition.IsFalse) return;
            var leave = new Statement(StatementKind.If, [], [condition]);
            Within(leave.Body, at, () =>
            {
                PassOn();
                Emit(StatementKind.Break, null);
            });
            Block.Add(leave);
        }

        void PassOn()
        {
            List<Expr> targets = [], values = [];
            foreach (Slot slot in watched.Where(slot => state[slot] != head[slot]))
            {
                findings.Carry(key, slot, Shape.Common(Shape.Of(head[slot]), Shape.Of(state[slot])));
                if (findings.AreNew) continue;
                KeepAliases(slot, state[slot], findings.Carried(key, slot)!, at);
                targets.AddRange(head[slot]!.Parts);
                values.AddRange(Conform(state[slot], findings.Carried(key, slot)!, at).Parts);
            }
            int[] changed = [.. Enumerable.Range(0, targets.Count).Where(k => targets[k] != values[k])];
            if (changed.Length > 0) Block.Add(new(StatementKind.Assign, [.. changed.Select(k => targets[k])], [.. changed.Select(k => OnNodes(values[k]))]));
        }
    }

    /// <summary>Puts a value into variables of the given shape.</summary>
    Value Hold(Value? value, Shape shape, string name, IOperation at)
    {
        value = Conform(value, shape, at);
        return (value, shape) switch
        {
            (Composite composite, CompositeShape inner) => composite with
            {
                Fields = [.. Layout.Of(composite.Type).Select((member, k) => Hold(composite.Fields[k], inner.Fields[k]!, name + member.Name, at))],
            },
            _ => value.Map(part =>
            {
                Expr variable = NewMutable(part.Type, shape is ScalarShape { IsActive: true }, name, at);
                Emit(StatementKind.Assign, variable, part);
                return variable;
            }),
        };
    }

    /// <summary>Computes, before a loop, what it reads from outside: no pass should repeat that work or its derivatives.</summary>
    void SettleReads(IOperation loop, List<Slot> except)
    {
        IEnumerable<Place?> read = loop.Descendants().Select(Body.VariableOf).OfType<ISymbol>().Select(Lookup).Append(frame.This);
        foreach (Slot slot in read.Select(place => place?.Slot).OfType<Slot>().Distinct().Where(state.ContainsKey).Except(except))
        {
            state[slot] = state[slot]?.Map(part =>
            {
                // A root stays in sight, since its square is smooth where it is not.
                if (part.HasInputs && !Graph.IsRoot(part)) return AsNode(part);
                if (part.HasInputs) part = graph.Call(part.Text, AsNode(part[0]));
                if (part.Operands.Length > 0) Emit(StatementKind.Let, null, part);
                return part;
            });
        }
    }

    /// <summary>Emits a loop of our own, whose body changes no variable of the user's.</summary>
    void Times(Expr count, IOperation at, Action<Expr> pass)
    {
        if (count.IsConstant && count.Number <= MostUnrolledPasses)
        {
            for (int k = 0; k < count.Number; k++) pass(graph.Integer(k));
            return;
        }

        Expr position = NewMutable(ExprType.Integer, isActive: false, "position", at);
        var loop = new Statement(StatementKind.Loop, [], []);
        Within(loop.Body, at, () =>
        {
            Block.Add(new(StatementKind.If, [], [graph.Not(graph.Less(position, count))]) { Body = [new(StatementKind.Break, [], [])] });
            pass(position);
            Emit(StatementKind.Assign, position, graph.Add(position, graph.Integer(1)));
        });
        Block.Add(loop);
    }
}
