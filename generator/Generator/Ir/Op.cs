namespace QepGen.Generator.Ir;

internal enum Op
{
    Constant,

    /// <summary>A local of the generated code, which statements assign. An active real one is a node of the chain rule.</summary>
    Variable,

    /// <summary>The user's own code, carried over as a template whose holes are the operands.</summary>
    Data,

    /// <summary>The instance of the user's class.</summary>
    This,

    /// <summary>The number of variables.</summary>
    Size,

    /// <summary>x[operand].</summary>
    X,

    /// <summary>y[operand].</summary>
    Y,

    /// <summary>An instance, the operand, of the aggregate whose key is the number.</summary>
    Aggregate,

    /// <summary>An element of the parameter whose position is the number. The operands are its index and its value.</summary>
    Parameter,

    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Negate,

    /// <summary>Base and exponent; a half-integer power has the base's square root as a third operand.</summary>
    Power,

    /// <summary>Base, exponent, and the next higher power, from which it is computed.</summary>
    PowerBelow,

    /// <summary>A row of <see cref="Functions"/>.</summary>
    Call,

    Select,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,
    ToReal,
}

/// <summary>What it takes to run a piece of the user's code.</summary>
internal enum Effort
{
    /// <summary>It is quick, but may throw.</summary>
    Lookup,

    /// <summary>It reads a field of the model, and cannot throw.</summary>
    Field,

    /// <summary>It calls something, which may take any time.</summary>
    Call,

    /// <summary>It may change an object.</summary>
    Effects,
}

/// <summary>A type as generated code spells it.</summary>
/// <param name="Name">Fully qualified; <c>var</c> for an anonymous type.</param>
/// <param name="CanBeCaptured">Whether a local of this type can be declared ahead and shared with a local function.</param>
internal sealed record ExprType(string Name, bool CanBeCaptured = true)
{
    public static readonly ExprType Real = new("double"),
        Integer = new("int"),
        Boolean = new("bool"),
        Anonymous = new("var", false);

    public bool IsPrimitive => this == Real || this == Integer || this == Boolean;
}
