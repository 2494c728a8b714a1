using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>How many instructions and expressions of a routine use each expression.</summary>
internal sealed class UseCounts
{
    readonly Dictionary<Expr, int> counts = [];
    readonly Stack<Expr> pending = [];

    /// <summary>The number of different expressions in the routine.</summary>
    public int Expressions => counts.Count;

    public int this[Expr expr] => counts.TryGetValue(expr, out int count) ? count : 0;

    public static UseCounts Of(IReadOnlyList<Instruction> body)
    {
        var uses = new UseCounts();
        Instruction.ForEachLeaf(body, uses.Add);
        return uses;
    }

    void Add(Term leaf)
    {
        if (leaf.Expr is not null)
            pending.Push(leaf.Expr);
        while (pending.Count > 0)
        {
            Expr used = pending.Pop();
            int before = this[used];
            counts[used] = before + 1;
            if (before > 0)
                continue;
            foreach (Expr operand in used.Operands)
                pending.Push(operand);
        }
    }
}
