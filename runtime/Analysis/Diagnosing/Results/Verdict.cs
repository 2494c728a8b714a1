namespace QepGen;

/// <summary>What is known of a condition. A verdict that rests on numbers is true up to their rounding.</summary>
public enum Verdict
{
    /// <summary>It was neither shown nor refuted.</summary>
    Unknown,

    /// <summary>It follows from the numbers at the point, or from the form of the constraints.</summary>
    Holds,

    /// <summary>A witness against it was found.</summary>
    Fails,

    /// <summary>It speaks of a whole region, and the derivatives at this one point agree with it. That is no proof.</summary>
    LocalEvidence,

    /// <summary>It is not defined at such a point, or the model was not recognised as one of the class that it speaks of.</summary>
    NotApplicable,
}
