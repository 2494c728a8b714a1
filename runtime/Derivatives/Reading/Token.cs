namespace QepGen.Derivatives.Reading;

/// <summary>The calls on a <see cref="Generated.Pattern"/>, with what each carries.</summary>
internal enum TokenKind
{
    Kernel,

    /// <summary>The method.</summary>
    Begin,

    /// <summary>The variable.</summary>
    Chooses,

    // These five carry the input.
    Term,
    ConstantSlope,
    Slope,
    GatedSlope,
    Given,

    /// <summary>The first position of the curvature that follows; that carries the second.</summary>
    Pair,
    ConstantCurvature,
    Curvature,
    GatedCurvature,

    Node,

    // These three carry the input.
    Output,
    Equality,
    Define,
}

/// <summary>One call on a <see cref="Generated.Pattern"/>, in four bytes.</summary>
internal readonly struct Token(TokenKind kind, int value)
{
    public const int MaxValue = int.MaxValue >> 4;

    public readonly int Bits = value << 4 | (int)kind;

    public TokenKind Kind => (TokenKind)(Bits & 15);

    public int Value => Bits >> 4;

    public bool IsEdge => Kind is >= TokenKind.Term and <= TokenKind.Given;

    public bool HasInput => IsEdge || Kind >= TokenKind.Output;

    public bool IsOutput => Kind is TokenKind.Output or TokenKind.Equality;

    /// <summary>Whether a kernel writes a number for it.</summary>
    public bool IsWritten =>
        Kind
            is TokenKind.Slope
                or TokenKind.GatedSlope
                or TokenKind.Curvature
                or TokenKind.GatedCurvature
                or TokenKind.Output
                or TokenKind.Equality;

    public bool IsGated => Kind is TokenKind.GatedSlope or TokenKind.GatedCurvature;

    /// <summary>Whether it came with a constant.</summary>
    public bool IsConstant => Kind is TokenKind.ConstantSlope or TokenKind.ConstantCurvature;
}
