using QepGen.Generator.Ir;

namespace QepGen.Generator.Classification;

/// <summary>One output of a method, or all the elements of its span that one statement writes.</summary>
/// <param name="Position">Among the outputs of an instance; null if the data decide it.</param>
/// <param name="Dependence">How it depends on the point.</param>
internal sealed record Row(int? Position, Dependence Dependence);

/// <summary>An abstract interpretation that proves how a method's rows depend on x and y. A variable is given all that is ever assigned to it, until a fixed point.</summary>
/// <param name="method">The method.</param>
/// <param name="model">All the methods, for the aggregates among them.</param>
/// <param name="isChosen">Whether the element of the last point at an index belongs to y; null if that is not known.</param>
/// <param name="budget">Bounds the work.</param>
internal sealed class DependenceAnalysis(
    LoweredMethod method,
    IReadOnlyList<LoweredMethod> model,
    Func<Expr, bool?> isChosen,
    StepBudget budget
)
{
    readonly Statement[] steps = [.. Statement.Flatten(method.Body)];
    readonly Dictionary<Expr, Dependence> variables = [];
    readonly Dictionary<Expr, Dependence> known = [];
    readonly Dictionary<ScratchCell, Dependence> cells = [];
    readonly Dictionary<Expr, bool> invariant = [];
    readonly HashSet<Expr> buffers = [];
    Dictionary<AggregateKey, Dependence> aggregates = [];
    bool hasGrown;

    /// <summary>Each expression y_j or y_j + b(x) that is used as a whole, with its j.</summary>
    public Dictionary<Expr, Expr?> Shifts { get; } = [];

    /// <summary>Whether it runs statements of the user's, after which the same data may read differently.</summary>
    public bool ChangesData { get; } =
        Statement.Flatten(method.Body, enter: step => step.Kind != StatementKind.Describing).Any(MayChangeData);

    public List<Row> Run()
    {
        do
        {
            hasGrown = false;
            known.Clear();
            Shifts.Clear();
            foreach (Statement step in steps)
                Follow(step);
        } while (hasGrown);

        if (steps.LastOrDefault() is { Kind: StatementKind.OutputAll, Operands: [var span, var length] })
            return RowsOfSpan(span, length);
        IEnumerable<Statement> outputs = steps.Where(step =>
            step is { Kind: StatementKind.Output, IsRowSwitchedOff: false }
        );
        return [.. outputs.Select((output, k) => new Row(k, Whole(output.Operands[0])))];
    }

    static bool MayChangeData(Statement step) =>
        step is { Kind: StatementKind.Carried } or { Kind: StatementKind.Let, Operands: [{ HasEffects: true }] };

    List<Row> RowsOfSpan(Expr span, Expr length)
    {
        var anyElement = new ScratchCell(span, null);
        List<Row> rows = [];
        foreach (Statement step in steps)
        {
            if (step.Kind == StatementKind.Store && Cell(step).MayAlias(anyElement))
                rows.Add(new(Cell(step).Offset, Whole(step.Operands[1])));
        }

        // An element that is never written is the row 0.
        IEnumerable<ScratchCell> stored = method.Body.Where(step => step.Kind == StatementKind.Store).Select(Cell);
        int written = stored.Where(cell => cell.Buffer == span && cell.Offset is not null).Distinct().Count();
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
                    Grow(variables, step.Targets[k], Stored(step.Operands[k]));
                break;
            case StatementKind.Store:
                Grow(cells, Cell(step), Stored(step.Operands[1]));
                break;
            case StatementKind.Load:
                Grow(variables, step.Targets[0], Load(Cell(step)));
                break;
        }
    }

    Dependence Load(ScratchCell source)
    {
        Dependence loaded = Dependence.Data;
        foreach (KeyValuePair<ScratchCell, Dependence> cell in cells)
        {
            budget.Spend();
            if (cell.Key.MayAlias(source))
                loaded = Dependence.Either(loaded, cell.Value);
        }
        return loaded;
    }

    void Grow<TKey>(Dictionary<TKey, Dependence> table, TKey key, Dependence more)
    {
        Dependence after = table.TryGetValue(key, out Dependence? before) ? Dependence.Either(before, more) : more;
        table[key] = after;
        hasGrown |= after != before;
    }

    /// <summary>A value that may outlive the pass of a loop, after which an index that is spelled alike is another.</summary>
    Dependence Stored(Expr expr)
    {
        Dependence value = Whole(expr);
        return value.Index is null || IsInvariant(value.Index) ? value : value with { Index = null };
    }

    /// <summary>Whether an index has one value throughout an instance.</summary>
    bool IsInvariant(Expr index)
    {
        budget.Spend();
        if (index.Op == Op.Variable)
            return method.Indices.Contains(index);
        if (!invariant.TryGetValue(index, out bool isInvariant))
        {
            bool mayChange = index.Op == Op.Data && ChangesData;
            isInvariant = !mayChange && index.Operands.All(IsInvariant);
            invariant[index] = isInvariant;
        }
        return isInvariant;
    }

    /// <summary>The dependence of an expression that is used as a whole, and not as a part of a shift.</summary>
    Dependence Whole(Expr expr, int depth = 0)
    {
        Dependence value = Of(expr, depth);
        if (value is { IsShifted: true, ReadsY: true } && (expr.Op is Op.Y or Op.Aggregate || IsShift(expr, depth)))
            Shifts[expr] = IndexOfShift(expr, depth);
        return value;
    }

    /// <summary>Whether it adds a function of x to ±y_j, or to a shift.</summary>
    bool IsShift(Expr expr, int depth)
    {
        if (expr.Op is not (Op.Add or Op.Subtract))
            return false;
        Dependence a = Of(expr[0], depth);
        Dependence b = Of(expr[1], depth);
        return (a.IsUnit && ReadsOnlyX(b)) || (b.IsUnit && ReadsOnlyX(a));

        static bool ReadsOnlyX(Dependence value) => value is { ReadsX: true, ReadsY: false };
    }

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
        budget.Spend(depth);

        Dictionary<Expr, Dependence> table = expr.Op == Op.Variable ? variables : known;
        if (!table.TryGetValue(expr, out Dependence? value))
        {
            value = FromOperands(expr, depth + 1);
            table[expr] = value;
        }
        return value;
    }

    Dependence FromOperands(Expr expr, int depth) =>
        expr.Op switch
        {
            // A variable that is read before it is assigned holds 0.
            Op.Variable => Dependence.Data,
            Op.X => Dependence.Element(expr[0], isChosen: false),
            Op.Y => Dependence.Element(expr[0], isChosen(expr[0])),
            Op.Aggregate => OfAggregate(AggregateKey.Of(expr)),
            Op.Add or Op.Subtract when IsShift(expr, depth) => OfShift(expr, depth),
            Op.Add or Op.Subtract => Dependence.Sum(Whole(expr[0], depth), Whole(expr[1], depth)),
            Op.Negate => Whole(expr[0], depth),
            Op.Multiply => Dependence.Product(Whole(expr[0], depth), Whole(expr[1], depth)),
            Op.Divide => Dependence.Product(Whole(expr[0], depth), Dependence.Function([Whole(expr[1], depth)])),
            Op.Select when !expr[0].IsActive => Dependence.Either(Whole(expr[1], depth), Whole(expr[2], depth)),
            _ => Dependence.Function(expr.Operands.Select(operand => Whole(operand, depth))),
        };

    Dependence OfShift(Expr shift, int depth) =>
        Dependence.Sum(Of(shift[0], depth), Of(shift[1], depth)) with
        {
            IsShifted = true,
        };

    Dependence OfAggregate(AggregateKey key)
    {
        if (aggregates.TryGetValue(key, out Dependence? found))
            return found;

        LoweredMethod aggregate = model.Last(other => other.Aggregate == key);
        var analysis = new DependenceAnalysis(aggregate, model, isChosen, budget) { aggregates = aggregates };
        Dependence value = analysis.Run()[0].Dependence;

        // An index of the aggregate's own means nothing to its reader.
        aggregates[key] = value.Index is { IsConstant: true } ? value : value with { Index = null };
        return aggregates[key];
    }
}
