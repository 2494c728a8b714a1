namespace QepGen.Tests.Solving.Published;

/// <summary>A way to restate a problem that changes no answer, and so should not change how a solve ends.</summary>
public enum Disguise
{
    None,

    /// <summary>Each variable, each row and the goal have a unit of their own, from 1e-6 to 1e6.</summary>
    Units,

    /// <summary>There are 200 more variables, which have nothing to do with the rest.</summary>
    Padded,

    /// <summary>The problem is padded, and each missing bound is 1e12 or the largest double.</summary>
    FarBounds,
}
