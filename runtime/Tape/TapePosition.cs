namespace QepGen.Tape;

/// <summary>A place on the tape, as the numbers of tokens, nodes, written numbers and constants before it.</summary>
internal readonly record struct TapePosition(int Token, int Node, int Written, int Constant);
