using System.Runtime.CompilerServices;

namespace QepGen.Derivatives.Programs;

/// <summary>A stretch of a program: its instructions listed one by one, or, where they are regular, as loops.</summary>
internal readonly struct Segment(Instruction[] listed, StridedLoop[]? loops)
{
    /// <summary>It is empty where there are <see cref="Loops"/>.</summary>
    public readonly Instruction[] Listed = listed;

    public readonly StridedLoop[]? Loops = loops;

    /// <summary>False if it stopped at a value that is not finite. No index is checked.</summary>
    public bool Run(ref double values, ref double targets) =>
        Loops is null ? RunList(Listed, ref values, ref targets) : RunLoops(Loops, ref values, ref targets);

    /// <inheritdoc cref="Run"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool RunList(Instruction[] instructions, ref double values, ref double targets)
    {
        foreach (ref readonly Instruction instruction in new ReadOnlySpan<Instruction>(instructions))
        {
            double left = Unsafe.Add(ref values, (uint)instruction.Left);
            double right = Unsafe.Add(ref values, (uint)instruction.Right);
            double value = left * right + Unsafe.Add(ref values, (uint)instruction.Addend);
            if (!double.IsFinite(value))
                return false;
            Unsafe.Add(ref targets, (uint)instruction.Target) = value;
        }
        return true;
    }

    static bool RunLoops(StridedLoop[] loops, ref double values, ref double targets)
    {
        foreach (ref readonly StridedLoop loop in loops.AsSpan())
        {
            if (!loop.Run(ref values, ref targets))
                return false;
        }
        return true;
    }
}
