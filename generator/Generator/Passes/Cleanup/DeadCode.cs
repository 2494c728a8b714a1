using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>Removes the locals that nothing uses, and the branches that this leaves empty. It goes backwards, so one sweep finds them all.</summary>
internal sealed class DeadCode
{
    readonly HashSet<Term> used = [];

    public static IReadOnlyList<Instruction> Run(IReadOnlyList<Instruction> body) => new DeadCode().Sweep(body);

    List<Instruction> Sweep(IReadOnlyList<Instruction> block)
    {
        Action<Term> markUsed = MarkUsed;
        List<Instruction> kept = [];
        for (int k = block.Count - 1; k >= 0; k--)
        {
            Instruction instruction = block[k].HasBlocks ? block[k].WithBlocks(Sweep) : block[k];
            if (IsDead(instruction))
                continue;
            foreach (Term operand in instruction.Operands)
                operand.ForEachLeaf(markUsed);
            kept.Add(instruction);
        }
        kept.Reverse();
        return kept;
    }

    bool IsDead(Instruction instruction) =>
        instruction switch
        {
            { Kind: InstructionKind.Declare, IsRemovable: true } => !used.Contains(instruction.Operands[0]),
            { Kind: InstructionKind.If, Body: [], Otherwise: [] } => true,
            _ => false,
        };

    void MarkUsed(Term leaf)
    {
        if (leaf.Kind == TermKind.Local)
            used.Add(leaf);
    }
}
