namespace QepGen;

/// <summary>
/// Marks the method or property that makes a new point. Its sizes and keys are the model's, and its numbers the default start.
/// Without one, the point is <c>new T()</c>.
/// </summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Property, Inherited = false)]
public sealed class VariablesAttribute : Attribute;

/// <summary>Bounds all the variables that a member of the point holds. The innermost bound wins, and then that of <c>[Qep]</c>.</summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Property | AttributeTargets.Parameter, Inherited = false)]
public sealed class VariableAttribute : Attribute
{
    /// <summary>Their lower bound.</summary>
    public double Lower { get; set; } = double.NegativeInfinity;

    /// <summary>Their upper bound.</summary>
    public double Upper { get; set; } = double.PositiveInfinity;
}

/// <summary>Marks a member of the point as data, though it holds doubles.</summary>
[AttributeUsage(AttributeTargets.Field | AttributeTargets.Property | AttributeTargets.Parameter, Inherited = false)]
public sealed class NotVariableAttribute : Attribute;

/// <summary>Beside <c>[Players]</c>: each player chooses the part of these members whose first index or key is the player.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true, Inherited = false)]
public sealed class ChoosesAttribute : Attribute
{
    /// <param name="members">The names of members of the point; none if the point is itself a collection.</param>
    public ChoosesAttribute(params string[] members) { }

    /// <summary>The name of a method that takes a first index or key, and gives the player who chooses that part.</summary>
    public string? Owner { get; set; }
}

/// <summary>
/// Marks <c>double M(T x, indices)</c>, or a <c>bool</c> with one comparison, as F for each variable of a member. F is 0 off the
/// bounds, ≥ 0 at a lower one and ≤ 0 at an upper one. <c>a &gt;= b</c>, <c>b &lt;= a</c> and <c>a == b</c> give F = a − b.
/// </summary>
[AttributeUsage(AttributeTargets.Method, Inherited = false)]
public sealed class ConditionAttribute : Attribute
{
    /// <param name="member">The name of the member of the point. The method takes its indices or keys, the outermost first.</param>
    public ConditionAttribute(string member) { }
}
