using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// A loop that stays a loop: its body is read once, with a variable for each value that it carries from pass to pass.
internal sealed partial class Interpreter
{
    void Roll(LoopParts loop, int key)
    {
        loops++;
        IOperation at = loop.Source;
        Dictionary<Slot, Value?> before = new(state);

        // The loop's own variables that are not yet assigned start afresh in each pass.
        var fresh = new HashSet<Slot>(
            ((at as ILoopOperation)?.Locals ?? [])
                .Select(local => Lookup(local)?.Slot)
                .OfType<Slot>()
                .Where(slot => state[slot] is null)
        );
        List<Slot> watched = [.. Ordered(before).Where(slot => !fresh.Contains(slot))],
            carried = [.. watched.Where(slot => findings.Carried(key, slot) is not null)];
        SettleReads(at, except: carried);
        foreach (Slot slot in carried)
        {
            findings.Carry(key, slot, Shape.Of(state[slot]));
            KeepAliases(slot, state[slot], findings.Carried(key, slot)!, at);
            state[slot] = Hold(state[slot], findings.Carried(key, slot)!, slot.Name, at);
        }

        Dictionary<Slot, Value?> head = new(state);
        Statement statement = loop.Each is { } each
            ? new(StatementKind.ForEach, [each.Item], [each.Items])
            : new(StatementKind.Loop, [], []);
        epoch = graph.NextStamp();
        Within(statement.Body, at, () =>
        {
            LeaveIf(graph.Not(loop.Test()));

            // A jump on the data has left the loop, so only a jump on the point can be under way here.
            foreach (Slot flag in frame.Exits.Select(exit => exit.Flag).Where(flag => !Flag(flag).IsActive))
                state[flag] = new Scalar(graph.False);
            UnlessJumped(at, () => WithExit(at, continues: true, loop.Pass));
            if (Jumped.IsActive && !loop.CanIdle)
                throw Endless(at);
            LeaveIf(graph.Not(graph.MayBe(Jumped, false)));
            loop.Advance();
            PassOn();
        });
        Block.Add(statement);
        Sightings.Add(
            new(SightingKind.Loop, at, loop.Each?.Item ?? graph.True)
            {
                Parts = [.. carried.SelectMany(slot => head[slot]!.Parts)],
            }
        );
        epoch = graph.NextStamp();
        state = before;
        foreach (Slot slot in carried)
            state[slot] = head[slot];

        void LeaveIf(Expr condition)
        {
            if (condition.IsFalse)
                return;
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
            List<Expr> targets = [],
                values = [];
            foreach (Slot slot in watched.Where(slot => state[slot] != head[slot]))
            {
                findings.Carry(key, slot, Shape.Common(Shape.Of(head[slot]), Shape.Of(state[slot])));
                if (findings.AreNew)
                    continue;
                KeepAliases(slot, state[slot], findings.Carried(key, slot)!, at);
                targets.AddRange(head[slot]!.Parts);
                values.AddRange(Conform(state[slot], findings.Carried(key, slot)!, at).Parts);
            }
            int[] changed = [.. Enumerable.Range(0, targets.Count).Where(k => targets[k] != values[k])];
            if (changed.Length > 0)
                Block.Add(
                    new(
                        StatementKind.Assign,
                        [.. changed.Select(k => targets[k])],
                        [.. changed.Select(k => OnNodes(values[k]))]
                    )
                );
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
                Fields =
                [
                    .. Layout
                        .Of(composite.Type)
                        .Select((member, k) => Hold(composite.Fields[k], inner.Fields[k]!, name + member.Name, at)),
                ],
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
        IEnumerable<Place?> read = loop.Descendants()
            .Select(Body.VariableOf)
            .OfType<ISymbol>()
            .Select(Lookup)
            .Append(frame.This);
        foreach (
            Slot slot in read.Select(place => place?.Slot)
                .OfType<Slot>()
                .Distinct()
                .Where(state.ContainsKey)
                .Except(except)
        )
        {
            state[slot] = state[slot]
                ?.Map(part =>
                {
                    // A root stays in sight, since its square is smooth where it is not.
                    if (part.HasInputs && !Graph.IsRoot(part))
                        return AsNode(part);
                    if (part.HasInputs)
                        part = graph.Call(part.Text, AsNode(part[0]));
                    if (part.Operands.Length > 0)
                        Emit(StatementKind.Let, null, part);
                    return part;
                });
        }
    }
}
