using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Tells a step that selects the piece of a formula from a step function through and through. The first meets what it
/// was computed from again: in the fraction s − ⌊s⌋, as a table's coefficient in slope[k] × s, or as a branch's condition.
/// </summary>
internal sealed class StepFlow
{
    readonly Expr[] expressions;

    /// <summary>An edge leads from each active value to one that is computed from it, or that it is stored in.</summary>
    readonly ILookup<Expr, Expr> users;

    readonly ILookup<Expr, Expr> sources;

    readonly HashSet<Expr> entries;

    /// <param name="body">The method.</param>
    /// <param name="entries">The values that it reads from tables at a variable's position.</param>
    public StepFlow(List<Statement> body, HashSet<Expr> entries)
    {
        this.entries = entries;
        Statement[] statements = [.. Statement.Flatten(body)];
        expressions = [.. Graph.Reach(statements.SelectMany(statement => statement.Operands), part => part.IsActive)];

        // All of scratch memory counts as one variable, for which the first value loaded stands.
        Expr[] loads = [.. statements.Where(IsActiveLoad).Select(load => load.Targets[0])];
        List<(Expr From, Expr To)> edges = [.. loads.Select(load => (loads[0], load))];
        edges.AddRange(expressions.SelectMany(user => user.Operands.Select(operand => (operand, user))));
        foreach (Statement statement in statements)
        {
            if (statement.Kind is StatementKind.Assign or StatementKind.Define or StatementKind.Apply)
                edges.AddRange(statement.Operands.Zip(statement.Targets, ValueTuple.Create));
            else if (statement.Kind == StatementKind.Store && loads.Length > 0)
                edges.Add((statement.Operands[1], loads[0]));
        }
        edges.RemoveAll(edge => !edge.From.IsActive);
        users = edges.ToLookup(edge => edge.From, edge => edge.To);
        sources = edges.ToLookup(edge => edge.To, edge => edge.From);

        static bool IsActiveLoad(Statement statement) =>
            statement is { Kind: StatementKind.Load, Targets: [{ IsActive: true }] };
    }

    public bool SelectsPiece(Expr step)
    {
        HashSet<Expr> origins = Closure([step], sources, _ => true);
        HashSet<Expr> stepped = Closure(origins.Where(origin => !origin.HasInputs), users, _ => true);
        HashSet<Expr> sloped = Closure(origins.Where(origin => origin.HasInputs), users, user => user.HasInputs);
        HashSet<Expr> coefficients = Closure(stepped.Where(entries.Contains), users, _ => true);
        return expressions.Any(Joins);

        bool Joins(Expr user) =>
            user.Op switch
            {
                Op.Add => Meet(user, part => part.Op == Op.Negate && stepped.Contains(part), IsPosition),
                Op.Subtract => Meet(user, stepped.Contains, IsPosition),
                Op.Select => stepped.Contains(user[0]) && sloped.Contains(user),
                _ => user.HasInputs && Meet(user, coefficients.Contains, sloped.Contains),
            };

        // To subtract a step from a curved term only puts it beside that.
        bool IsPosition(Expr part) =>
            sloped.Contains(part) && (origins.Contains(part) || part.Op is not (Op.Power or Op.Call));
    }

    /// <summary>Whether one operand passes the first test, and another the second.</summary>
    static bool Meet(Expr user, Func<Expr, bool> first, Func<Expr, bool> second) =>
        user.Operands.Any(one => first(one) && user.Operands.Any(other => other != one && second(other)));

    static HashSet<Expr> Closure(IEnumerable<Expr> roots, ILookup<Expr, Expr> edges, Func<Expr, bool> enter)
    {
        HashSet<Expr> reached = [.. roots];
        var pending = new Stack<Expr>(reached);
        while (pending.Count > 0)
        {
            foreach (Expr next in edges[pending.Pop()].Where(next => enter(next) && reached.Add(next)))
                pending.Push(next);
        }
        return reached;
    }
}
