namespace QepGen.Generator.Ir;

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
