using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Makes one value of those that a local has on different paths of control.</summary>
internal sealed class ValueMerger(IrBuilder ir, Composites composites, Views views)
{
    readonly Graph graph = ir.Graph;

    /// <summary>The value after a branch on the point, both sides of which have run. Null is a value not yet assigned.</summary>
    public Value? Select(Expr condition, Value? whenTrue, Value? whenFalse, ITypeSymbol? type, IOperation at)
    {
        if (whenTrue is null || whenFalse is null || whenTrue == whenFalse)
            return whenTrue ?? whenFalse;
        if (whenTrue is Scalar { Expr.Type.IsPrimitive: true } a && whenFalse is Scalar b)
            return new Scalar(graph.Select(condition, a.Expr, b.Expr));
        if (whenTrue is Poison || whenFalse is Poison)
            return whenTrue as Poison ?? whenFalse;

        type = (whenTrue as Composite ?? whenFalse as Composite)?.Type ?? type;
        if (type is null || !composites.CanTakeApart(type))
            return new Poison(LoweringErrors.ActiveReference(at));

        Value[] first = composites.TakeApart(whenTrue, type, at).Fields;
        Value[] second = composites.TakeApart(whenFalse, type, at).Fields;
        return new Composite(
            type,
            [.. FieldLayout.TypesOf(type).Select((field, k) => Select(condition, first[k], second[k], field, at)!)]
        )
        {
            MayBeNull =
                whenTrue is not Composite { MayBeNull: false } || whenFalse is not Composite { MayBeNull: false },
        };
    }

    /// <summary>The value after a branch on data: a variable for each part, which each side of the branch assigns.</summary>
    public Value Phi(Statement branch, Value? whenTrue, Value? whenFalse, AbstractType type, string name, IOperation at)
    {
        ir.Within(branch.Body, at, () => whenTrue = Coerce(whenTrue, type, at));
        ir.Within(branch.Otherwise, at, () => whenFalse = Coerce(whenFalse, type, at));
        var others = new Queue<Expr>(whenFalse!.Parts);
        return whenTrue!.Map(part => Phi(branch, part, others.Dequeue(), name, at));
    }

    /// <summary>Puts a value into new variables of the given type, which a loop can then assign.</summary>
    public Value StoreInVariables(Value? value, AbstractType type, string name, IOperation at)
    {
        value = Coerce(value, type, at);
        if (value is Composite composite && type is CompositeType { Fields: var types })
        {
            IEnumerable<Value> fields = FieldLayout
                .Of(composite.Type)
                .Select((member, k) => StoreInVariables(composite.Fields[k], types[k]!, name + member.Name, at));
            return composite with { Fields = [.. fields] };
        }

        return value.Map(part =>
        {
            Expr variable = ir.DeclareMutable(part.Type, type is ScalarType { IsActive: true }, name, at);
            ir.Emit(StatementKind.Assign, variable, part);
            return variable;
        });
    }

    /// <summary>The same value in the form of a type that holds its own.</summary>
    public Value Coerce(Value? value, AbstractType type, IOperation at) =>
        type switch
        {
            ScalarType scalar => value ?? new Scalar(ir.Default(scalar.Type)),
            CompositeType composite => CoerceToComposite(value, composite, at) with { MayBeNull = true },
            ViewType view => CoerceToView(value, view, at) with { MayBeNull = true },
            HandleType handle => CoerceToHandle(value, handle, at) with { MayBeNull = true },
            _ => new Poison(((PoisonType)type).Reason),
        };

    static Value CoerceToHandle(Value? value, HandleType type, IOperation at)
    {
        if (value is null || Composites.IsDefault(value))
            return type.Blank;
        return value.AbstractType == type
            ? value
            : throw LoweringErrors.Unsupported(
                at,
                "It chooses between collections of different kinds. Choose between numbers that are computed from them."
            );
    }

    Composite CoerceToComposite(Value? value, CompositeType type, IOperation at)
    {
        Composite? parts = value is null ? null : composites.TakeApart(value, type.Type, at);

        // The type was joined before passive data was taken apart, so its fields may turn out not to fit.
        if (parts is not null && value is not Composite && AbstractType.Join(type, parts.AbstractType) != type)
            throw parts.Fields.OfType<Poison>().FirstOrDefault()?.Reason ?? LoweringErrors.Unsupported(at);

        return new Composite(type.Type, [.. type.Fields.Select((field, k) => Coerce(parts?.Fields[k], field!, at))]);
    }

    View CoerceToView(Value? value, ViewType type, IOperation at)
    {
        if (value is null || Composites.IsDefault(value))
        {
            Expr zero = graph.Integer(0);
            return new View(type.Storage, type.Element, zero, [.. Enumerable.Repeat(zero, type.Rank)]);
        }
        return value is View view && view.Storage == type.Storage
            ? view
            : views.CopyOf(value, type.Element, type.Rank, at);
    }

    Expr Phi(Statement branch, Expr a, Expr b, string name, IOperation at)
    {
        if (a.IsConstant && b.IsConstant && (a == b || a.Type == ExprType.Boolean))
            return graph.Select(branch.Operands[0], a, b);

        Expr merged = ir.DeclareMutable(a.Type, a.IsActive || b.IsActive, name, at);
        branch.Body.Add(new Statement(StatementKind.Assign, [merged], [a]));
        branch.Otherwise.Add(new Statement(StatementKind.Assign, [merged], [b]));
        if (!merged.IsActive || merged.Type != ExprType.Boolean)
            return merged;

        // What the data decides must stay in sight: in 'i > 0 && x[i - 1] > 0', what follows must not run for i = 0.
        Expr possible = Phi(branch, graph.MayBe(a, true), graph.MayBe(b, true), "possible", at);
        Expr avoidable = Phi(branch, graph.MayBe(a, false), graph.MayBe(b, false), "avoidable", at);
        return graph.Or(graph.Not(avoidable), graph.And(possible, merged));
    }
}
