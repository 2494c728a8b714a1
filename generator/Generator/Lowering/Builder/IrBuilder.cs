using QepGen.Generator.Diagnostics;
using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Appends statements to the method being lowered.</summary>
/// <param name="graph">Makes the expressions.</param>
/// <param name="size">The model's number of variables.</param>
internal sealed class IrBuilder(Graph graph, Count size)
{
    /// <summary>How many statements back an equal range check is looked for.</summary>
    const int RecentStatements = 32;

    readonly List<List<Statement>> openBlocks =
    [
        [],
    ];

    public Graph Graph => graph;

    /// <summary>The block that statements are appended to.</summary>
    public List<Statement> Block => openBlocks[openBlocks.Count - 1];

    /// <summary>The condition on the point under which the user's code would run. The lowered code runs regardless.</summary>
    public Expr Predicate { get; set; } = graph.True;

    public bool IsPredicated => !Predicate.IsTrue;

    /// <summary>Changes when passive code may have changed an object, so that no later read is shared with an earlier one.</summary>
    public int MemoryVersion { get; private set; }

    /// <summary>Whether the passive code so far writes to arrays or objects.</summary>
    public bool ChangesObjects { get; set; }

    public Expr VariableCount => ValueOf(size);

    public Expr ValueOf(Count count)
    {
        if (count.Constant is { } constant)
            return graph.Integer(constant);
        return count == size ? graph.Size : Data(ExprType.Integer, count.Code);
    }

    public void InvalidateMemory() => MemoryVersion = graph.NextStamp();

    /// <summary>Whether what the block has declared so far is in scope.</summary>
    public bool IsOpen(List<Statement> block) => openBlocks.Contains(block);

    /// <summary>Runs the action with its statements going to the block.</summary>
    public void Within(List<Statement> block, IOperation at, Action action)
    {
        if (openBlocks.Count > Limits.NestedBlocks)
            throw Limits.TooDeep(at.Where());

        openBlocks.Add(block);
        action();
        openBlocks.RemoveAt(openBlocks.Count - 1);
    }

    public void Emit(StatementKind kind, Expr? target, params Expr[] operands) =>
        Block.Add(new Statement(kind, target is null ? [] : [target], operands));

    /// <summary>Emits a statement that declares its target, and returns that.</summary>
    public Expr EmitNew(StatementKind kind, ExprType type, bool isActive, string? name, params Expr[] operands)
    {
        Expr variable = graph.Variable(type, isActive, name);
        Emit(kind, variable, operands);
        return variable;
    }

    /// <summary>Declares a variable of the generated code that later statements assign.</summary>
    public Expr DeclareMutable(ExprType type, bool isActive, string name, IOperation at)
    {
        if (type == ExprType.Anonymous)
            throw new DiagnosticException(
                Errors.Unsupported,
                at.Where(),
                $"'{name}' has an anonymous type, and is assigned again in code that depends on a variable. Use a tuple or a record."
            );
        return EmitNew(StatementKind.Declare, type, isActive, name);
    }

    /// <summary>Emits C# text as a statement, which may change any object.</summary>
    public void EmitText(string template, params Expr[] operands)
    {
        Block.Add(new Statement(StatementKind.Carried, [], operands) { Text = template });
        InvalidateMemory();
    }

    /// <summary>Evaluates C# text here. Equal text is evaluated once for each version of the memory.</summary>
    public Expr Data(ExprType type, string template, params Expr[] holes) =>
        EvaluateHere(graph.Data(type, template, holes, MemoryVersion));

    /// <summary>Evaluates C# text here, and shares the result with no other evaluation.</summary>
    public Expr FreshData(ExprType type, string template, params Expr[] holes) =>
        EvaluateHere(graph.Data(type, template, holes, graph.NextStamp()));

    public Expr EvaluateHere(Expr expr)
    {
        Emit(StatementKind.Let, null, expr);
        return expr;
    }

    public Expr Default(ExprType type) => type.IsPrimitive ? graph.Default(type) : Data(type, $"default({type.Name})");

    /// <summary>The length of a passive array or span.</summary>
    public Expr LengthOf(Expr data) => Data(ExprType.Integer, Template.Of("{0}.Length"), data);

    /// <summary>Emits a counted loop whose body changes no local of the user's. A short constant one is unrolled.</summary>
    public void Repeat(Expr count, IOperation at, Action<Expr> body)
    {
        if (count.IsConstant && count.Number <= Limits.UnrolledIterations)
        {
            for (int k = 0; k < count.Number; k++)
                body(graph.Integer(k));
            return;
        }

        Expr position = DeclareMutable(ExprType.Integer, isActive: false, "position", at);
        var loop = new Statement(StatementKind.Loop, [], []);
        Within(loop.Body, at, () =>
        {
            Expr isDone = graph.Not(graph.Less(position, count));
            Block.Add(new Statement(StatementKind.If, [], [isDone]) { Body = [new(StatementKind.Break, [], [])] });
            body(position);
            Emit(StatementKind.Assign, position, graph.Add(position, graph.Integer(1)));
        });
        Block.Add(loop);
    }

    /// <summary>
    /// Checks that the count elements from start lie within the length. A range that is certainly wrong is an error if
    /// the user wrote it as a constant or the code certainly runs. Any other is checked when the pattern is recorded.
    /// </summary>
    public void CheckRange(Expr start, Expr count, Expr length, IOperation at, bool isLiteral = false)
    {
        bool isConstant = start.IsConstant && count.IsConstant;
        bool passesEnd = length.IsConstant && start.Number + count.Number > length.Number;
        bool isOutside = isConstant && (start.Number < 0 || count.Number < 0 || passesEnd);
        bool certainlyRuns = openBlocks.Count == 1 && !IsPredicated;
        if (isOutside && (isLiteral || certainlyRuns))
            throw LoweringErrors.OutOfRange(at, start, count, length);

        bool isInside = isConstant && length.IsConstant && !isOutside;
        Expr[] range = [start, count, length];
        if (!isInside && !WasJustChecked(range))
            Emit(StatementKind.Check, null, range);
    }

    bool WasJustChecked(Expr[] range)
    {
        int recent = Math.Min(Block.Count, RecentStatements);
        return Block
            .GetRange(Block.Count - recent, recent)
            .Exists(statement => statement.Kind == StatementKind.Check && statement.Operands.SequenceEqual(range));
    }
}
