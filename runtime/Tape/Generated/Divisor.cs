using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace QepGen.Generated;

/// <summary>
/// An int that many others are divided by, such as the side of a grid. For d ≥ 2 and 0 ≤ n &lt; 2³¹, n / d is the high half of
/// n × ⌈2⁶⁴ / d⌉, since rounding up adds less than n / 2⁶⁴ &lt; 1 / d to the exact quotient.
/// </summary>
/// <param name="value">The divisor.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Divisor(int value)
{
    /// <summary>⌈2⁶⁴ / d⌉, or 0 for a divisor below 2, which is divided by in the usual way.</summary>
    readonly ulong reciprocal = value < 2 ? 0 : ulong.MaxValue / (uint)value + 1;

    /// <summary>n / value, as C# computes it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Quotient(int n) => n >= 0 && value > 1 ? (int)Math.BigMul(reciprocal, (uint)n, out _) : n / value;

    /// <summary>n % value, as C# computes it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Remainder(int n) => n - Quotient(n) * value;
}
