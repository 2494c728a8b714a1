namespace QepGen.Derivatives.Assembly;

/// <summary>
/// The independent variables: the inputs by which r and c are differentiated. The multipliers move with either
/// point. A player's cost and a constraint with one point read y alone, the other players' variables included.
/// </summary>
[Flags]
internal enum Independents
{
    X = 1,
    Y = 2,

    /// <summary>y = x, as in a solve.</summary>
    Together = X | Y,

    /// <summary>The elements of the parameter that is followed, and nothing else. They are the columns before the auxiliary ones.</summary>
    Parameter = 4,
}
