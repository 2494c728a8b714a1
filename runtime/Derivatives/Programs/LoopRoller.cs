using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using QepGen.Numerics;

namespace QepGen.Derivatives.Programs;

/// <summary>
/// Loop rerolling. The instances of a family repeat a body of a few instructions, with each index moved on by a fixed stride.
/// Each instruction of the body becomes a loop of its own, which takes next to no memory and runs without reading indices.
/// </summary>
/// <param name="writesValues">Whether the targets are among the values, so that an instruction may read an earlier one's.</param>
internal sealed class LoopRoller(bool writesValues)
{
    const int LongestBody = 32;
    const int FewestPasses = 8;

    // Loops are slower than a list unless they average this many passes, counting each instruction left over as a loop.
    const int LeastMeanPasses = 8;

    readonly FlatList<StridedLoop> loops = new();

    /// <summary>Loops that give the same bits as the instructions; null if these are too irregular.</summary>
    public StridedLoop[]? TryRoll(ReadOnlySpan<Instruction> instructions)
    {
        int mostLoops = instructions.Length / LeastMeanPasses;
        loops.Count = 0;
        while (!instructions.IsEmpty)
        {
            instructions = instructions[RollFirstLoop(instructions)..];
            if (loops.Count > mostLoops)
                return null;
        }
        return loops.ToArray();
    }

    /// <summary>Returns how many instructions it has taken, which is at least one.</summary>
    int RollFirstLoop(ReadOnlySpan<Instruction> instructions)
    {
        (int body, int passes) = FindLoop(instructions);
        if (passes < FewestPasses)
            return TakeSingly(instructions[..1]);

        int first = loops.Count;
        for (int k = 0; k < body; k++)
            loops.Add(LoopOf(instructions[k], instructions[body + k], passes));
        if (!writesValues || !CarriesDependence(loops.Span[first..]))
            return body * passes;

        loops.Count = first;
        return TakeSingly(instructions[..(body * passes)]);
    }

    int TakeSingly(ReadOnlySpan<Instruction> instructions)
    {
        foreach (Instruction instruction in instructions)
            loops.Add(new(instruction, strides: default, passes: 1));
        return instructions.Length;
    }

    /// <summary>The shortest body that is repeated often enough from the start on. There is none if it has no passes.</summary>
    static (int Body, int Passes) FindLoop(ReadOnlySpan<Instruction> instructions)
    {
        ReadOnlySpan<Vector128<int>> indices = MemoryMarshal.Cast<Instruction, Vector128<int>>(instructions);
        for (int body = 1; body <= LongestBody; body++)
        {
            // The first two passes set the strides. The loop lasts while the second differences of the indices are 0.
            int end = 2 * body;
            while (
                end < indices.Length
                && indices[end] - indices[end - body] == indices[end - body] - indices[end - 2 * body]
            )
                end++;
            if (end >= FewestPasses * body)
                return (body, end / body);
        }
        return (0, 0);
    }

    /// <summary>The loop with these first two passes. A factor that does not move goes to the left.</summary>
    static StridedLoop LoopOf(Instruction first, Instruction second, int passes)
    {
        Instruction strides = Difference(second, first);
        return strides.Right == 0 ? new(Commuted(first), Commuted(strides), passes) : new(first, strides, passes);
    }

    static Instruction Commuted(Instruction instruction) =>
        new(instruction.Target, instruction.Right, instruction.Left, instruction.Addend);

    static Instruction Difference(Instruction later, Instruction earlier) =>
        new(
            later.Target - earlier.Target,
            later.Left - earlier.Left,
            later.Right - earlier.Right,
            later.Addend - earlier.Addend
        );

    /// <summary>Whether two passes may meet in a slot that one of them writes. If not, the body can be split into its loops.</summary>
    static bool CarriesDependence(ReadOnlySpan<StridedLoop> body)
    {
        foreach (StridedLoop writer in body)
        {
            var written = new Progression(writer.First.Target, writer.Strides.Target, writer.Passes);
            foreach (StridedLoop other in body)
            {
                bool meets =
                    written.MayMeetInAnotherPass(other.First.Left, other.Strides.Left)
                    || written.MayMeetInAnotherPass(other.First.Right, other.Strides.Right)
                    || written.MayMeetInAnotherPass(other.First.Addend, other.Strides.Addend)
                    || written.MayMeetInAnotherPass(other.First.Target, other.Strides.Target);
                if (meets)
                    return true;
            }
        }
        return false;
    }

    /// <summary>The slots first + pass × stride that one index of an instruction takes.</summary>
    readonly struct Progression(int first, int stride, int passes)
    {
        int Lowest => Math.Min(first, first + (passes - 1) * stride);

        int Highest => Math.Max(first, first + (passes - 1) * stride);

        public bool MayMeetInAnotherPass(int otherFirst, int otherStride)
        {
            var other = new Progression(otherFirst, otherStride, passes);
            if (other.Highest < Lowest || other.Lowest > Highest)
                return false;
            if (otherStride != stride || stride == 0)
                return true;

            // With equal strides they meet in the same pass, or never, unless they start a whole number of strides apart.
            return otherFirst != first && (otherFirst - first) % stride == 0;
        }
    }
}
