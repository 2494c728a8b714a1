using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace QepGen.Generated;

/// <summary>Arithmetic that generated derivatives share.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class Calculus
{
    /// <summary>v^exponent, given v^(exponent + 1): a division in place of a power, unless that would lose the result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double PowerBelow(double v, double exponent, double above) =>
        double.IsNormal(above) ? above / v : Math.Pow(v, exponent);

    /// <summary>Replaces each value by its exponential.</summary>
    public static void Exp(Span<double> values)
    {
#if NET9_0_OR_GREATER
        foreach (ref Vector<double> lanes in TakeVectors(ref values))
            lanes = Vector.Exp(lanes);
#endif
        foreach (ref double value in values)
            value = Math.Exp(value);
    }

    /// <summary>Replaces each value by its logarithm.</summary>
    public static void Log(Span<double> values)
    {
#if NET9_0_OR_GREATER
        foreach (ref Vector<double> lanes in TakeVectors(ref values))
            lanes = Vector.Log(lanes);
#endif
        foreach (ref double value in values)
            value = Math.Log(value);
    }

#if NET9_0_OR_GREATER
    /// <summary>Takes the whole vectors off the front of the values.</summary>
    static Span<Vector<double>> TakeVectors(scoped ref Span<double> values)
    {
        Span<Vector<double>> vectors = System.Runtime.InteropServices.MemoryMarshal.Cast<double, Vector<double>>(
            values
        );
        values = values[(vectors.Length * Vector<double>.Count)..];
        return vectors;
    }
#endif
}
