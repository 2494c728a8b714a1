using System.Diagnostics;
using System.Runtime.CompilerServices;
using QepGen.Numerics;
using QepGen.Tape;

namespace QepGen.Derivatives.Programs;

/// <summary>Collects instructions into segments, and rolls each regular segment into loops as soon as it is full.</summary>
/// <param name="writesValues">Whether the targets are among the values, and not in an array of results.</param>
internal sealed class InstructionList(bool writesValues)
{
    // The loops of a segment go over the same values one after another, so these should stay in the processor's cache.
    const int SegmentLength = 1 << 12;

    // A shorter segment gains too little from loops to pay for finding them.
    const int ShortestRolled = 1 << 8;

    const int SegmentsPerCheck = 1 << 10;

    readonly FlatList<Instruction> open = new();
    Segment[] segments = [];
    int segmentCount;
    LoopRoller? roller;

    public long Count { get; private set; }

    /// <summary>The lengths that the arrays of values and of targets must have. They are kept only in a debug build.</summary>
    public int ValuesNeeded { get; private set; }

    public int TargetsNeeded { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Instruction instruction)
    {
        NoteIndices(instruction);
        open.Add(instruction);
        if (open.Count == SegmentLength)
            CloseSegment();
    }

    public Segment[] Finish()
    {
        if (open.Count > 0)
            CloseSegment();
        Resize(segmentCount);
        return segments;
    }

    /// <summary>After <see cref="Finish"/>: starts another list in the same buffers.</summary>
    public void Clear()
    {
        segments = [];
        segmentCount = 0;
        Count = 0;
        ValuesNeeded = 0;
        TargetsNeeded = 0;
    }

    void CloseSegment()
    {
        StridedLoop[]? loops = null;
        if (open.Count >= ShortestRolled)
        {
            roller ??= new(writesValues);
            loops = roller.TryRoll(open.Span);
        }

        if (segmentCount == segments.Length)
            Resize(2 * segmentCount + 1);
        segments[segmentCount++] = new(loops is null ? open.ToArray() : [], loops);
        Count += open.Count;
        open.Count = 0;
        if (segmentCount % SegmentsPerCheck == 0)
            RequireRoom();
    }

    static void RequireRoom()
    {
        double bytes = (double)SegmentsPerCheck * SegmentLength * Unsafe.SizeOf<Instruction>();
        MemoryBudget.Require(bytes, "The next part of its derivatives", Advice.OnSize);
    }

    void Resize(int capacity)
    {
        if (capacity == segments.Length)
            return;
        var resized = new Segment[capacity];
        Array.Copy(segments, resized, segmentCount);
        segments = resized;
    }

    [Conditional("DEBUG")]
    void NoteIndices(Instruction instruction)
    {
        bool isAnyNegative = (instruction.Target | instruction.Left | instruction.Right | instruction.Addend) < 0;
        Debug.Assert(!isAnyNegative, "An instruction has a negative index.");
        int lastRead = Math.Max(instruction.Addend, Math.Max(instruction.Left, instruction.Right));
        ValuesNeeded = Math.Max(ValuesNeeded, lastRead + 1);
        TargetsNeeded = Math.Max(TargetsNeeded, instruction.Target + 1);
    }
}
