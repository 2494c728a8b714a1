namespace QepGen.Tape;

/// <summary>One call on a <see cref="Generated.Pattern"/>, in four bytes: a kind and a signed value.</summary>
internal readonly struct Token(TokenKind kind, int value)
{
    public const int MaxValue = int.MaxValue >> KindBits;

    const int KindBits = 4;
    const int KindMask = (1 << KindBits) - 1;

    // Sets of kinds, with a bit for each.
    const int GatedKinds = 1 << (int)TokenKind.GatedPartial | 1 << (int)TokenKind.GatedSecondPartial;
    const int OutputKinds = 1 << (int)TokenKind.Output | 1 << (int)TokenKind.Equality;
    const int ConstantKinds = 1 << (int)TokenKind.ConstantPartial | 1 << (int)TokenKind.ConstantSecondPartial;
    const int WrittenKinds = 1 << (int)TokenKind.Partial | 1 << (int)TokenKind.SecondPartial | GatedKinds | OutputKinds;

    public readonly int Bits = value << KindBits | (int)kind;

    public TokenKind Kind => (TokenKind)(Bits & KindMask);

    public int Value => Bits >> KindBits;

    public bool IsEdge => Kind is >= TokenKind.UnitPartial and <= TokenKind.NoPartial;

    public bool IsSecondPartial => Kind is >= TokenKind.ConstantSecondPartial and <= TokenKind.GatedSecondPartial;

    /// <summary>Whether it is an output or defines an aggregate.</summary>
    public bool IsResult => Kind >= TokenKind.Output;

    public bool IsOutput => IsIn(OutputKinds);

    /// <summary>Whether its value is an input.</summary>
    public bool HasInput => IsEdge || IsResult;

    /// <summary>Whether a kernel writes a number for it.</summary>
    public bool IsWritten => IsIn(WrittenKinds);

    /// <summary>Whether it came with a constant.</summary>
    public bool IsConstant => IsIn(ConstantKinds);

    public bool IsGated => IsIn(GatedKinds);

    bool IsIn(int kinds) => (kinds >> (Bits & KindMask) & 1) != 0;
}
