using QepGen.Generator.Ir;
using QepGen.Generator.Ir.Code;

namespace QepGen.Generator.Passes;

/// <summary>Builds the routine that tells the runtime where a kernel's numbers go, and gives it the derivatives that are constant.</summary>
internal sealed class PatternBuilder(Kernel kernel, Term? tape, NameScope names) : RoutineBuilder(kernel, names)
{
    /// <summary>The input that stands for any value without derivatives.</summary>
    static readonly Term None = Term.Symbol(RuntimeTypes.Pattern.Name).Member("None");

    /// <summary>The runtime infers an instance's indices, and takes this many for the reader of the generated code.</summary>
    const int ShownIndices = 2;

    static readonly Term One = Term.Integer(1);

    readonly Term pattern = names.NewLocal(RuntimeTypes.Pattern, "pattern");

    /// <summary>The routine that describes a whole model.</summary>
    public static Routine DescribeAll(string name, Count size, List<Routine> patterns, NameScope names)
    {
        Term pattern = names.NewLocal(RuntimeTypes.Pattern, "pattern");
        List<Term> calls = [pattern.Call("Variables", CodeOf(size), Term.String(size.Source))];
        calls.AddRange(patterns.Select(routine => Term.Symbol(routine.Name).Invoke(pattern)));
        return new(name, [pattern], calls.ConvertAll(Instruction.Call));
    }

    public Routine Build(string name)
    {
        Block.Add(Instruction.Declare(Scratch, pattern.Member("Scratch")));
        AddCall(pattern, "Kernel");
        if (tape is not null)
            AddCall(tape, "Clear");
        foreach (KernelMember member in Kernel.Members)
        {
            Block.Add(Instruction.Comment(member.Method.Label));
            Term[] counts = Array.ConvertAll(member.Method.Shape.Counts, count => DeclareCount(member, count));
            AddInstances(member, counts, level: 0);
        }
        return new(name, [pattern], Block);
    }

    /// <summary>The number of variables is all that a pattern reads of the point.</summary>
    public override Term Read(Expr leaf, Term[] operands) => pattern.Member("Size");

    protected override Term LocalOf(Expr variable) =>
        Names.LocalOf(variable, variable.IsInput ? ExprType.Integer : null);

    protected override void Add(Statement step)
    {
        foreach (Expr input in step.Watched)
            AddCall(pattern, "Watch", InputOf(input));

        bool isActiveCode =
            step.Kind is StatementKind.Let or StatementKind.Carried && step.Operands.Any(operand => operand.IsActive);
        if (!isActiveCode)
            base.Add(step);
    }

    protected override Term Stored(Statement step, int operand)
    {
        if (step.DerivativesOf(operand) is not { } node)
            return InputOf(step.Operands[operand]);

        bool[] isCurved = new bool[node.Slopes.Count];
        foreach (Curvature curvature in node.Curvatures)
        {
            isCurved[curvature.First] = true;
            isCurved[curvature.Second] = true;
        }
        for (int k = 0; k < node.Slopes.Count; k++)
            AddSlope(node.Slopes[k], isCurved[k]);
        foreach ((int first, int second, Expr value) in node.Curvatures)
            AddCall(pattern, "Curvature", [Term.Integer(first), Term.Integer(second), .. Describe(value)]);
        return pattern.Call("Node");
    }

    protected override void AddOwn(Statement step)
    {
        Expr[] operands = step.Operands;
        switch (step.Kind)
        {
            case StatementKind.Cached:
                AddCall(tape!, "Add", Term.HeldValue(operands[0]));
                break;
            case StatementKind.Declare when Exists(step.Targets[0]):
                DeclarePlaceholder(step.Targets[0], step.Targets[0].IsInput ? None : null);
                break;
            case StatementKind.Assign:
                AddAssignment(step);
                break;
            case StatementKind.Reserve:
                Term offset = Scratch.Call("ReserveInputs", Term.Value(operands[0]));
                Block.Add(Instruction.Declare(LocalOf(step.Targets[0]), offset, isRemovable: false));
                break;

            // An int is kept less 1 among the inputs, so that a fresh cell, Pattern.None, reads as 0.
            case StatementKind.Load:
                Expr target = step.Targets[0];
                Term cell = Cell(Term.Value(operands[0]));
                Block.Add(
                    Instruction.Declare(LocalOf(target), target.Type == ExprType.Integer ? cell.Plus(One) : cell)
                );
                break;
            case StatementKind.Store:
                Term stored =
                    operands[1].Type == ExprType.Integer ? Term.HeldValue(operands[1]).Minus(One) : Stored(step, 1);
                Block.Add(Instruction.Assign(Cell(Term.Value(operands[0])), stored));
                break;
            case StatementKind.Check:
                AddCall(pattern, "Within", Values(operands));
                break;
            case StatementKind.Describing:
                step.Body.ForEach(Add);
                break;
            case StatementKind.Output:
                AddOutput(Stored(step, 0), step.IsEquality);
                break;
            case StatementKind.OutputAll:
                AddOutputs(Hold(operands[0]), Hold(operands[1]), step.IsEquality);
                break;
        }
    }

    static Term CodeOf(Count count) => count.Constant is null ? Term.Verbatim(count.Code) : Term.Symbol(count.Code);

    /// <summary>An active bool or int has no derivative, and no value while the pattern is read.</summary>
    static bool Exists(Expr variable) => !variable.IsActive || variable.IsInput;

    /// <summary>The arguments that give a constant derivative, or that say whether the 0 of a varying one is strong.</summary>
    static Term[] Describe(Expr derivative)
    {
        if (!derivative.IsActive)
            return [Term.Value(derivative)];

        // A derivative without inputs, such as a table's datum, is 0 nearby if it is 0 at all.
        return Chain.IsGated(derivative) || !derivative.HasInputs ? [Term.Flag("gated")] : [];
    }

    Term DeclareCount(KernelMember member, Count count)
    {
        Term local = Names.NewLocal(ExprType.Integer, "count");
        Term value = pattern.Call("Count", Term.Integer(member.Position), CodeOf(count), Term.String(count.Source));
        Block.Add(Instruction.Declare(local, value, isRemovable: false));
        return local;
    }

    /// <summary>Adds the loops over the indices from this level on, and one instance within them.</summary>
    void AddInstances(KernelMember member, Term[] counts, int level)
    {
        LoweredMethod method = member.Method;
        Term[] indices = Array.ConvertAll(method.Indices, LocalOf);
        if (level < indices.Length)
        {
            List<Instruction> body = Nest(() => AddInstances(member, counts, level + 1));
            var facts = new LoopFacts(Statement.ChangedBy(method.Body, [method.Indices[level]]), IsEntered: false);

            // The one index of an aggregate runs through all its counts.
            Term count = indices.Length == counts.Length ? counts[level] : counts.Aggregate(Product);
            Block.Add(Instruction.For(indices[level], Term.Integer(0), count, body) with { Loop = facts });
            return;
        }

        AddCall(pattern, "Begin", [Term.Integer(member.Position), .. indices.Take(ShownIndices)]);
        if (tape is not null && Kernel.Family is not null)
            AddCall(tape, "Begin");
        foreach (Term choice in ChoicesOf(method.Shape, indices))
            AddCall(pattern, "Chooses", choice);
        AddInstance(member);
    }

    static Term Product(Term a, Term b) => Term.Operation(TermKind.Multiply, a, b);

    /// <summary>The runtime itself gives a player the members that it names.</summary>
    static IEnumerable<Term> ChoicesOf(MethodShape shape, Term[] indices)
    {
        if (shape.Role != Role.Player || shape.Choices.Length > 0)
            return [];
        if (shape.Owns is { } owns)
            return [Term.Verbatim($"{owns}({Template.Hole(0)})", indices[0])];
        return shape.Variables?.Select(Term.Integer) ?? indices;
    }

    void AddSlope(Slope slope, bool isCurved)
    {
        Term input = InputOf(slope.Input);
        if (slope.Value is null)
            AddCall(pattern, "Given", input);
        else if (slope.Value.Is(1) && !isCurved)
            AddCall(pattern, "Term", input);
        else
            AddCall(pattern, "Slope", [input, .. Describe(slope.Value)]);
    }

    void AddAssignment(Statement step)
    {
        int lastInput = Array.FindLastIndex(step.Targets, target => target.IsInput);
        List<Term> targets = [];
        List<Term> values = [];
        for (int k = 0; k < step.Targets.Length; k++)
        {
            if (!Exists(step.Targets[k]))
                continue;
            Term target = LocalOf(step.Targets[k]);
            Term value = step.Targets[k].IsInput ? Stored(step, k) : Term.Value(step.Operands[k]);

            // A node must be closed before the next one is described.
            if (step.DerivativesOf(k) is not null && k < lastInput)
                value = ParallelCopies.SetAside(target, value, Names, Block);
            targets.Add(target);
            values.Add(value);
        }
        Block.Add(new(InstructionKind.AssignAll, [.. targets, .. values]));
    }

    void AddOutput(Term input, bool isEquality)
    {
        if (Member.Method.Aggregate is not null)
            AddCall(pattern, "Define", input);
        else
            AddCall(pattern, "Output", isEquality ? [input, Term.Flag("equality")] : [input]);
    }

    void AddOutputs(Term offset, Term count, bool isEquality)
    {
        Term element = Names.NewLocal(ExprType.Integer, "element");
        List<Instruction> body = Nest(() => AddOutput(Cell(offset.Plus(element)), isEquality));
        Block.Add(Instruction.For(element, Term.Integer(0), count, body));
    }

    Term InputOf(Expr value) =>
        value.Op switch
        {
            _ when !value.IsInput => None,
            Op.X => pattern.Call("X", Term.Value(value[0])),
            Op.Y => pattern.Call("Y", Term.Value(value[0])),
            Op.Aggregate => pattern.Call("Aggregate", Term.Integer(Kernel.PositionOf(value)), Term.Value(value[0])),
            Op.Parameter => pattern.Call("Parameter", Term.Integer((int)value.Number), Term.Value(value[0])),
            _ => LocalOf(value),
        };

    Term Cell(Term address) => Scratch.Member("Inputs").Element(address);
}
