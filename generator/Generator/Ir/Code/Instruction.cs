namespace QepGen.Generator.Ir.Code;

internal enum InstructionKind
{
    /// <summary>Declares the first operand, with the second as its value if there is one.</summary>
    Declare,

    Assign,

    /// <summary>Adds the second operand to the first.</summary>
    Increase,

    /// <summary>Evaluates the operand, a call, for its effect.</summary>
    Call,

    /// <summary>The operand is a statement of the user's.</summary>
    Verbatim,

    Comment,
    If,

    /// <summary>Repeats while the operand holds; without one, until it breaks.</summary>
    While,

    /// <summary>The operands are the counter, its start and its end, and its step unless that is 1.</summary>
    For,

    /// <summary>The operands are the item and the collection.</summary>
    ForEach,

    Break,
    Return,

    /// <summary>A local function that was cut out of a long routine.</summary>
    Part,

    /// <summary>A local function that calls itself. The operands are its name and its parameters.</summary>
    Subroutine,

    /// <summary>Until scheduling: computes the operand here.</summary>
    Hold,

    /// <summary>Until scheduling: from here on, the expression of the first operand has the value of the second.</summary>
    Bind,

    /// <summary>Until scheduling: a statement of the user's, with the text as a template over the operands.</summary>
    Carried,

    /// <summary>Until copies are sequenced: gives the first half of the operands the values of the second half, all at once.</summary>
    AssignAll,

    /// <summary>Until slots are assigned: the operand is the kernel's next number.</summary>
    Write,

    /// <summary>Until slots are assigned: the operands are an array, an offset and a count, and those elements are the next numbers.</summary>
    WriteAll,
}

/// <summary>What the scheduler must know to move code out of a loop.</summary>
/// <param name="Changed">The variables that the loop declares or assigns.</param>
/// <param name="IsEntered">Whether its body starts at least once whenever the loop is reached.</param>
internal sealed record LoopFacts(HashSet<Expr> Changed, bool IsEntered);

/// <summary>A statement of generated code.</summary>
internal sealed record Instruction(InstructionKind Kind, params Term[] Operands)
{
    /// <summary>Shared by all that lack a block.</summary>
    static readonly IReadOnlyList<Instruction> Empty = [];

    /// <summary>A comment, a template, or the name of a part.</summary>
    public string Text { get; init; } = "";

    public IReadOnlyList<Instruction> Body { get; init; } = Empty;

    public IReadOnlyList<Instruction> Otherwise { get; init; } = Empty;

    public LoopFacts? Loop { get; init; }

    /// <summary>For a declaration: whether it can be left out if its local is never used.</summary>
    public bool IsRemovable { get; init; }

    /// <summary>For a declaration: whether its value stands only until the next assignment.</summary>
    public bool IsPlaceholder { get; init; }

    public bool HasBlocks =>
        Kind
            is InstructionKind.If
                or InstructionKind.While
                or InstructionKind.For
                or InstructionKind.ForEach
                or InstructionKind.Part
                or InstructionKind.Subroutine;

    /// <summary>Whether it may jump out of the block that it stands in.</summary>
    public bool MayLeave =>
        Kind is InstructionKind.Break or InstructionKind.Return
        || (Kind == InstructionKind.If && Body.Concat(Otherwise).Any(inner => inner.MayLeave));

    public static Instruction Declare(Term local, Term value, bool isRemovable = true) =>
        new(InstructionKind.Declare, local, value) { IsRemovable = isRemovable };

    public static Instruction Assign(Term place, Term value) => new(InstructionKind.Assign, place, value);

    public static Instruction Call(Term call) => new(InstructionKind.Call, call);

    public static Instruction Comment(string text) => new(InstructionKind.Comment) { Text = text };

    public static Instruction If(Term condition, IReadOnlyList<Instruction> body) =>
        new(InstructionKind.If, condition) { Body = body };

    public static Instruction For(Term counter, Term start, Term end, IReadOnlyList<Instruction> body) =>
        new(InstructionKind.For, counter, start, end) { Body = body };

    /// <summary>Visits the leaves of the terms of these instructions, and of all that they contain.</summary>
    public static void ForEachLeaf(IReadOnlyList<Instruction> block, Action<Term> visit)
    {
        for (int k = 0; k < block.Count; k++)
            block[k].ForEachLeaf(visit);
    }

    public void ForEachLeaf(Action<Term> visit)
    {
        foreach (Term operand in Operands)
            operand.ForEachLeaf(visit);
        ForEachLeaf(Body, visit);
        ForEachLeaf(Otherwise, visit);
    }

    /// <summary>Whether a part of a term in it, or in its blocks, passes the test.</summary>
    public bool Any(Func<Term, bool> test) =>
        Array.Exists(Operands, operand => operand.Any(test))
        || (HasBlocks && Body.Concat(Otherwise).Any(inner => inner.Any(test)));

    /// <summary>The same instruction with each of its blocks rewritten.</summary>
    public Instruction WithBlocks(Func<IReadOnlyList<Instruction>, IReadOnlyList<Instruction>> rewrite) =>
        HasBlocks ? this with { Body = rewrite(Body), Otherwise = rewrite(Otherwise) } : this;
}
