namespace QepGen.Tape;

/// <summary>
/// The calls on a <see cref="Generated.Pattern"/>. A node is a list of edges, each an input with the partial derivative by it,
/// then its second partials, then <see cref="Node"/>. A token has four bits for its kind, and all sixteen are taken.
/// </summary>
internal enum TokenKind
{
    /// <summary>Starts a kernel.</summary>
    Kernel,

    /// <summary>Starts an instance. The value is its method.</summary>
    Begin,

    /// <summary>The value is a variable of the player just begun.</summary>
    Chooses,

    /// <summary>An edge whose partial is 1. The value of every edge is its input.</summary>
    UnitPartial,

    /// <summary>An edge whose partial is the next constant.</summary>
    ConstantPartial,

    /// <summary>An edge whose partial is the next number that a kernel writes.</summary>
    Partial,

    /// <summary>The same, where a branch can make it a strong zero: one that wins over an infinite or NaN factor.</summary>
    GatedPartial,

    /// <summary>An edge that only a second partial or a condition needs.</summary>
    NoPartial,

    /// <summary>The value is the position in the node of the first edge of the second partial that follows.</summary>
    Pair,

    /// <summary>The value of every second partial is the position of its second edge.</summary>
    ConstantSecondPartial,
    SecondPartial,
    GatedSecondPartial,

    /// <summary>Closes the node.</summary>
    Node,

    /// <summary>A result whose number a kernel writes. The value of every result is its input.</summary>
    Output,

    /// <summary>The same, for a row that must be 0.</summary>
    Equality,

    /// <summary>The result of an aggregate.</summary>
    Define,
}
