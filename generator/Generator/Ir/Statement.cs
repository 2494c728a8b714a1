namespace QepGen.Generator.Ir;

internal enum StatementKind
{
    /// <summary>Evaluates the operand here, and not where it is first used.</summary>
    Let,

    /// <summary>Declares the target.</summary>
    Declare,

    /// <summary>Declares the target with the operand as its value.</summary>
    Define,

    /// <summary>Gives all targets their operands at once.</summary>
    Assign,

    /// <summary>Declares the target as f(z) for a function with a <c>[Derivative]</c>. The operands are its value, z and f′(z).</summary>
    Apply,

    /// <summary>Declares the target as the offset of as many zeros in scratch memory as the operand says.</summary>
    Reserve,

    /// <summary>Declares the target as the scratch element at the operand.</summary>
    Load,

    /// <summary>Writes the second operand to the scratch element at the first.</summary>
    Store,

    /// <summary>Checks that the operands, a start and a count, lie within the third, a length.</summary>
    Check,

    /// <summary>A statement of the user's: the text is a template over the operands.</summary>
    Carried,

    /// <summary>Runs the body while the pattern is read, and never in a kernel.</summary>
    Describing,

    /// <summary>Branches on a passive operand.</summary>
    If,

    /// <summary>Repeats the body until it breaks.</summary>
    Loop,

    /// <summary>Runs the body with the target set to each element of the passive operand.</summary>
    ForEach,

    Break,

    /// <summary>The operand is the method's next output.</summary>
    Output,

    /// <summary>The scratch elements with the operands as offset and count are the method's outputs.</summary>
    OutputAll,
}

/// <summary>
/// One step of a lowered method. Control flow depends on data alone: both sides of a branch on the point are run, and
/// their results selected. Whatever active value a statement stores becomes a node of the chain rule.
/// </summary>
internal sealed record Statement(StatementKind Kind, Expr[] Targets, Expr[] Operands)
{
    public string Text { get; init; } = "";

    public bool IsEquality { get; init; }

    public List<Statement> Body { get; init; } = [];

    public List<Statement> Otherwise { get; init; } = [];

    public bool IsLoop => Kind is StatementKind.Loop or StatementKind.ForEach;

    /// <summary>Whether its active operands become nodes.</summary>
    public bool KeepsOperands =>
        Kind is StatementKind.Define or StatementKind.Assign or StatementKind.Store or StatementKind.Output;

    /// <summary>The statements and all that they contain, in the order of the text. It may be told which of them to look into.</summary>
    public static IEnumerable<Statement> Flatten(IEnumerable<Statement> statements, Func<Statement, bool>? enter = null)
    {
        var pending = new Stack<Statement>(statements.Reverse());
        while (pending.Count > 0)
        {
            Statement next = pending.Pop();
            yield return next;
            if (enter?.Invoke(next) == false)
                continue;
            foreach (Statement inner in next.Body.Concat(next.Otherwise).Reverse())
                pending.Push(inner);
        }
    }
}
