using System.Runtime.CompilerServices;

namespace QepGen.Derivatives.Programs;

/// <summary>One instruction, repeated. From pass to pass each of its indices grows by the same index of the strides.</summary>
internal readonly struct StridedLoop(Instruction first, Instruction strides, int passes)
{
    public readonly Instruction First = first;
    public readonly Instruction Strides = strides;
    public readonly int Passes = passes;

    public Instruction this[int pass] =>
        new(
            First.Target + pass * Strides.Target,
            First.Left + pass * Strides.Left,
            First.Right + pass * Strides.Right,
            First.Addend + pass * Strides.Addend
        );

    /// <summary>False if it stopped at a value that is not finite. No index is checked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Run(ref double values, ref double targets)
    {
        bool onlyRightMoves = Strides.Left == 0 && Strides.Addend == 0;
        return onlyRightMoves ? RunAffine(ref values, ref targets) : RunGeneral(ref values, ref targets);
    }

    // Most loops copy or scale, and these load one value a pass in place of three.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    bool RunAffine(ref double values, ref double targets)
    {
        double factor = Unsafe.Add(ref values, First.Left);
        double offset = Unsafe.Add(ref values, First.Addend);
        nint target = First.Target;
        nint right = First.Right;
        nint targetStride = Strides.Target;
        nint rightStride = Strides.Right;
        for (int passes = Passes; passes > 0; passes--)
        {
            double value = factor * Unsafe.Add(ref values, right) + offset;
            if (!double.IsFinite(value))
                return false;
            Unsafe.Add(ref targets, target) = value;
            target += targetStride;
            right += rightStride;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    bool RunGeneral(ref double values, ref double targets)
    {
        nint target = First.Target;
        nint left = First.Left;
        nint right = First.Right;
        nint addend = First.Addend;
        nint targetStride = Strides.Target;
        nint leftStride = Strides.Left;
        nint rightStride = Strides.Right;
        nint addendStride = Strides.Addend;
        for (int passes = Passes; passes > 0; passes--)
        {
            double product = Unsafe.Add(ref values, left) * Unsafe.Add(ref values, right);
            double value = product + Unsafe.Add(ref values, addend);
            if (!double.IsFinite(value))
                return false;
            Unsafe.Add(ref targets, target) = value;
            target += targetStride;
            left += leftStride;
            right += rightStride;
            addend += addendStride;
        }
        return true;
    }
}
