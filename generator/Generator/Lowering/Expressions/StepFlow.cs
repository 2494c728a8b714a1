using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// Tells a step that selects the piece of a formula from a step function through and through. The first meets what it
/// was computed from again, in one term: as in s − ⌊s⌋, or in slope[k] × s for a k that s decides.
/// </summary>
internal sealed class StepFlow
{
    readonly Expr[] expressions;

    /// <summary>An edge leads from each active value to one that is computed from it, or that it is stored in.</summary>
    readonly ILookup<Expr, Expr> users;

    readonly ILookup<Expr, Expr> sources;

    public StepFlow(List<Statement> body)
    {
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
        return expressions.Any(Joins);

        // A sum only puts the step beside the slope, and so does a difference with a curved term.
        bool Joins(Expr user)
        {
            IEnumerable<Expr> partners = user.Operands.Where(
                (operand, k) =>
                    sloped.Contains(operand) && user.Operands.Where((_, other) => other != k).Any(stepped.Contains)
            );
            return user.Op switch
            {
                Op.Add => partners.Any(origins.Contains) && user.Operands.Any(operand => operand.Op == Op.Negate),
                Op.Subtract => partners.Any(partner =>
                    origins.Contains(partner) || partner.Op is not (Op.Power or Op.Call)
                ),
                _ => user.HasInputs && partners.Any(),
            };
        }
    }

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
