namespace QepGen;

/// <summary>Which factorisation to use. Only tests overrule the choice.</summary>
internal enum Algebra
{
    Automatic,
    Dense,
    Sparse,
}
