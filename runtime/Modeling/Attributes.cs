namespace QepGen;

/// <summary>Marks a partial class as a problem. The generator adds <c>Solve</c> and <c>CreateSolver</c> to it.</summary>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class QepAttribute : Attribute
{
    /// <summary>The point is the user's own type, which the attributed methods take. Each double in it is a variable.</summary>
    public QepAttribute() { }

    /// <param name="count">The number of variables.</param>
    public QepAttribute(int count) { }

    /// <param name="count">The name of the <c>int</c> field or property that holds the number of variables.</param>
    public QepAttribute(string count) { }

    /// <summary>A lower bound on every variable.</summary>
    public double Lower { get; set; } = double.NegativeInfinity;

    /// <summary>An upper bound on every variable.</summary>
    public double Upper { get; set; } = double.PositiveInfinity;
}

/// <summary>Marks <c>double M(x, y)</c> as f: find x in K(x) with f(x, y) ≥ 0 for all y in K(x).</summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class BifunctionAttribute : Attribute;

/// <summary>Marks <c>double M(x)</c> as a function to minimise.</summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class ObjectiveAttribute : Attribute
{
    /// <summary>Maximise it instead.</summary>
    public bool Maximize { get; set; }
}

/// <summary>Marks <c>double M(x, int i)</c> or <c>void M(x, Span&lt;double&gt; value)</c> as F of a variational inequality.</summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class OperatorAttribute : Attribute;

/// <summary>Marks <c>double M(x)</c> as the cost of one player.</summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class PlayerAttribute : Attribute
{
    /// <param name="variables">The indices of the variables that the player chooses.</param>
    public PlayerAttribute(params int[] variables) { }

    /// <param name="member">The name of a member of the point, which the player chooses whole.</param>
    /// <param name="others">The names of any further ones.</param>
    public PlayerAttribute(string member, params string[] others) { }

    /// <summary>The method is a payoff, which the player maximises.</summary>
    public bool Maximize { get; set; }
}

/// <summary>Marks <c>double M(x, int i)</c> as the cost of each player of a family. Player i chooses <c>x[i]</c>, or what <see cref="ChoosesAttribute"/> says.</summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class PlayersAttribute : Attribute
{
    /// <param name="count">The number of players.</param>
    public PlayersAttribute(int count) { }

    /// <param name="count">The name of an <c>int</c> that holds the number of players, or of a collection of them.</param>
    public PlayersAttribute(string count) { }

    /// <summary>The name of a method <c>Range M(int i)</c> that gives player i's variables.</summary>
    public string? Owns { get; set; }

    /// <summary>The method is a payoff, which each player maximises.</summary>
    public bool Maximize { get; set; }
}

/// <summary>
/// Marks a constraint: a <c>double</c> that must be ≤ 0, a <c>bool</c> made of comparisons joined by <c>&amp;&amp;</c>, or a
/// method that fills a span of rows. Each count is an <c>int</c>, or the name of an <c>int</c> or of a collection, whose
/// element the method then takes.
/// </summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true, Inherited = false)]
public sealed class ConstraintAttribute : Attribute
{
    /// <summary>A single constraint.</summary>
    public ConstraintAttribute() { }

    /// <summary>A constraint for each i, or that many rows of a span.</summary>
    public ConstraintAttribute(int count) { }

    /// <inheritdoc cref="ConstraintAttribute(int)"/>
    public ConstraintAttribute(string count) { }

    /// <summary>A constraint for each i and j, with j running fastest.</summary>
    public ConstraintAttribute(int count, int secondCount) { }

    /// <inheritdoc cref="ConstraintAttribute(int, int)"/>
    public ConstraintAttribute(string count, int secondCount) { }

    /// <inheritdoc cref="ConstraintAttribute(int, int)"/>
    public ConstraintAttribute(int count, string secondCount) { }

    /// <inheritdoc cref="ConstraintAttribute(int, int)"/>
    public ConstraintAttribute(string count, string secondCount) { }

    /// <summary>A constraint for each combination of any number of indices, with the last running fastest.</summary>
    public ConstraintAttribute(params object[] counts) { }

    /// <summary>The value must equal 0.</summary>
    public bool Equality { get; set; }

    /// <summary>Every subproblem keeps this constraint (the paper's h) rather than penalising it (g).</summary>
    public bool Kept { get; set; }

    /// <summary>The name of the player, or family of players, whom it binds. Without one, all players share it.</summary>
    public string? Of { get; set; }
}

/// <summary>Marks <c>void M(Span&lt;double&gt; lower, Span&lt;double&gt; upper)</c> or <c>void M(T lower, T upper)</c>, which sets bounds at each solve.</summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class BoundsAttribute : Attribute;

/// <summary>Marks a value that many players or rows read, such as a market total, so that it is computed once.</summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class AggregateAttribute : Attribute
{
    /// <summary>One value, <c>double M(x)</c>.</summary>
    public AggregateAttribute() { }

    /// <summary>A value for each t below <paramref name="count"/>, <c>double M(x, int t)</c>.</summary>
    public AggregateAttribute(int count) { }

    /// <summary>A value for each t below the <c>int</c> named <paramref name="count"/>, or for each element of that collection.</summary>
    public AggregateAttribute(string count) { }

    /// <summary>A value for each combination of any number of indices.</summary>
    public AggregateAttribute(params object[] counts) { }
}

/// <summary>Gives the derivative of <c>double M(double z)</c>, whose body is then called and not read.</summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class DerivativeAttribute : Attribute
{
    /// <param name="method">The name of the method <c>double D(double z)</c> that is the derivative.</param>
    public DerivativeAttribute(string method) { }
}

/// <summary>Marks a field or property that sensitivities can be asked for: a <c>double</c>, or any type that a point may have.</summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Property, Inherited = false)]
public sealed class ParameterAttribute : Attribute;
