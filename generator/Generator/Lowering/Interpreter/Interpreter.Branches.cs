using QepGen.Generator.Declarations;
using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Branches, and the joining of their results.
internal sealed partial class Interpreter
{
    Expr Condition(IOperation operation)
    {
        Expr condition = Number(operation);
        if (condition.IsActive)
            Sightings.Add(new(SightingKind.Branch, operation, condition));
        return condition;
    }

    void Branch(Expr condition, IOperation at, Action then, Action otherwise)
    {
        if (condition.IsConstant)
            (condition.IsTrue ? then : otherwise)();
        else if (condition.IsActive)
            BranchOnPoint(condition, at, then, otherwise);
        else
            BranchOnData(condition, at, then, otherwise);
    }

    /// <summary>A branch that gives a value. A side gives null if it throws.</summary>
    Value? Choose(Expr condition, IOperation at, Func<Value?> then, Func<Value?> otherwise)
    {
        Slot result = NewSlot(at.Syntax, "chosen", null, at.Type is null ? null : Types.Resolve(at.Type));
        Branch(condition, at, () => Keep(then()), () => Keep(otherwise()));
        Value? value = state[result];
        state.Remove(result);
        return value;

        void Keep(Value? side) => state[result] = side;
    }

    /// <summary>Runs both sides, so that the pattern is their union, and selects. A side that the data rules out is still skipped.</summary>
    void BranchOnPoint(Expr condition, IOperation at, Action then, Action otherwise)
    {
        Dictionary<Slot, Value?> before = state,
            whenTrue = Side(true, then),
            whenFalse = Side(false, otherwise);
        state = before;
        foreach (Slot slot in Ordered(before))
            state[slot] = Select(condition, whenTrue[slot], whenFalse[slot], slot.Type, at);

        Dictionary<Slot, Value?> Side(bool taken, Action action)
        {
            (Expr outer, Dictionary<Slot, Value?> saved) = (guard, state);
            (guard, state) = (graph.And(guard, taken ? condition : graph.Not(condition)), new(state));
            Branch(graph.MayBe(condition, taken), at, action, () => { });
            Dictionary<Slot, Value?> after = state;
            (guard, state) = (outer, saved);
            return after;
        }
    }

    Value? Select(Expr condition, Value? a, Value? b, ITypeSymbol? type, IOperation at)
    {
        if (a is null || b is null || a == b)
            return a ?? b;
        if (a is Scalar { Expr.Type.IsPrimitive: true } p && b is Scalar q)
            return new Scalar(graph.Select(condition, p.Expr, q.Expr));
        if (a is Unusable || b is Unusable)
            return a as Unusable ?? b;
        if (Layout.IsOpen(type = (a as Composite ?? b as Composite)?.Type ?? type, source.Compilation))
        {
            Composite first = TakeApart(a, type!, at),
                second = TakeApart(b, type!, at);
            return new Composite(
                type!,
                [
                    .. Layout
                        .Of(type!)
                        .Select(
                            (member, k) => Select(condition, first.Fields[k], second.Fields[k], member.ValueType(), at)!
                        ),
                ]
            );
        }
        return new Unusable(
            new(
                Errors.ActiveIndex,
                at.Where(),
                $"Which array or object is used after {at.Quoted()} depends on a variable. Choose between numbers, or structs of them, instead."
            )
        );
    }

    void BranchOnData(Expr condition, IOperation at, Action then, Action otherwise)
    {
        var branch = new Statement(StatementKind.If, [], [condition]);
        Dictionary<Slot, Value?> before = state,
            whenTrue = Side(branch.Body, then),
            whenFalse = Side(branch.Otherwise, otherwise);
        state = before;
        foreach (Slot slot in Ordered(before))
        {
            (Value? a, Value? b) = (whenTrue[slot], whenFalse[slot]);
            if (a == b)
            {
                state[slot] = a;
                continue;
            }

            Shape shape = Shape.Common(Shape.Of(a), Shape.Of(b))!;
            KeepAliases(slot, a, shape, at);
            KeepAliases(slot, b, shape, at);
            Within(branch.Body, at, () => a = Conform(a, shape, at));
            Within(branch.Otherwise, at, () => b = Conform(b, shape, at));
            var others = new Queue<Expr>(b!.Parts);
            state[slot] = a!.Map(part => Join(branch, part, others.Dequeue(), slot.Name, at));
        }
        if (branch.Body.Count + branch.Otherwise.Count > 0)
            Block.Add(branch);

        Dictionary<Slot, Value?> Side(List<Statement> block, Action action)
        {
            Dictionary<Slot, Value?> saved = state,
                after;
            state = new(state);
            Within(block, at, action);
            (after, state) = (state, saved);
            return after;
        }
    }

    /// <summary>A variable that each side of the branch assigns.</summary>
    Expr Join(Statement branch, Expr a, Expr b, string name, IOperation at)
    {
        if (a.IsConstant && b.IsConstant && (a == b || a.Type == ExprType.Boolean))
            return graph.Select(branch.Operands[0], a, b);
        Expr joined = NewMutable(a.Type, a.IsActive || b.IsActive, name, at);
        branch.Body.Add(new(StatementKind.Assign, [joined], [a]));
        branch.Otherwise.Add(new(StatementKind.Assign, [joined], [b]));
        if (!joined.IsActive || joined.Type != ExprType.Boolean)
            return joined;

        // Keep in sight what the data decides: in 'i > 0 && x[i - 1] > 0', what follows must not run for i = 0.
        Expr possible = Join(branch, graph.MayBe(a, true), graph.MayBe(b, true), "possible", at);
        Expr avoidable = Join(branch, graph.MayBe(a, false), graph.MayBe(b, false), "avoidable", at);
        return graph.Or(graph.Not(avoidable), graph.And(possible, joined));
    }

    Expr NewMutable(ExprType type, bool isActive, string name, IOperation at) =>
        type == ExprType.Anonymous
            ? throw new RefusalException(
                Errors.Unsupported,
                at.Where(),
                $"'{name}' has an anonymous type, and is assigned again in code that depends on a variable. Use a tuple or a record."
            )
            : EmitNew(StatementKind.Declare, type, isActive, name);

    /// <summary>The same value in the given shape.</summary>
    Value Conform(Value? value, Shape shape, IOperation at)
    {
        switch (shape)
        {
            case ScalarShape scalar:
                return value ?? new Scalar(Default(scalar.Type));
            case CompositeShape composite:
                Value[]? fields = value is null ? null : TakeApart(value, composite.Type, at).Fields;
                Shape?[] shapes = composite.Fields;
                if (
                    fields is not null
                    && value is not Composite
                    && Shape.Common(composite, Shape.Of(new Composite(composite.Type, fields))) != composite
                )
                    throw fields.OfType<Unusable>().FirstOrDefault()?.Reason ?? Unsupported(at);
                return new Composite(composite.Type, [.. shapes.Select((inner, k) => Conform(fields?[k], inner!, at))]);
            case ViewShape view when value is null || IsDefault(value):
                return new View(
                    view.Storage,
                    view.Element,
                    graph.Integer(0),
                    [.. Enumerable.Repeat(graph.Integer(0), view.Rank)]
                );
            case ViewShape view:
                return value is View same && same.Storage == view.Storage
                    ? value
                    : CopyOf(value, view.Element, view.Rank, at);
            default:
                return new Unusable(((UnusableShape)shape).Reason);
        }
    }

    static List<Slot> Ordered(Dictionary<Slot, Value?> values) => [.. values.Keys.OrderBy(slot => slot.Order)];
}
