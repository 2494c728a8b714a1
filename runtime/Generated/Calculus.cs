using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace QepGen.Generated;

/// <summary>Arithmetic that generated derivatives share.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Calculus
{
    /// <summary>v^exponent, given v^(exponent + 1): a division in place of a power, unless that would lose the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double PowerBelow(double v, double exponent, double above) => double.IsNormal(above) ? above / v : Math.Pow(v, exponent);
}
