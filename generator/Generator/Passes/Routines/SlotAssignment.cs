using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>Gives each number that a kernel writes its place. The position moves once for each run of straight-line code.</summary>
internal sealed class SlotAssignment(KernelBuilder kernel, bool mayUseSpans)
{
    /// <summary>From this length on a run is written through a span, so that one check of bounds serves it all.</summary>
    const int ShortestSpan = 3;

    public static IReadOnlyList<Instruction> Run(
        IReadOnlyList<Instruction> body,
        KernelBuilder kernel,
        bool mayUseSpans
    )
    {
        // The last instruction hands the position back, so the last run must end before it.
        List<Instruction> assigned = new SlotAssignment(kernel, mayUseSpans).Rewrite([.. body.Take(body.Count - 1)]);
        assigned.Add(body[body.Count - 1]);
        return assigned;
    }

    List<Instruction> Rewrite(IReadOnlyList<Instruction> block)
    {
        List<Instruction> rewritten = [];
        List<Instruction> run = [];
        foreach (Instruction instruction in block)
        {
            bool endsRun =
                instruction.HasBlocks || instruction.Kind is InstructionKind.Break or InstructionKind.WriteAll;
            if (!endsRun)
            {
                run.Add(instruction);
                continue;
            }

            AddRun(run, rewritten);
            run.Clear();
            if (instruction.Kind == InstructionKind.WriteAll)
                AddCopy(instruction.Operands, rewritten);
            else
                rewritten.Add(instruction.WithBlocks(Rewrite));
        }
        AddRun(run, rewritten);
        return rewritten;
    }

    void AddRun(List<Instruction> run, List<Instruction> block)
    {
        int count = run.Count(instruction => instruction.Kind == InstructionKind.Write);
        Term? slots = mayUseSpans && count >= ShortestSpan ? kernel.Names.NewLocal(RuntimeTypes.Span, "slots") : null;
        int written = 0;
        foreach (Instruction instruction in run)
        {
            if (instruction.Kind != InstructionKind.Write)
            {
                block.Add(instruction);
                continue;
            }
            if (slots is not null && written == 0)
                block.Add(
                    Instruction.Declare(slots, Term.New("", kernel.Output, kernel.Position, Term.Integer(count)))
                );
            block.Add(Instruction.Assign(Slot(slots, written), instruction.Operands[0]));
            written++;
        }
        if (count > 0)
            block.Add(new(InstructionKind.Increase, kernel.Position, Term.Integer(count)));
    }

    Term Slot(Term? slots, int offset)
    {
        if (slots is not null)
            return slots.Element(Term.Integer(offset));
        return kernel.Output.Element(offset == 0 ? kernel.Position : kernel.Position.Plus(Term.Integer(offset)));
    }

    void AddCopy(Term[] range, List<Instruction> block)
    {
        Term count = range[2];
        var source = Term.New(RuntimeTypes.ReadOnlySpan.Name, range);
        var destination = Term.New(RuntimeTypes.Span.Name, kernel.Output, kernel.Position, count);
        block.Add(Instruction.Call(source.Call("CopyTo", destination)));
        block.Add(new(InstructionKind.Increase, kernel.Position, count));
    }
}
