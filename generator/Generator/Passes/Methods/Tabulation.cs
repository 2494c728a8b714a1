using QepGen.Generator.Ir;

namespace QepGen.Generator.Passes;

/// <summary>
/// Makes each <see cref="KeyedFormula"/> an aggregate of its own, a table, so that it is computed and differentiated once for each key.
/// The table runs none of the user's code, which might fail for a key that nobody uses: its readers note the data that it needs.
/// </summary>
internal sealed class Tabulation
{
    /// <summary>For each method. A table is computed for all keys, even if few are used.</summary>
    const int MostTables = 8;

    readonly KeyedFormulas formulas;
    readonly Func<string, int, string> declareData;
    readonly List<LoweredMethod> tables = [];
    int lastPosition;

    /// <summary>The variables that each open loop of the present method changes.</summary>
    readonly List<HashSet<Expr>> loops = [];

    /// <summary>The tables of the present method, by their formulas.</summary>
    readonly Dictionary<Expr, TableUse> uses = [];

    Tabulation(IReadOnlyList<LoweredMethod> methods, Func<string, int, string> declareData)
    {
        formulas = new KeyedFormulas(methods);
        this.declareData = declareData;
        lastPosition = methods.Max(method => method.Aggregate?.Position) ?? 0;
    }

    /// <summary>The methods, in their places, and then the tables.</summary>
    /// <param name="methods">The model's methods.</param>
    /// <param name="declareData">Given a hint and a number of columns, declares an object for a table's data and returns its name.</param>
    public static List<LoweredMethod> Run(IReadOnlyList<LoweredMethod> methods, Func<string, int, string> declareData)
    {
        var pass = new Tabulation(methods, declareData);
        List<LoweredMethod> readers = [.. methods.Select(pass.Rewrite)];
        return [.. readers, .. pass.tables];
    }

    LoweredMethod Rewrite(LoweredMethod method)
    {
        if (method.ChangesObjects || method.Reads.Length == 0)
            return method;

        uses.Clear();
        loops.Clear();
        loops.AddRange(method.Indices.Select(index => new HashSet<Expr> { index }));
        List<Statement> body = Rewrite(method.Body);
        if (uses.Count == 0)
            return method;

        AggregateKey[] reads = [.. method.Reads, .. uses.Values.Select(use => AggregateKey.Of(use.Read))];
        return method with { Body = WithoutDataOfTables(body), Reads = reads };
    }

    List<Statement> Rewrite(List<Statement> block)
    {
        List<Statement> rewritten = [];
        foreach (Statement step in block)
        {
            if (step.KeepsOperands)
            {
                Expr[] operands = Array.ConvertAll(step.Operands, operand => ReadFromTables(operand, rewritten));
                rewritten.Add(step with { Operands = operands });
                continue;
            }
            if (step.IsLoop)
                loops.Add(Statement.ChangedBy(step.Body, step.Targets));
            rewritten.Add(step.WithBlocks(Rewrite));
            if (step.IsLoop)
                loops.RemoveAt(loops.Count - 1);
        }
        return rewritten;
    }

    /// <summary>The value with its formulas replaced. The statements that note their data are added to the block.</summary>
    Expr ReadFromTables(Expr value, List<Statement> block)
    {
        var reads = new Dictionary<Expr, Expr>();
        foreach (KeyedFormula formula in formulas.In(value, loops))
        {
            if (!uses.TryGetValue(formula.Value, out TableUse? use))
            {
                if (uses.Count == MostTables)
                    continue;
                use = AddTable(formula);
                uses[formula.Value] = use;
            }
            reads[formula.Value] = use.Read;
            if (use.NoteData is not null)
                block.Add(use.NoteData);
        }
        return reads.Count == 0 ? value : value.Graph.Substitute(value, part => Find(reads, part));
    }

    TableUse AddTable(KeyedFormula formula)
    {
        Graph graph = formula.Value.Graph;
        LoweredMethod source = formula.Source;
        Expr row = graph.Variable(ExprType.Integer, isActive: false, source.Indices[0].Hint);
        string? data =
            formula.Data.Length == 0 ? null : declareData($"{source.Shape.Name}TableData", formula.Data.Length);
        List<Statement> body = [new(StatementKind.Output, [], [EntryAt(row, formula, data)])];
        if (data is not null)
            body.Insert(0, Statement.WhileDescribing(Statement.Carry($"{data}.Clear({{0}});", row)));

        // It keeps its source's name, which a message about a key out of range gives.
        AggregateKey[] reads = [.. formula.Value.Inputs!.Select(AggregateKey.Of).Distinct()];
        lastPosition++;
        var key = new AggregateKey(lastPosition, OnX: reads.All(read => read.OnX));
        tables.Add(
            new(source.Shape, [row], body)
            {
                Aggregate = key,
                Reads = reads,
                IsTable = true,
            }
        );

        Expr read = graph.StandIn(formula.Value, key.Number, formula.Key);
        return new(read, data is null ? null : NoteData(formula, data));
    }

    /// <summary>The formula with the row as its key, and with its data read from that row.</summary>
    static Expr EntryAt(Expr row, KeyedFormula formula, string? data)
    {
        Graph graph = row.Graph;
        var leaves = new Dictionary<Expr, Expr>();
        foreach (Expr input in formula.Value.Inputs!)
            leaves[input] = input[0] == formula.Key ? graph.Input(Op.Aggregate, (int)input.Number, row) : input;
        for (int column = 0; column < formula.Data.Length; column++)
            leaves[formula.Data[column]] = graph.KernelData(
                Template.Of($"{data}.Values[{{0}}]"),
                Cell(formula, row, column)
            );
        return graph.Substitute(formula.Value, part => Find(leaves, part), enter: part => part.IsActive);
    }

    /// <summary>Whoever first uses a key writes its row of data.</summary>
    static Statement NoteData(KeyedFormula formula, string data)
    {
        Graph graph = formula.Key.Graph;
        Expr isFirst = graph.Data(
            ExprType.Boolean,
            Template.Of($"{data}.Claim({{0}})"),
            [formula.Key],
            graph.NextStamp()
        );
        isFirst.Effort = Effort.Effects;
        List<Statement> writes = [.. formula.Data.Select(Write)];
        return Statement.WhileDescribing(new(StatementKind.If, [], [isFirst]) { Body = writes });

        Statement Write(Expr datum, int column) =>
            Statement.Carry($"{data}.Values[{{0}}] = {{1}};", Cell(formula, formula.Key, column), datum);
    }

    static Expr Cell(KeyedFormula formula, Expr row, int column)
    {
        Graph graph = row.Graph;
        return graph.Add(graph.Multiply(graph.Integer(formula.Data.Length), row), graph.Integer(column));
    }

    /// <summary>Data that only the tables need is now computed where it is noted, once for each key.</summary>
    static List<Statement> WithoutDataOfTables(List<Statement> body)
    {
        IEnumerable<Expr> roots = Statement
            .Flatten(body, enter: step => step.Kind != StatementKind.Describing)
            .Where(step => step.Kind != StatementKind.Let)
            .SelectMany(step => step.Operands);
        HashSet<Expr> needed = [.. Graph.Reach(roots, _ => true)];
        return Filter(body);

        List<Statement> Filter(List<Statement> block) =>
            block.FindAll(IsNeeded).ConvertAll(step => step.WithBlocks(Filter));

        bool IsNeeded(Statement step) =>
            step is not { Kind: StatementKind.Let, Operands: [{ Varies: true } datum] } || needed.Contains(datum);
    }

    static Expr? Find(Dictionary<Expr, Expr> replacements, Expr part) =>
        replacements.TryGetValue(part, out Expr? replacement) ? replacement : null;

    /// <summary>What stands for a formula in its method, and what must run before that.</summary>
    sealed record TableUse(Expr Read, Statement? NoteData);
}
