using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>Turns each simultaneous assignment into a sequence. A value is set aside first if it reads a target that is assigned before it.</summary>
internal static class ParallelCopies
{
    public static IReadOnlyList<Instruction> Run(IReadOnlyList<Instruction> block, NameScope names)
    {
        Func<IReadOnlyList<Instruction>, IReadOnlyList<Instruction>> runInner = inner => Run(inner, names);
        List<Instruction> rewritten = [];
        foreach (Instruction instruction in block)
        {
            if (instruction.Kind == InstructionKind.AssignAll)
                AddSequence(instruction.Operands, names, rewritten);
            else
                rewritten.Add(instruction.WithBlocks(runInner));
        }
        return rewritten;
    }

    /// <summary>Computes the next value of a target into a local of its own, and returns that.</summary>
    public static Term SetAside(Term target, Term value, NameScope names, List<Instruction> block)
    {
        string hint = "next" + char.ToUpperInvariant(target.Text[0]) + target.Text.Substring(1);
        Term aside = names.NewLocal(target.Type!, hint);
        block.Add(Instruction.Declare(aside, value, isRemovable: false));
        return aside;
    }

    static void AddSequence(Term[] operands, NameScope names, List<Instruction> block)
    {
        int count = operands.Length / 2;
        var assigned = new HashSet<Term>();
        List<Instruction> assignments = [];
        for (int k = 0; k < count; k++)
        {
            Term target = operands[k];
            Term value = operands[count + k];
            if (value.Any(assigned.Contains))
                value = SetAside(target, value, names, block);
            assignments.Add(Instruction.Assign(target, value));
            assigned.Add(target);
        }
        block.AddRange(assignments);
    }
}
