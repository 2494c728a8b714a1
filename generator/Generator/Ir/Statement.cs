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

    /// <summary>
    /// Repeats the body until it breaks. With targets it only declares a recursive local function, which carried statements
    /// call: the first target is its name, and the others are its parameters. Its body too may run any number of times.
    /// </summary>
    Loop,

    /// <summary>Runs the body with the target set to each element of the passive operand.</summary>
    ForEach,

    Break,

    /// <summary>The operand is the method's next output.</summary>
    Output,

    /// <summary>The scratch elements with the operands as offset and count are the method's outputs.</summary>
    OutputAll,

    /// <summary>A <see cref="Let"/> whose value is noted when the pattern is read, and read back by the kernel.</summary>
    Cached,

    /// <summary>
    /// What is left of a loop that adds up evenly spaced elements. The targets are its total and its counter. The operands are the
    /// counter's bound, the first element, the stride, the number of terms and the counter's advance. The body computes their data.
    /// </summary>
    StridedSum,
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

    /// <summary>Set by differentiation: for each operand that becomes a node, its derivatives.</summary>
    public NodeDerivatives?[] Derivatives { get; init; } = [];

    /// <summary>Set by differentiation, in a game: the inputs that the operands read only in conditions.</summary>
    public Expr[] Watched { get; init; } = [];

    public bool IsLoop => Kind is StatementKind.Loop or StatementKind.ForEach;

    /// <summary>Whether it puts out a row that binds nothing, in place of a comparison that the data switched off.</summary>
    public bool IsRowSwitchedOff => Kind == StatementKind.Output && Operands[0].Is(double.NegativeInfinity);

    /// <summary>Whether its active operands become nodes.</summary>
    public bool KeepsOperands =>
        Kind is StatementKind.Define or StatementKind.Assign or StatementKind.Store or StatementKind.Output;

    /// <summary>A statement of our own, as text in which {0}, {1} and so on stand for the operands.</summary>
    public static Statement Carry(string text, params Expr[] operands) =>
        new(StatementKind.Carried, [], operands) { Text = Template.Of(text) };

    public static Statement WhileDescribing(Statement step) => new(StatementKind.Describing, [], []) { Body = [step] };

    /// <summary>The statements and all that they contain, in the order of the text. It may be told which of them to look into.</summary>
    public static IEnumerable<Statement> Flatten(IEnumerable<Statement> statements, Func<Statement, bool>? enter = null)
    {
        List<Statement> all = [];
        AddAll(statements);
        return all;

        void AddAll(IEnumerable<Statement> block)
        {
            foreach (Statement step in block)
            {
                all.Add(step);
                bool hasBlocks = step.Body.Count + step.Otherwise.Count > 0;
                if (!hasBlocks || enter?.Invoke(step) == false)
                    continue;
                AddAll(step.Body);
                AddAll(step.Otherwise);
            }
        }
    }

    /// <summary>The variables that a loop's body declares or may assign, and its counters.</summary>
    public static HashSet<Expr> ChangedBy(IEnumerable<Statement> body, IEnumerable<Expr> counters)
    {
        HashSet<Expr> changed = [.. counters];
        foreach (Statement step in Flatten(body, enter: step => step.Kind != StatementKind.Describing))
            changed.UnionWith(step.Kind == StatementKind.Carried ? step.Operands : step.Targets);
        return changed;
    }

    /// <summary>Null if the operand is no node: it is an input itself, or has no inputs.</summary>
    public NodeDerivatives? DerivativesOf(int operand) => operand < Derivatives.Length ? Derivatives[operand] : null;

    /// <summary>The same statement with each of its blocks rewritten.</summary>
    public Statement WithBlocks(Func<List<Statement>, List<Statement>> rewrite)
    {
        if (Body.Count + Otherwise.Count == 0)
            return this;
        return this with { Body = rewrite(Body), Otherwise = rewrite(Otherwise) };
    }
}
