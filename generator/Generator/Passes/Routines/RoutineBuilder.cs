using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>
/// Turns a kernel's differentiated statements into instructions whose values are yet to be scheduled. That is done twice, with the
/// same control flow: for the pattern, where an active variable holds the number of its node, and for the kernel, where it holds its value.
/// </summary>
internal abstract class RoutineBuilder : IRoutineContext
{
    protected RoutineBuilder(Kernel kernel, NameScope names)
    {
        Kernel = kernel;
        Names = names;
        Scratch = names.NewLocal(RuntimeTypes.Scratch, "scratch");
        Member = kernel.Members[0];
    }

    public NameScope Names { get; }

    public Term Scratch { get; }

    public bool DataIsFixed => Kernel.Members.TrueForAll(member => !member.Method.ChangesObjects);

    protected Kernel Kernel { get; }

    /// <summary>The method whose statements are being turned.</summary>
    protected KernelMember Member { get; private set; }

    /// <summary>The block that instructions are added to.</summary>
    protected List<Instruction> Block { get; private set; } = [];

    public abstract Term Read(Expr leaf, Term[] operands);

    /// <summary>Adds a statement whose meaning differs between pattern and kernel.</summary>
    protected abstract void AddOwn(Statement step);

    /// <summary>What a variable holds for an operand. If that is a node, its derivatives are added first.</summary>
    protected abstract Term Stored(Statement step, int operand);

    protected abstract Term LocalOf(Expr variable);

    /// <summary>The instructions that the action adds, as a block of their own.</summary>
    protected List<Instruction> Nest(Action add)
    {
        List<Instruction> outer = Block;
        List<Instruction> inner = [];
        Block = inner;
        add();
        Block = outer;
        return inner;
    }

    protected void AddCall(Term target, string method, params Term[] arguments) =>
        Block.Add(Instruction.Call(target.Call(method, arguments)));

    /// <summary>Adds the statements of one instance of a method.</summary>
    protected void AddInstance(KernelMember member)
    {
        Member = member;
        if (Statement.Flatten(member.Method.Body).Any(UsesScratch))
            AddCall(Scratch, "Release");
        member.Method.Body.ForEach(Add);
    }

    protected virtual void Add(Statement step)
    {
        switch (step.Kind)
        {
            case StatementKind.Let:
                Hold(step.Operands[0]);
                break;
            case StatementKind.Define or StatementKind.Apply:
                Term value = Stored(step, 0);
                Block.Add(Instruction.Declare(LocalOf(step.Targets[0]), value, isRemovable: false));
                break;
            case StatementKind.Carried:
                Block.Add(new(InstructionKind.Carried, Values(step.Operands)) { Text = step.Text });
                break;
            case StatementKind.If:
                Term condition = Term.Value(step.Operands[0]);
                Block.Add(Instruction.If(condition, BlockOf(step.Body)) with { Otherwise = BlockOf(step.Otherwise) });
                break;
            case StatementKind.Loop when step.Targets.Length > 0:
                List<Instruction> body = Nest(() => AddLoop(step, new(InstructionKind.While), isEntered: true));
                Block.Add(new(InstructionKind.Subroutine, Array.ConvertAll(step.Targets, LocalOf)) { Body = body });
                break;
            case StatementKind.Loop:
                AddLoop(step, new(InstructionKind.While), isEntered: true);
                break;
            case StatementKind.ForEach:
                Term item = LocalOf(step.Targets[0]);
                AddLoop(step, new(InstructionKind.ForEach, item, Term.Value(step.Operands[0])), isEntered: false);
                break;
            case StatementKind.Break:
                Block.Add(new(InstructionKind.Break));
                break;
            default:
                AddOwn(step);
                break;
        }
    }

    /// <summary>Computes a value here, and returns the local that holds it.</summary>
    protected Term Hold(Expr value)
    {
        var held = Term.HeldValue(value);
        Block.Add(new(InstructionKind.Hold, held));
        return held;
    }

    /// <summary>Declares a variable that is assigned later.</summary>
    protected void DeclarePlaceholder(Expr variable, Term? value = null)
    {
        var declaration = Instruction.Declare(
            LocalOf(variable),
            value ?? Term.Symbol("default"),
            isRemovable: value is null
        );
        Block.Add(declaration with { IsPlaceholder = true });
    }

    protected static Term[] Values(Expr[] operands) => Array.ConvertAll(operands, Term.Value);

    List<Instruction> BlockOf(List<Statement> steps) => Nest(() => steps.ForEach(Add));

    void AddLoop(Statement loop, Instruction header, bool isEntered)
    {
        var facts = new LoopFacts(Statement.ChangedBy(loop.Body, loop.Targets), isEntered);
        Block.Add(header with { Body = BlockOf(loop.Body), Loop = facts });
    }

    static bool UsesScratch(Statement step) =>
        step.Kind == StatementKind.Reserve
        || Template.UsesScratch(step.Text)
        || Array.Exists(step.Operands, static operand => Template.UsesScratch(operand.Text));
}
