using QepGen.Generator.Ir;

namespace QepGen.Generator.Analyzers;

/// <summary>One output of a method, or all the elements of its span that one statement writes.</summary>
/// <param name="Position">Among the outputs of an instance; null if the data decide it.</param>
/// <param name="Dependence">How it depends on the point.</param>
internal sealed record Row(int? Position, Dependence Dependence);

/// <summary>Proves how a method's rows depend on x and y. A variable is given all that is ever assigned to it, until that stops growing.</summary>
/// <param name="method">The method.</param>
/// <param name="model">All the methods, for the aggregates among them.</param>
/// <param name="isChosen">Whether the element of the last point at an index belongs to y; null if that is not known.</param>
/// <param name="budget">Bounds the work.</param>
internal sealed class DependenceReader(
    LoweredMethod method,
    IReadOnlyList<LoweredMethod> model,
    Func<Expr, bool?> isChosen,
    Budget budget
)
{
    readonly Statement[] steps = [.. Statement.Flatten(method.Body)];
    readonly Dictionary<Expr, Dependence> variables = [],
        known = [];
    readonly Dictionary<ScratchCell, Dependence> cells = [];
    readonly Dictionary<Expr, bool> steady = [];
    readonly HashSet<Expr> buffers = [];
    Dictionary<AggregateKey, Dependence> aggregates = [];
    bool grew;

    /// <summary>Each expression y_j or y_j + b(x) that is used as a whole, with its j.</summary>
    public Dictionary<Expr, Expr?> Shifts { get; } = [];

    /// <summary>Whether it runs statements of the user's, after which the same data may read differently.</summary>
    public bool ChangesData { get; } =
        Statement
            .Flatten(method.Body)
            .Any(step =>
                step.Kind == StatementKind.Carried
                || step is { Kind: StatementKind.Let, Operands: [{ HasEffects: true }] }
            );

    public List<Row> Read()
    {
        do
        {
            grew = false;
            known.Clear();
            Shifts.Clear();
            foreach (Statement step in steps)
                Follow(step);
        } while (grew);

        if (steps.LastOrDefault() is not { Kind: StatementKind.OutputAll, Operands: [var span, var length] })
            return
            [
                .. steps
                    .Where(step => step.Kind == StatementKind.Output)
                    .Select((step, k) => new Row(k, Whole(step.Operands[0]))),
            ];

        var all = new ScratchCell(span, null);
        List<Row> rows =
        [
            .. steps
                .Where(step => step.Kind == StatementKind.Store && Cell(step).MayBe(all))
                .Select(step => new Row(Cell(step).Offset, Whole(step.Operands[1]))),
        ];

        // An element that is never written is the row 0.
        int written = method
            .Body.Where(step => step.Kind == StatementKind.Store)
            .Select(Cell)
            .Where(cell => cell.Buffer == span && cell.Offset is not null)
            .Distinct()
            .Count();
        if (!length.Is(written))
            rows.Add(new(null, Dependence.Data));
        return rows;
    }

    ScratchCell Cell(Statement step) => ScratchCell.Of(step.Operands[0], buffers);

    void Follow(Statement step)
    {
        budget.Spend();
        switch (step.Kind)
        {
            case StatementKind.Reserve:
                buffers.Add(step.Targets[0]);
                break;
            case StatementKind.Define:
                Grow(variables, step.Targets[0], Whole(step.Operands[0]));
                break;
            case StatementKind.Apply:
                Grow(variables, step.Targets[0], Dependence.Function([Whole(step.Operands[0])]));
                break;
            case StatementKind.Assign:
                for (int k = 0; k < step.Targets.Length; k++)
                    Grow(variables, step.Targets[k], Kept(step.Operands[k]));
                break;
            case StatementKind.Store:
                Grow(cells, Cell(step), Kept(step.Operands[1]));
                break;
            case StatementKind.Load:
                (Dependence loaded, ScratchCell from) = (Dependence.Data, Cell(step));
                foreach (KeyValuePair<ScratchCell, Dependence> cell in cells)
                {
                    budget.Spend();
                    if (cell.Key.MayBe(from))
                        loaded = Dependence.Either(loaded, cell.Value);
                }
                Grow(variables, step.Targets[0], loaded);
                break;
        }
    }

    void Grow<TKey>(Dictionary<TKey, Dependence> table, TKey key, Dependence more)
    {
        table.TryGetValue(key, out Dependence? before);
        grew |= before != (table[key] = before is null ? more : Dependence.Either(before, more));
    }

    /// <summary>A value that may outlive the pass of a loop, after which an index that is spelled alike is another.</summary>
    Dependence Kept(Expr expr)
    {
        Dependence value = Whole(expr);
        return value.Index is null || IsSteady(value.Index) ? value : value with { Index = null };
    }

    bool IsSteady(Expr index)
    {
        budget.Spend();
        if (steady.TryGetValue(index, out bool found))
            return found;
        return steady[index] =
            index.Op == Op.Variable
                ? method.Indices.Contains(index)
                : !(index.Op == Op.Data && ChangesData) && index.Operands.All(IsSteady);
    }

    Dependence Whole(Expr expr, int depth = 0)
    {
        Dependence value = Of(expr, depth);
        if (value is { IsShifted: true, ReadsY: true } && (expr.Op is Op.Y or Op.Aggregate || IsShift(expr, depth)))
            Shifts[expr] = IndexOfShift(expr, depth);
        return value;
    }

    /// <summary>Whether it adds a function of x to ±y_j, or to a shift.</summary>
    bool IsShift(Expr expr, int depth) =>
        expr.Op is Op.Add or Op.Subtract
        && Of(expr[0], depth) is var a
        && Of(expr[1], depth) is var b
        && (a.IsUnit && b is { ReadsX: true, ReadsY: false } || b.IsUnit && a is { ReadsX: true, ReadsY: false });

    /// <summary>Null where y_j comes through a variable or an aggregate.</summary>
    Expr? IndexOfShift(Expr expr, int depth)
    {
        while (expr.Op is Op.Add or Op.Subtract or Op.Negate)
            expr = expr.Operands.First(operand => Of(operand, depth).ReadsY);
        return expr.Op == Op.Y ? expr[0] : null;
    }

    Dependence Of(Expr expr, int depth)
    {
        if (!expr.IsActive)
            return Dependence.Data;
        budget.Spend(depth++);

        // A variable that is read before it is assigned holds 0.
        if (expr.Op == Op.Variable)
            return variables.TryGetValue(expr, out Dependence? held) ? held : variables[expr] = Dependence.Data;
        if (known.TryGetValue(expr, out Dependence? found))
            return found;
        return known[expr] = expr.Op switch
        {
            Op.X => Dependence.Element(expr[0], isChosen: false),
            Op.Y => Dependence.Element(expr[0], isChosen(expr[0])),
            Op.Aggregate => OfAggregate(AggregateKey.Of(expr)),
            Op.Add or Op.Subtract when IsShift(expr, depth) => Dependence.Sum(
                Of(expr[0], depth),
                Of(expr[1], depth)
            ) with
            {
                IsShifted = true,
            },
            Op.Add or Op.Subtract => Dependence.Sum(Whole(expr[0], depth), Whole(expr[1], depth)),
            Op.Negate => Whole(expr[0], depth),
            Op.Multiply => Dependence.Product(Whole(expr[0], depth), Whole(expr[1], depth)),
            Op.Divide => Dependence.Product(Whole(expr[0], depth), Dependence.Function([Whole(expr[1], depth)])),
            Op.Select when !expr[0].IsActive => Dependence.Either(Whole(expr[1], depth), Whole(expr[2], depth)),
            _ => Dependence.Function(expr.Operands.Select(operand => Whole(operand, depth))),
        };
    }

    Dependence OfAggregate(AggregateKey key)
    {
        if (aggregates.TryGetValue(key, out Dependence? found))
            return found;
        Dependence value = new DependenceReader(model.First(other => other.Aggregate == key), model, isChosen, budget)
        {
            aggregates = aggregates,
        }
            .Read()[0]
            .Dependence;
        return aggregates[key] = value with { Index = value.Index is { IsConstant: true } ? value.Index : null };
    }
}
