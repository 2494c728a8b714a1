using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>
/// The pass that decides where each value of a routine is computed: once for all its users, and outside the loops that do not
/// change it. It walks the instructions in order, and replaces each value by a term over locals.
/// </summary>
internal sealed class Scheduler
{
    readonly Scopes scopes;
    readonly ValueScheduler values;

    Scheduler(IRoutineContext routine, UseCounts uses)
    {
        scopes = new Scopes(routine.DataIsFixed);
        values = new ValueScheduler(routine, scopes, uses);
    }

    public static IReadOnlyList<Instruction> Run(
        IReadOnlyList<Instruction> body,
        IRoutineContext routine,
        UseCounts uses
    ) => new Scheduler(routine, uses).Schedule(body, loop: null);

    List<Instruction> Schedule(IReadOnlyList<Instruction> block, LoopFacts? loop)
    {
        scopes.Open(loop);
        foreach (Instruction instruction in block)
            Schedule(instruction);
        return scopes.Close();
    }

    void Schedule(Instruction instruction)
    {
        switch (instruction.Kind)
        {
            case InstructionKind.Hold:
                Resolve(instruction.Operands[0]);
                break;
            case InstructionKind.Bind:
                values.Bind(instruction.Operands[0].Expr!, instruction.Operands[1]);
                break;
            case InstructionKind.Carried:
                Term code = values.Fill(instruction.Text, Array.ConvertAll(instruction.Operands, value => value.Expr!));
                scopes.Add(new(InstructionKind.Verbatim, code));
                break;
            default:
                Instruction resolved = instruction with { Operands = Array.ConvertAll(instruction.Operands, Resolve) };
                scopes.Add(instruction.HasBlocks ? ScheduleBlocks(resolved) : resolved);
                break;
        }
    }

    Instruction ScheduleBlocks(Instruction instruction)
    {
        if (instruction.MayLeave)
            scopes.MarkExit();
        List<Instruction> body = Schedule(instruction.Body, instruction.Loop);
        return instruction with { Body = body, Otherwise = Schedule(instruction.Otherwise, loop: null) };
    }

    Term Resolve(Term term) =>
        term.Kind switch
        {
            TermKind.Value => values.Compute(term.Expr!),
            TermKind.HeldValue => values.Hold(term.Expr!),
            _ when term.Operands.Length == 0 => term,
            _ => term.WithOperands(Array.ConvertAll(term.Operands, Resolve)),
        };
}
