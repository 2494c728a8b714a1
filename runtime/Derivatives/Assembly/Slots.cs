using QepGen.Derivatives.Reading;

namespace QepGen.Derivatives.Assembly;

/// <summary>
/// Where each number lives in the one array of values: four fixed ones, what the kernels write, the constant derivatives,
/// the multipliers, and then whatever is derived from these.
/// </summary>
internal readonly record struct Slots(int FirstConstant, int FirstMultiplier, int FirstDerived)
{
    public const int Zero = 0,
        One = 1,
        MinusOne = 2,
        Weight = 3,
        FirstWritten = 4;

    public static Slots For(Layout layout, int constants)
    {
        int firstConstant = FirstWritten + layout.Written;
        return new(firstConstant, firstConstant + constants, firstConstant + constants + layout.Rows);
    }
}
