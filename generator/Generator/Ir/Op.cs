namespace QepGen.Generator.Ir;

/// <summary>The operation of an <see cref="Expr"/>.</summary>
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
