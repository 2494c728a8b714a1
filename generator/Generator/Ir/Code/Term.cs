namespace QepGen.Generator.Ir.Code;

internal enum TermKind
{
    /// <summary>An expression of the graph that has not been scheduled yet.</summary>
    Value,

    /// <summary>The same, which must be computed into a local.</summary>
    HeldValue,

    /// <summary>A local or a parameter. Two terms are the same local only if they are one object.</summary>
    Local,

    /// <summary>A constant of the graph.</summary>
    Constant,

    /// <summary>A string literal.</summary>
    String,

    /// <summary>A keyword, a literal or a global name.</summary>
    Symbol,

    /// <summary>The user's own code: a template, with one operand for each of its holes from left to right.</summary>
    Verbatim,

    Member,

    /// <summary>The first operand is called with the others.</summary>
    Call,

    NamedArgument,
    Element,

    /// <summary>An object of the type that the text names, or of the target's type if that is empty.</summary>
    New,

    /// <summary>An array of doubles with the operand as its length.</summary>
    NewArray,

    Conditional,
    Or,
    And,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,
    Not,
    Cast,
    PostIncrement,
}

/// <summary>An expression of generated code. It is a tree: whatever is shared has been given a local.</summary>
internal sealed class Term
{
    Term(TermKind kind, string text, Term[] operands)
    {
        Kind = kind;
        Text = text;
        Operands = operands;
        Size = 1;
        foreach (Term operand in operands)
            Size += operand.Size;
    }

    public TermKind Kind { get; }

    public string Text { get; }

    public Term[] Operands { get; }

    /// <summary>The number of its vertices.</summary>
    public int Size { get; }

    /// <summary>Set for a value and for a constant.</summary>
    public Expr? Expr { get; private init; }

    /// <summary>Set for a local.</summary>
    public ExprType? Type { get; private init; }

    public static Term Value(Expr expr) => new(TermKind.Value, "", []) { Expr = expr };

    public static Term HeldValue(Expr expr) => new(TermKind.HeldValue, "", []) { Expr = expr };

    public static Term Constant(Expr constant) => new(TermKind.Constant, "", []) { Expr = constant };

    public static Term Local(ExprType type, string name) => new(TermKind.Local, name, []) { Type = type };

    public static Term Symbol(string text) => new(TermKind.Symbol, text, []);

    public static Term Integer(int value) => Symbol(Literal.Integer(value));

    public static Term String(string value) => new(TermKind.String, value, []);

    public static Term Verbatim(string template, params Term[] holes) => new(TermKind.Verbatim, template, holes);

    public static Term New(string type, params Term[] arguments) => new(TermKind.New, type, arguments);

    public static Term Flag(string parameter) => new(TermKind.NamedArgument, parameter, [Symbol("true")]);

    public static Term Operation(TermKind kind, params Term[] operands) => new(kind, "", operands);

    public Term Member(string name) => new(TermKind.Member, name, [this]);

    public Term Invoke(params Term[] arguments) => Operation(TermKind.Call, [this, .. arguments]);

    public Term Call(string method, params Term[] arguments) => Member(method).Invoke(arguments);

    public Term Element(Term index) => Operation(TermKind.Element, this, index);

    public Term CastTo(ExprType type) => new(TermKind.Cast, type.Name, [this]);

    public Term Plus(Term other) => Operation(TermKind.Add, this, other);

    public Term Minus(Term other) => Operation(TermKind.Subtract, this, other);

    public Term Times(Term other) => Operation(TermKind.Multiply, this, other);

    public Term WithOperands(Term[] operands) => new(Kind, Text, operands);

    /// <summary>Whether it, or a part of it, passes the test.</summary>
    public bool Any(Func<Term, bool> test)
    {
        if (test(this))
            return true;
        foreach (Term operand in Operands)
        {
            if (operand.Any(test))
                return true;
        }
        return false;
    }

    /// <summary>Visits the terms in it that have no operands.</summary>
    public void ForEachLeaf(Action<Term> visit)
    {
        if (Operands.Length == 0)
            visit(this);
        foreach (Term operand in Operands)
            operand.ForEachLeaf(visit);
    }
}
