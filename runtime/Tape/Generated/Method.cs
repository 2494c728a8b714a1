using System.ComponentModel;

namespace QepGen.Generated;

/// <summary>What an attributed method stands for.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum Role
{
    /// <summary>f(x, y): one output.</summary>
    Bifunction,

    /// <summary>A function of y to minimise: one output, negated if the user maximises it.</summary>
    Objective,

    /// <summary>F(x): an output for each variable, in order. It has no curvatures.</summary>
    Operator,

    /// <summary>A function of y to minimise in the player's own variables: one output an instance, negated if the user maximises it.</summary>
    Player,

    /// <summary>A row for each output. A constraint with one point reads y.</summary>
    Constraint,

    /// <summary>A shared value for each instance. A method that is called both on x and on y is listed twice.</summary>
    Aggregate,
}

/// <summary>The paper's classes of constraint. A flag is set only where the code proves it for every row of the method.</summary>
[Flags, EditorBrowsable(EditorBrowsableState.Never)]
public enum ConstraintForms
{
    /// <summary>None is known to hold.</summary>
    None = 0,

    /// <summary>g(y): it does not depend on x.</summary>
    FixedSet = 1,

    /// <summary>±y_j − b(x), equation (14).</summary>
    Box = 2,

    /// <summary>Ay − b(x), equation (13).</summary>
    MovingRightHandSide = 4,

    /// <summary>M(x)y − b(x), equation (15).</summary>
    LinearInY = 8,

    /// <summary>xᵀQy − b, equation (16).</summary>
    Bilinear = 16,

    /// <summary>q(y − c(x)), Section 5.1.</summary>
    MovingSet = 32,

    /// <summary>g(x_j, y_j), equation (17).</summary>
    Binary = 64,

    /// <summary>g¹(x)g²(y) + g³(x), Theorem 2.</summary>
    Product = 128,
}

/// <summary>What the user wrote of a condition's F.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum Relation
{
    /// <summary>Only F itself.</summary>
    None,

    /// <summary>F ≥ 0.</summary>
    AtLeast,

    /// <summary>F = 0.</summary>
    Equal,
}

/// <summary>One attribute on one of the user's methods.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Method(string name, Role role)
{
    internal string Name => name;

    internal Role Role => role;

    /// <summary>How many indices its instances have.</summary>
    public int Indices { get; init; }

    /// <summary>Whether it fills a span, with one instance and an output for each element.</summary>
    public bool FillsSpan { get; init; }

    /// <summary>Whether the user maximises it.</summary>
    public bool Maximize { get; init; }

    /// <summary>Whether every subproblem keeps the constraint.</summary>
    public bool Kept { get; init; }

    /// <summary>Whether it is an aggregate that the user did not declare: a formula in the aggregate that it is named after.</summary>
    public bool IsTable { get; init; }

    /// <summary>The position of the player method that the constraint binds, or −1. For a family, the first index is the player.</summary>
    public int Of { get; init; } = -1;

    /// <summary>The classes that the constraint belongs to.</summary>
    public ConstraintForms Forms { get; init; }

    /// <summary>
    /// Whether it gives F for the variables of one member, with an instance for each. Conditions alone are the parts of an operator,
    /// in the order of the variables. Beside other goals each instance is a player, with the cost F(x)(y − x) in its one variable.
    /// </summary>
    public bool IsCondition { get; init; }

    /// <summary>The comparison that a condition was written as.</summary>
    public Relation Relation { get; init; }

    /// <summary>Whether the two agree in every property, so that one compiled model serves both.</summary>
    internal bool IsSameAs(Method other) =>
        Name == other.Name
        && Role == other.Role
        && Indices == other.Indices
        && FillsSpan == other.FillsSpan
        && Maximize == other.Maximize
        && Kept == other.Kept
        && IsTable == other.IsTable
        && Of == other.Of
        && IsCondition == other.IsCondition
        && Relation == other.Relation
        && Forms == other.Forms;
}
