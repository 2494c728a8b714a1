using System.Text;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Emit;

/// <summary>Prints routines and their instructions as C#.</summary>
internal sealed class RoutinePrinter(SourceWriter source)
{
    const string NoInlining =
        "[global::System.Runtime.CompilerServices.MethodImpl(global::System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]";

    public void Print(Routine routine)
    {
        string parameters = string.Join(", ", routine.Parameters.Select(local => $"{local.Type!.Name} {local.Text}"));
        source.Line($"void {routine.Name}({parameters})");
        PrintBlock(routine.Body);
    }

    public void Print(Instruction instruction)
    {
        if (instruction.Kind == InstructionKind.Part)
        {
            source.BlankLine();
            source.Line(NoInlining);
        }

        StringBuilder line = PrintHead(source.StartLine(), instruction);
        if (instruction is { Body: [{ Kind: InstructionKind.Break or InstructionKind.Return } jump], Otherwise: [] })
        {
            PrintHead(line.Append(' '), jump).Append('\n');
            return;
        }

        line.Append('\n');
        if (instruction.HasBlocks)
            PrintBlock(instruction.Body);
        if (instruction.Otherwise.Count > 0)
        {
            source.Line("else");
            PrintBlock(instruction.Otherwise);
        }
    }

    void PrintBlock(IReadOnlyList<Instruction> block)
    {
        source.Open();
        foreach (Instruction instruction in block)
            Print(instruction);
        source.Close();
    }

    /// <summary>All of an instruction but its blocks.</summary>
    static StringBuilder PrintHead(StringBuilder line, Instruction instruction) =>
        (instruction.Kind, instruction.Operands) switch
        {
            (InstructionKind.Declare, [var local]) => PrintTyped(line, local).Append(';'),
            (InstructionKind.Declare, [var local, var value]) => PrintValue(PrintTyped(line, local), " = ", value),
            (InstructionKind.Assign, [var place, var value]) => PrintValue(line.Print(place), " = ", value),
            (InstructionKind.Increase, [var place, var value]) => PrintValue(line.Print(place), " += ", value),
            (InstructionKind.Call, [var call]) => line.Print(call).Append(';'),
            (InstructionKind.Verbatim, [var code]) => line.Print(code),
            (InstructionKind.Comment, _) => line.Append("// ").Append(instruction.Text),
            (InstructionKind.If, [var condition]) => line.Append("if (").Print(condition).Append(')'),
            (InstructionKind.While, []) => line.Append("while (true)"),
            (InstructionKind.While, [var condition]) => line.Append("while (").Print(condition).Append(')'),
            (InstructionKind.For, var operands) => PrintFor(line, operands),
            (InstructionKind.ForEach, [var item, var items]) => PrintForEach(line, item, items),
            (InstructionKind.Break, _) => line.Append("break;"),
            (InstructionKind.Return, _) => line.Append("return;"),
            (InstructionKind.Part, _) => line.Append("void ").Append(instruction.Text).Append("()"),
            (InstructionKind.Subroutine, var operands) => PrintTyped(line, operands[0])
                .Append('(')
                .Append(string.Join(", ", operands.Skip(1).Select(local => $"{local.Type!.Name} {local.Text}")))
                .Append(')'),
            _ => throw new InvalidOperationException(
                $"No pass has replaced an instruction of the kind {instruction.Kind}."
            ),
        };

    static StringBuilder PrintTyped(StringBuilder line, Term local) =>
        line.Append(local.Type!.Name).Append(' ').Append(local.Text);

    static StringBuilder PrintValue(StringBuilder line, string sign, Term value) =>
        line.Append(sign).Print(value).Append(';');

    static StringBuilder PrintForEach(StringBuilder line, Term item, Term items) =>
        PrintTyped(line.Append("foreach ("), item).Append(" in ").Print(items).Append(')');

    static StringBuilder PrintFor(StringBuilder line, Term[] operands)
    {
        Term counter = operands[0];
        PrintValue(PrintTyped(line.Append("for ("), counter), " = ", operands[1]);
        PrintValue(line.Append(' ').Print(counter), " < ", operands[2]);
        line.Append(' ').Print(counter);
        return operands is [_, _, _, var step] ? line.Append(" += ").Print(step).Append(')') : line.Append("++)");
    }
}
