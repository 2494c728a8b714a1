using System.Runtime.CompilerServices;
using QepGen.Derivatives.Layouts;
using QepGen.Tape;

namespace QepGen.Derivatives.Assembly;

/// <summary>
/// Where each number lives in the one array of values: four fixed ones, what the kernels write, the constant derivatives,
/// the multipliers, and then whatever is derived from these.
/// </summary>
internal readonly struct Slots
{
    public const int Zero = 0;
    public const int One = 1;
    public const int MinusOne = 2;

    /// <summary>The w of r = wF + Gλ.</summary>
    public const int Weight = 3;

    public const int FirstWritten = 4;

    public readonly int FirstConstant;
    public readonly int FirstMultiplier;
    public readonly int FirstDerived;

    public Slots(Layout layout, Recording recording)
    {
        FirstConstant = FirstWritten + layout.Written;
        FirstMultiplier = FirstConstant + recording.Constants.Length;
        FirstDerived = FirstMultiplier + layout.Rows;
    }

    /// <summary>The slot of the number that belongs to the cursor's token; <see cref="One"/> if it has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(in TapeCursor tape)
    {
        if (tape.Token.IsWritten)
            return FirstWritten + tape.Written;
        return tape.Token.IsConstant ? FirstConstant + tape.Constant : One;
    }
}
