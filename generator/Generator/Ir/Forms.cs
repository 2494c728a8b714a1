namespace QepGen.Generator.Ir;

/// <summary>The runtime's <c>ConstraintForms</c>, name for name.</summary>
[Flags]
internal enum Forms
{
    None = 0,
    FixedSet = 1,
    Box = 2,
    MovingRightHandSide = 4,
    LinearInY = 8,
    Bilinear = 16,
    MovingSet = 32,
    Binary = 64,
    Product = 128,
}
