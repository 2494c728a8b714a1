using QepGen.Generator.Ir;

namespace QepGen.Generator.Lowering;

/// <summary>
/// The rows of a bool constraint. Every instance has one for each comparison, in the order of the text. A comparison within a
/// branch on data leaves its value in a variable, and is put out after the branch: as −∞, which binds nothing, if it did not run.
/// </summary>
internal sealed class ConstraintRows(IrBuilder ir, NodeBuilder nodes) : IRowSink
{
    readonly List<Statement> top = ir.Block;
    readonly List<Statement> pending = [];

    public bool HasSeveralRows => true;

    public bool IsEmpty { get; private set; } = true;

    public void Add(Expr left, Expr right, bool isEquality, IOperation at)
    {
        Graph graph = ir.Graph;
        Expr row = nodes.OnNodes(graph.Subtract(left, right));
        IsEmpty = false;
        if (ir.Block == top)
        {
            Finish();
            top.Add(Output(row, isEquality));
            return;
        }

        Expr value = graph.Variable(ExprType.Real, isActive: true, "row");
        Expr isOn = graph.Variable(ExprType.Boolean, isActive: false, "isOn");
        top.Add(new Statement(StatementKind.Declare, [value], []));
        top.Add(new Statement(StatementKind.Declare, [isOn], []));
        top.Add(new Statement(StatementKind.Assign, [isOn], [graph.False]));
        ir.Block.Add(new Statement(StatementKind.Assign, [value, isOn], [row, graph.True]));
        pending.Add(
            new Statement(StatementKind.If, [], [isOn])
            {
                Body = [Output(value, isEquality)],
                Otherwise = [Output(graph.Real(double.NegativeInfinity), isEquality: false)],
            }
        );
    }

    /// <summary>Puts out the rows of the branches that have been closed.</summary>
    public void Finish()
    {
        top.AddRange(pending);
        pending.Clear();
    }

    static Statement Output(Expr value, bool isEquality) =>
        new(StatementKind.Output, [], [value]) { IsEquality = isEquality };
}
