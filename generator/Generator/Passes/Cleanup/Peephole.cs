using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>Joins neighbouring instructions, so that a routine reads as a person would write it.</summary>
internal sealed class Peephole
{
    /// <summary>A local that is read once is mentioned twice.</summary>
    const int DeclarationAndOneUse = 2;

    readonly Dictionary<Term, int> mentions = [];

    public static IReadOnlyList<Instruction> Run(IReadOnlyList<Instruction> body)
    {
        var pass = new Peephole();
        Instruction.ForEachLeaf(body, pass.CountCondition);
        return pass.Rewrite(body);
    }

    void CountCondition(Term leaf)
    {
        if (leaf.Kind == TermKind.Local && leaf.Type == ExprType.Boolean)
            mentions[leaf] = mentions.TryGetValue(leaf, out int count) ? count + 1 : 1;
    }

    List<Instruction> Rewrite(IReadOnlyList<Instruction> block)
    {
        List<Instruction> rewritten = [];
        foreach (Instruction instruction in block)
        {
            Instruction next = instruction.HasBlocks ? instruction.WithBlocks(Rewrite) : instruction;
            next = next.Kind switch
            {
                InstructionKind.If => TakeCondition(next, rewritten),
                InstructionKind.Assign => TakeDeclaration(next, rewritten),
                InstructionKind.While => TakeExit(next),
                _ => next,
            };
            rewritten.Add(next);
        }
        return rewritten;
    }

    /// <summary>A condition that only the next branch reads is written into that.</summary>
    Instruction TakeCondition(Instruction branch, List<Instruction> before)
    {
        Term condition = branch.Operands[0];
        bool isReadOnce = mentions.TryGetValue(condition, out int count) && count == DeclarationAndOneUse;
        int place = isReadOnce ? before.FindLastIndex(instruction => !instruction.IsPlaceholder) : -1;
        if (place < 0 || before[place] is not { Kind: InstructionKind.Declare, Operands: [var local, var value] })
            return branch;
        if (local != condition)
            return branch;
        before.RemoveAt(place);
        return branch with { Operands = [value] };
    }

    /// <summary>A local that is assigned right after its declaration is declared with that value.</summary>
    static Instruction TakeDeclaration(Instruction assignment, List<Instruction> before)
    {
        Term target = assignment.Operands[0];
        Term value = assignment.Operands[1];
        bool followsDeclaration = before is [.., { IsPlaceholder: true } last] && last.Operands[0] == target;
        if (!followsDeclaration || value.Any(part => part == target))
            return assignment;
        before.RemoveAt(before.Count - 1);
        return Instruction.Declare(target, value, isRemovable: false);
    }

    /// <summary>A loop that starts with its exit gets that as its condition. Only ints are compared with ≥.</summary>
    static Instruction TakeExit(Instruction loop)
    {
        if (
            loop.Body
            is not [{ Kind: InstructionKind.If, Body: [{ Kind: InstructionKind.Break }], Otherwise: [] } exit, ..]
        )
            return loop;
        Term test = exit.Operands[0];
        if (test.Kind != TermKind.GreaterOrEqual)
            return loop;
        return loop with { Operands = [Term.Operation(TermKind.Less, test.Operands)], Body = [.. loop.Body.Skip(1)] };
    }
}
