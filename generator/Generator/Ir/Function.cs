namespace QepGen.Generator.Ir;

/// <summary>What the rules at singular points must know of a function.</summary>
[Flags]
internal enum Traits
{
    None = 0,

    /// <summary>Its value is above 0.</summary>
    Positive = 1,

    /// <summary>It is 0 where its one argument is 0.</summary>
    ZeroAtZero = 2,

    /// <summary>It is finite at 0, and its slope is not.</summary>
    SteepAtZero = 4,

    /// <summary>It is finite at an end of its domain, 1 or −1, and its slope is not.</summary>
    SteepAtOne = 8,

    /// <summary>It is infinite at some finite argument.</summary>
    HasPole = 16,

    /// <summary>It grows exponentially, so a modest argument overflows it.</summary>
    Overflows = 32,

    /// <summary>It may be finite where an argument is infinite.</summary>
    Saturates = 64,

    /// <summary>It overflows at one end, and has a limit at the other.</summary>
    Exponential = Overflows | Saturates,

    /// <summary>It is finite everywhere.</summary>
    Bounded = 128 | Saturates,
}

/// <summary>A function of <c>Math</c>, <c>double</c> or <c>Smooth</c> that can be differentiated.</summary>
/// <param name="Name">Its name; that of a function of <c>Smooth</c> starts with <see cref="Functions.Ours"/>.</param>
/// <param name="Arity">The number of its arguments.</param>
/// <param name="Build">Its value, from its arguments.</param>
internal sealed record Function(string Name, int Arity, Func<Expr[], Expr> Build)
{
    /// <summary>For one that stays a call: its derivative by argument k, from the call.</summary>
    public Func<Expr, int, Expr>? Slope { get; init; }

    /// <summary>For one that stays a call: its value from numbers, near enough for the analyzer.</summary>
    public Func<double[], double>? Estimate { get; init; }

    /// <summary>Whether it picks one of several smooth pieces.</summary>
    public bool HasKink { get; init; }

    public Traits Traits { get; init; }

    /// <summary>
    /// For one that throws on some data: a statement that throws alike, or null if there is nothing to test.
    /// It is given the arguments, and the condition under which the call is reached.
    /// </summary>
    public Func<Expr[], Expr, Statement?>? Precondition { get; init; }
}
