namespace QepGen.Tape;

/// <summary>The tokens of a recording from a position up to the one with the index <paramref name="end"/>.</summary>
internal readonly struct TapeRange(Recording recording, TapePosition start, int end)
{
    public readonly Recording Recording = recording;
    public readonly TapePosition Start = start;
    public readonly int End = end;

    public int Length => End - Start.Token;
}
