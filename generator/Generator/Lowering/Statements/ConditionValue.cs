using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>The F of a bool condition. The data may choose among comparisons, of which exactly one runs.</summary>
internal sealed class ConditionValue(IrBuilder ir, NodeBuilder nodes) : IRowSink
{
    readonly List<Statement> top = ir.Block;

    public bool HasSeveralRows => false;

    /// <summary>Null until a comparison has been met.</summary>
    public Expr? Value { get; private set; }

    /// <summary>What all the comparisons imply of F.</summary>
    public Relation Relation { get; private set; } = Relation.Equal;

    public void Add(Expr left, Expr right, bool isEquality, IOperation at)
    {
        Expr value = nodes.OnNodes(isEquality ? ir.Graph.Subtract(left, right) : ir.Graph.Subtract(right, left));
        if (!isEquality)
            Relation = Relation.AtLeast;
        if (ir.Block == top)
        {
            Value = value;
            return;
        }

        if (Value is null)
        {
            Value = ir.Graph.Variable(ExprType.Real, isActive: true, "condition");
            top.Add(new Statement(StatementKind.Declare, [Value], []));
        }
        ir.Emit(StatementKind.Assign, Value, value);
    }
}
