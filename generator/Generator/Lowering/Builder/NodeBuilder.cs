using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>Cuts large expressions into nodes of the chain rule, each differentiated once in its own few inputs.</summary>
internal sealed class NodeBuilder(IrBuilder ir)
{
    /// <summary>A non-linear function of a larger operand would repeat the operand's work for each second derivative.</summary>
    const int LargestOperand = 250;

    /// <summary>The nodes made for expressions, with the block that each can be used in.</summary>
    readonly Dictionary<Expr, (Expr Node, List<Statement> Block)> nodes = [];

    /// <summary>The large expressions that are part of some node.</summary>
    readonly HashSet<Expr> differentiated = [];

    /// <summary>Readies the operand of a non-linear function. As a node, a wide one leaves the Hessian of rank one, not dense.</summary>
    public Expr Narrow(Expr operand) => IsLarge(operand) ? AsNode(operand) : operand;

    /// <summary>Makes an expression one input of what follows.</summary>
    public Expr AsNode(Expr expr)
    {
        if (expr.IsInput || !expr.HasInputs)
            return expr;
        if (NodeOf(expr) is { } known)
            return known;

        // A large part that comes up for the second time gets a node too. Otherwise a recurrence would take quadratic work.
        List<Expr> newParts = Graph.Reach([expr], part =>
            IsLarge(part) && NodeOf(part) is null && !differentiated.Contains(part)
        );
        foreach (Expr operand in newParts.SelectMany(part => part.Operands))
        {
            if (differentiated.Contains(operand) && NodeOf(operand) is null)
                Define(operand);
        }
        differentiated.UnionWith(newParts);
        return Define(expr);
    }

    /// <summary>The same value, built on the nodes made so far.</summary>
    public Expr OnNodes(Expr expr) =>
        nodes.Count == 0 ? expr : ir.Graph.Substitute(expr, part => Graph.IsRoot(part) ? null : NodeOf(part));

    /// <summary>A square root is never large: its square is smooth where it is not, so it must stay in sight.</summary>
    static bool IsLarge(Expr expr) =>
        !Graph.IsRoot(expr) && (expr.Inputs is null || expr.Inputs.Length > 2 && expr.TreeSize > LargestOperand);

    Expr Define(Expr value)
    {
        Expr node = ir.EmitNew(StatementKind.Define, ExprType.Real, isActive: true, value.Hint, OnNodes(value));
        nodes[value] = (node, ir.Block);
        return node;
    }

    Expr? NodeOf(Expr expr) => nodes.TryGetValue(expr, out var known) && ir.IsOpen(known.Block) ? known.Node : null;
}
