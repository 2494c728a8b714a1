using QepGen.Generator.Ir;
using QepGen.Generator.Lowering;

namespace QepGen.Generator.Emit;

/// <summary>
/// Makes each <see cref="KeyedFormula"/> an aggregate of its own, a table, so that it is computed and differentiated once for each key.
/// The table runs none of the user's code, which might fail for a key that nobody uses: its readers note the data that it needs.
/// </summary>
internal sealed class Tabulator(IReadOnlyList<LoweredMethod> methods, Names names)
{
    /// <summary>For each method. A table is computed for all keys, even if few are used.</summary>
    const int MostTables = 8;

    readonly KeyedFormulas formulas = new(methods);
    readonly List<LoweredMethod> tables = [];
    readonly List<OpenLoop> loops = [];
    readonly Dictionary<Expr, (Expr Read, Statement? Note)> made = [];

    /// <summary>The objects that hold the tables' data.</summary>
    public List<Line> Declarations { get; } = [];

    /// <summary>The methods, in their places, and then the tables.</summary>
    public List<LoweredMethod> Run()
    {
        List<LoweredMethod> readers = [.. methods.Select(Rewrite)];
        return [.. readers, .. tables];
    }

    LoweredMethod Rewrite(LoweredMethod method)
    {
        if (method.ChangesObjects || method.Reads.Length == 0)
            return method;
        made.Clear();
        loops.Clear();
        loops.AddRange(method.Indices.Select(index => new OpenLoop([], [index])));
        List<Statement> body = Rewrite(method.Body);
        if (made.Count == 0)
            return method;

        // Data that only the tables need is now computed where it is noted, once for each key.
        IEnumerable<Statement> own = Statement
            .Flatten(body, enter: step => step.Kind != StatementKind.Describing)
            .Where(step => step.Kind != StatementKind.Let);
        HashSet<Expr> needed = [.. Graph.Reach(own.SelectMany(step => step.Operands), _ => true)];
        return method with
        {
            Body = Without(body, step =>
                step is { Kind: StatementKind.Let, Operands: [{ Varies: true } datum] } && !needed.Contains(datum)
            ),
            Reads = [.. method.Reads, .. made.Values.Select(table => AggregateKey.Of(table.Read))],
        };
    }

    List<Statement> Rewrite(List<Statement> block)
    {
        List<Statement> rewritten = [];
        foreach (Statement step in block)
        {
            if (step.IsLoop)
                loops.Add(new(step.Body, step.Targets));
            Expr[] operands = step.KeepsOperands
                ? [.. step.Operands.Select(operand => OnTables(operand, rewritten))]
                : step.Operands;
            rewritten.Add(
                step with
                {
                    Operands = operands,
                    Body = Rewrite(step.Body),
                    Otherwise = Rewrite(step.Otherwise),
                }
            );
            if (step.IsLoop)
                loops.RemoveAt(loops.Count - 1);
        }
        return rewritten;
    }

    Expr OnTables(Expr value, List<Statement> before)
    {
        var reads = new Dictionary<Expr, Expr>();
        foreach (KeyedFormula formula in formulas.In(value, loops))
        {
            if (!made.ContainsKey(formula.Value) && made.Count == MostTables)
                continue;
            if (!made.TryGetValue(formula.Value, out (Expr Read, Statement? Note) table))
                made[formula.Value] = table = NewTable(formula);
            reads[formula.Value] = table.Read;
            if (table.Note is not null)
                before.Add(table.Note);
        }
        return reads.Count == 0
            ? value
            : value.Graph.Substitute(value, part => reads.TryGetValue(part, out Expr? read) ? read : null);
    }

    (Expr Read, Statement? Note) NewTable(KeyedFormula formula)
    {
        (Expr value, Expr key, LoweredMethod source, Expr[] data) = formula;
        Graph graph = value.Graph;
        Expr row = graph.Variable(ExprType.Integer, isActive: false, source.Indices[0].Hint);
        string holder = data.Length == 0 ? "" : names.Local($"{source.Shape.Name}TableData");
        Dictionary<Expr, Expr> leaves = value.Inputs!.ToDictionary(
            input => input,
            input => input[0] == key ? graph.Input(Op.Aggregate, (int)input.Number, row) : input
        );
        for (int column = 0; column < data.Length; column++)
            leaves[data[column]] = graph.Noted(Template.Of($"{holder}.Values[{{0}}]"), Place(row, column));

        Expr entry = graph.Substitute(
            value,
            part => leaves.TryGetValue(part, out Expr? leaf) ? leaf : null,
            enter: part => part.IsActive
        );
        List<Statement> body = [new(StatementKind.Output, [], [entry])];
        AggregateKey[] reads = [.. value.Inputs!.Select(AggregateKey.Of).Distinct()];
        var own = new AggregateKey(
            1 + methods.Concat(tables).Max(method => method.Aggregate?.Position ?? 0),
            reads.All(read => read.OnX)
        );

        // It keeps its source's name, which a message about a key out of range gives.
        tables.Add(
            new(source.Shape, [row], body)
            {
                Aggregate = own,
                Reads = reads,
                IsTable = true,
            }
        );
        Expr read = graph.StandIn(value, own.Number, key);
        if (data.Length == 0)
            return (read, null);

        Declarations.Add(new($"var {holder} = new {ModelEmitter.Runtime}.Table({Literals.Integer(data.Length)});"));
        body.Insert(0, Describing(Carried($"{holder}.Clear({{0}});", row)));
        Expr isFirst = graph.Data(ExprType.Boolean, Template.Of($"{holder}.Claim({{0}})"), [key], graph.NextStamp());
        isFirst.Effort = Effort.Effects;
        return (
            read,
            Describing(
                new(StatementKind.If, [], [isFirst])
                {
                    Body =
                    [
                        .. data.Select(
                            (datum, column) => Carried($"{holder}.Values[{{0}}] = {{1}};", Place(key, column), datum)
                        ),
                    ],
                }
            )
        );

        Expr Place(Expr index, int column) =>
            graph.Add(graph.Multiply(graph.Integer(data.Length), index), graph.Integer(column));
    }

    static Statement Carried(string text, params Expr[] operands) =>
        new(StatementKind.Carried, [], operands) { Text = Template.Of(text) };

    static Statement Describing(Statement step) => new(StatementKind.Describing, [], []) { Body = [step] };

    static List<Statement> Without(List<Statement> block, Func<Statement, bool> isDropped) =>
        [
            .. block
                .Where(step => !isDropped(step))
                .Select(step =>
                    step with
                    {
                        Body = Without(step.Body, isDropped),
                        Otherwise = Without(step.Otherwise, isDropped),
                    }
                ),
        ];
}
