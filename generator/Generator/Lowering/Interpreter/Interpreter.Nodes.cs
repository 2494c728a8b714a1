using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

// Cutting large expressions into nodes of the chain rule, each differentiated once in its own few inputs.
internal sealed partial class Interpreter
{
    /// <summary>A non-linear function of an operand larger than this would repeat the operand's work for each second derivative.</summary>
    const int LargestOperand = 250;

    /// <summary>The nodes made for expressions, with the block that each can be used in.</summary>
    readonly Dictionary<Expr, (Expr Node, List<Statement> Block)> nodes = [];

    /// <summary>The large expressions that are part of some node.</summary>
    readonly HashSet<Expr> differentiated = [];

    /// <summary>A root is never large: its square is smooth where it is not, so it must stay in sight.</summary>
    static bool IsLarge(Expr expr) =>
        !Graph.IsRoot(expr) && (expr.Inputs is null || expr.Inputs.Length > 2 && expr.TreeSize > LargestOperand);

    /// <summary>Readies the operand of a non-linear function. Lifted to a node, a wide one leaves the Hessian of rank one, not dense.</summary>
    Expr Narrow(Expr operand) => IsLarge(operand) ? AsNode(operand) : operand;

    /// <summary>Makes an expression one input of what follows.</summary>
    Expr AsNode(Expr expr)
    {
        if (expr.IsInput || !expr.HasInputs)
            return expr;
        if (NodeOf(expr) is { } known)
            return known;

        // A large part that comes up for the second time gets a node too. Otherwise a recurrence would take quadratic work.
        List<Expr> parts = Graph.Reach([expr], part =>
            IsLarge(part) && NodeOf(part) is null && !differentiated.Contains(part)
        );
        foreach (
            Expr shared in parts
                .SelectMany(part => part.Operands)
                .Where(part => differentiated.Contains(part) && NodeOf(part) is null)
        )
            Define(shared);
        differentiated.UnionWith(parts);
        return Define(expr);

        Expr Define(Expr value) =>
            (
                nodes[value] = (
                    EmitNew(StatementKind.Define, ExprType.Real, isActive: true, value.Hint, OnNodes(value)),
                    Block
                )
            ).Node;
    }

    /// <summary>The same value, built on the nodes made so far.</summary>
    Expr OnNodes(Expr expr) =>
        nodes.Count == 0 ? expr : graph.Substitute(expr, part => Graph.IsRoot(part) ? null : NodeOf(part));

    Expr? NodeOf(Expr expr) =>
        nodes.TryGetValue(expr, out var known) && blocks.Contains(known.Block) ? known.Node : null;
}
