using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>Builds the routine that runs at each point. It writes the values, and the derivatives that vary.</summary>
internal sealed class KernelBuilder(Kernel kernel, Term? tape, NameScope names) : RoutineBuilder(kernel, names)
{
    readonly Term evaluation = names.NewLocal(RuntimeTypes.Evaluation, "evaluation");
    readonly Term first = names.NewLocal(ExprType.Integer, "first");
    readonly Term end = names.NewLocal(ExprType.Integer, "end");
    readonly Term x = names.NewLocal(RuntimeTypes.Array, "x");
    readonly Term y = names.NewLocal(RuntimeTypes.Array, "y");

    /// <summary>The numbers on the tape, and the place of the next one.</summary>
    readonly Term noted = names.NewLocal(RuntimeTypes.Array, "noted");
    readonly Term next = names.NewLocal(ExprType.Integer, "next");

    /// <summary>The values of the aggregates that are read or defined, by the positions of their methods.</summary>
    readonly Dictionary<int, Term> aggregates = [];
    readonly List<Term> adders = [];

    /// <summary>The array that takes the kernel's numbers.</summary>
    public Term Output { get; } = names.NewLocal(RuntimeTypes.Array, "values");

    /// <summary>The place of the next number.</summary>
    public Term Position { get; } = names.NewLocal(ExprType.Integer, "at");

    public Routine Build(string name)
    {
        List<KernelMember> used = [.. Kernel.Members.SelectMany(AggregatesOf).OrderBy(member => member.Position)];
        foreach (KernelMember aggregate in used.Where(aggregate => !aggregates.ContainsKey(aggregate.Position)))
            aggregates[aggregate.Position] = Names.NewLocal(RuntimeTypes.Array, aggregate.Method.Label + "Values");

        List<Instruction> body = Nest(Kernel.Family is null ? AddMembers : AddFamily);
        var epilogue = Instruction.Assign(evaluation.Member("Position"), Position);
        return new(name, [evaluation, first, end], [.. Nest(AddPrologue), .. body, epilogue]);
    }

    public override Term Read(Expr leaf, Term[] operands) =>
        leaf.Op switch
        {
            Op.Size => y.Member("Length"),
            Op.Parameter => evaluation.Call("Parameter", [Term.Integer((int)leaf.Number), .. operands]),
            _ => ArrayOf(leaf).Element(operands[0]),
        };

    protected override Term LocalOf(Expr variable) => Names.LocalOf(variable);

    protected override Term Stored(Statement step, int operand)
    {
        foreach (Expr derivative in step.DerivativesOf(operand)?.Varying ?? [])
            Block.Add(new(InstructionKind.Write, Term.Value(derivative)));
        return Term.Value(step.Operands[operand]);
    }

    protected override void AddOwn(Statement step)
    {
        Expr[] operands = step.Operands;
        switch (step.Kind)
        {
            case StatementKind.Cached:
                Term cached = noted.Element(Term.Operation(TermKind.PostIncrement, next));
                Block.Add(new(InstructionKind.Bind, Term.Value(operands[0]), cached));
                break;
            case StatementKind.Declare:
                DeclarePlaceholder(step.Targets[0]);
                break;
            case StatementKind.Assign:
                Term[] values = [.. operands.Select((_, k) => Stored(step, k))];
                Block.Add(new(InstructionKind.AssignAll, [.. step.Targets.Select(LocalOf), .. values]));
                break;
            case StatementKind.Reserve:
                Term offset = Scratch.Call("ReserveValues", Term.Value(operands[0]));
                Block.Add(Instruction.Declare(LocalOf(step.Targets[0]), offset, isRemovable: false));
                break;
            case StatementKind.Load:
                Term local = LocalOf(step.Targets[0]);
                Term cell = Cell(operands[0]);
                Block.Add(Instruction.Declare(local, local.Type == ExprType.Integer ? cell.CastTo(local.Type) : cell));
                break;
            case StatementKind.Store:
                Term stored = Stored(step, 1);
                Block.Add(Instruction.Assign(Cell(operands[0]), stored));
                break;
            case StatementKind.Output:
                AddOutput(Stored(step, 0));
                break;
            case StatementKind.OutputAll:
                Term[] range = Array.ConvertAll(operands, Hold);
                Block.Add(new(InstructionKind.WriteAll, [Scratch.Member("Values"), .. range]));
                break;
            case StatementKind.StridedSum:
                AddStridedSum(step);
                break;
        }
    }

    IEnumerable<KernelMember> AggregatesOf(KernelMember member)
    {
        IEnumerable<KernelMember> read = member.Method.Reads.Select(key => Kernel.Aggregates[key.Number]);
        return member.Method.Aggregate is null ? read : read.Append(member);
    }

    /// <summary>Declares all that the kernel may use. What it does not use is removed as dead code.</summary>
    void AddPrologue()
    {
        // With an empty range ruled out, the family's loop is certain to run, and code may be hoisted out of it.
        if (Kernel.Family is not null)
            Block.Add(
                Instruction.If(Term.Operation(TermKind.GreaterOrEqual, first, end), [new(InstructionKind.Return)])
            );
        if (tape is not null)
        {
            Declare(noted, tape.Member("Values"));
            Declare(next, Kernel.Family is null ? Term.Integer(0) : tape.Call("Start", first));
        }
        Declare(x, evaluation.Member("X"));
        Declare(y, evaluation.Member("Y"));
        Declare(Output, evaluation.Member("Values"));
        foreach (KeyValuePair<int, Term> aggregate in aggregates)
            Declare(aggregate.Value, evaluation.Member("Aggregates").Element(Term.Integer(aggregate.Key)));
        Declare(Scratch, evaluation.Member("Scratch"));
        Declare(Position, evaluation.Member("Position"));
        foreach (Term adder in adders)
            Declare(adder, Term.Symbol("default"));
    }

    void AddMembers()
    {
        foreach (KernelMember member in Kernel.Members)
        {
            Block.Add(Instruction.Comment(member.Method.Label));
            AddInstance(member);
        }
    }

    /// <summary>An instance with two indices is numbered i × width + j, and likewise with more.</summary>
    void AddFamily()
    {
        LoweredMethod method = Member.Method;
        Term[] indices = Array.ConvertAll(method.Indices, LocalOf);
        Term instance = indices[0];
        List<Instruction> body = [];
        if (indices.Length > 1)
        {
            instance = Names.NewLocal(ExprType.Integer, "instance");
            Term outer = instance;
            for (int level = indices.Length - 1; level > 0; level--)
            {
                Term width = Names.NewLocal(ExprType.Integer, "width");
                Declare(width, Term.Verbatim(method.Shape.Counts[level].Code));
                body.Insert(0, Instruction.Declare(indices[level], Term.Operation(TermKind.Remainder, outer, width)));
                outer = Term.Operation(TermKind.Divide, outer, width);
            }
            body.Insert(0, Instruction.Declare(indices[0], outer));
        }
        body.AddRange(Nest(() => AddInstance(Member)));

        var facts = new LoopFacts(Statement.ChangedBy(method.Body, method.Indices), IsEntered: true);
        Block.Add(Instruction.For(instance, first, end, body) with { Loop = facts });
    }

    void AddOutput(Term value)
    {
        if (Member.Method.Aggregate is null)
        {
            Block.Add(new(InstructionKind.Write, value));
            return;
        }
        Term instance = Member.Method.Indices is [var index] ? LocalOf(index) : Term.Integer(0);
        Block.Add(Instruction.Assign(aggregates[Member.Position].Element(instance), value));
    }

    void AddStridedSum(Statement sum)
    {
        if (
            sum
            is not {
                Targets: [var total, var counter],
                Operands: [var bound, var element, var stride, var terms, var advance]
            }
        )
            throw new InvalidOperationException("A strided sum lacks an operand.");

        Term adder = Names.NewLocal(RuntimeTypes.Adder, "adder");
        adders.Add(adder);
        List<Instruction> body = Nest(() => sum.Body.ForEach(Add));
        Term added = adder.Call("Sum", [ArrayOf(element), .. Values([element[0], stride, terms])]);
        body.Add(new(InstructionKind.Increase, LocalOf(total), added));
        body.Add(new(InstructionKind.Increase, LocalOf(counter), Term.Value(advance)));
        Block.Add(Instruction.If(Term.Operation(TermKind.Less, LocalOf(counter), Term.Value(bound)), body));
    }

    void Declare(Term local, Term value) => Block.Add(Instruction.Declare(local, value));

    Term Cell(Expr address) => Scratch.Member("Values").Element(Term.Value(address));

    Term ArrayOf(Expr input) =>
        input.Op switch
        {
            Op.X => x,
            Op.Y => y,
            _ => aggregates[Kernel.PositionOf(input)],
        };
}
