using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>
/// Cuts a long routine into local functions. The JIT silently stops optimising a method of 20,000 instructions, 2,000 blocks or
/// 2,000 locals, and stops inlining near 1,000 locals. Locals that the parts share become fields of a struct on the stack.
/// </summary>
internal sealed class Outlining(NameScope names)
{
    /// <summary>A unit of weight is about one operand with its operator, so this is some 7,000 instructions.</summary>
    const int Heaviest = 2400;

    const int LocalWeight = 2;
    const int CallWeight = 4;
    const int BranchWeight = 7;

    /// <summary>The user's own code is weighed by its length.</summary>
    const int CharactersInUnit = 3;

    public static IReadOnlyList<Instruction> Run(IReadOnlyList<Instruction> body, NameScope names) =>
        new Outlining(names).Shorten(body).Block;

    /// <summary>The block with parts cut out of it, and the weight of what stays.</summary>
    (IReadOnlyList<Instruction> Block, int Weight) Shorten(IReadOnlyList<Instruction> block)
    {
        var instructions = new Instruction[block.Count];
        int[] weights = new int[block.Count];
        for (int k = 0; k < block.Count; k++)
        {
            instructions[k] = block[k];
            weights[k] = OwnWeight(block[k]);
            if (!block[k].HasBlocks)
                continue;
            (IReadOnlyList<Instruction> body, int bodyWeight) = Shorten(block[k].Body);
            (IReadOnlyList<Instruction> otherwise, int otherWeight) = Shorten(block[k].Otherwise);
            instructions[k] = block[k] with { Body = body, Otherwise = otherwise };
            weights[k] += bodyWeight + otherWeight;
        }
        int total = weights.Sum();
        return total <= Heaviest ? (instructions, total) : Cut(instructions, weights);
    }

    (IReadOnlyList<Instruction> Block, int Weight) Cut(Instruction[] block, int[] weights)
    {
        Dictionary<Term, int> lastUses = LastUses(block);
        List<Instruction> kept = [];
        List<Instruction> parts = [];
        int weight = 0;
        int start = 0;
        while (start < block.Length)
        {
            if (!CanMove(block[start]))
            {
                kept.Add(block[start]);
                weight += weights[start];
                start++;
                continue;
            }

            int end = EndOfPart(block, weights, start);
            List<Instruction> body = [];
            for (int k = start; k < end; k++)
            {
                bool outlivesPart = block[k].Kind == InstructionKind.Declare && lastUses[block[k].Operands[0]] >= end;
                if (outlivesPart)
                    kept.Add(new(InstructionKind.Declare, block[k].Operands[0]));
                body.Add(outlivesPart ? new(InstructionKind.Assign, block[k].Operands) : block[k]);
            }

            string name = names.TakeNumbered("Part");
            parts.Add(new(InstructionKind.Part) { Text = name, Body = body });
            kept.Add(Instruction.Call(Term.Symbol(name).Invoke()));
            weight += CallWeight;
            start = end;
        }
        return ([.. kept, .. parts], weight);
    }

    static int EndOfPart(Instruction[] block, int[] weights, int start)
    {
        int weight = weights[start];
        int end = start + 1;
        while (end < block.Length && weight + weights[end] <= Heaviest && CanMove(block[end]))
        {
            weight += weights[end];
            end++;
        }
        return end;
    }

    /// <summary>For each local, the position of the last instruction that mentions it.</summary>
    static Dictionary<Term, int> LastUses(Instruction[] block)
    {
        var lastUses = new Dictionary<Term, int>();
        int position = 0;
        Action<Term> note = leaf =>
        {
            if (leaf.Kind == TermKind.Local)
                lastUses[leaf] = position;
        };
        for (; position < block.Length; position++)
            block[position].ForEachLeaf(note);
        return lastUses;
    }

    /// <summary>A local function cannot jump out of its caller's loop, nor share a span or a local of an anonymous type.</summary>
    static bool CanMove(Instruction instruction) =>
        instruction.Kind != InstructionKind.Subroutine // Its callers must see it.
        && !instruction.MayLeave
        && !instruction.Any(static term => term.Type is { CanBeCaptured: false });

    static int OwnWeight(Instruction instruction)
    {
        int weight = instruction.Kind == InstructionKind.Declare ? 2 + LocalWeight : 2;
        foreach (Term operand in instruction.Operands)
            weight += WeightOf(operand);
        return instruction.HasBlocks ? weight + BranchWeight : weight;
    }

    static int WeightOf(Term term)
    {
        int weight = term.Kind switch
        {
            TermKind.Verbatim => term.Text.Length / CharactersInUnit,
            TermKind.Call or TermKind.New or TermKind.Element => CallWeight,
            TermKind.Conditional or TermKind.And or TermKind.Or => BranchWeight,
            TermKind.Member => 0,
            _ => term.Operands.Length,
        };
        foreach (Term operand in term.Operands)
            weight += WeightOf(operand);
        return weight;
    }
}
