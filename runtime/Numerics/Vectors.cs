using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace QepGen.Numerics;

/// <summary>Operations on spans of any length, and on their entries.</summary>
internal static class Vectors
{
    /// <summary>The distance from 1 to the next double.</summary>
    public const double Epsilon = 1.0 / (1L << 52);

    // Math.Clamp, Min and Max pay for their rules on signed zeros and NaN. These pass on a NaN in the first argument.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Clamp(double value, double lower, double upper) =>
        value < lower ? lower
        : value > upper ? upper
        : value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Min(double a, double b) => b < a ? b : a;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Max(double a, double b) => b > a ? b : a;

    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>Σ wᵢvᵢ², over the length of the values.</summary>
    public static double WeightedSquares(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += weights[i] * values[i] * values[i];
        return sum;
    }

    public static double LargestMagnitude(ReadOnlySpan<double> values)
    {
        double largest = 0;
        foreach (double value in values)
            largest = Max(largest, Math.Abs(value));
        return largest;
    }

    /// <summary>sum += factor × values.</summary>
    public static void AddMultiple(Span<double> sum, double factor, ReadOnlySpan<double> values)
    {
        int i = 0;
        for (; i <= values.Length - Vector<double>.Count; i += Vector<double>.Count)
            (new Vector<double>(sum[i..]) + factor * new Vector<double>(values[i..])).CopyTo(sum[i..]);
        for (; i < values.Length; i++)
            sum[i] += factor * values[i];
    }

    public static bool AreFinite(ReadOnlySpan<double> values)
    {
        // v − v is 0 unless v is infinite or NaN.
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> flaws = default;
        foreach (Vector<double> vector in vectors)
            flaws |= vector - vector;
        for (int i = vectors.Length * Vector<double>.Count; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]))
                return false;
        }
        return flaws == Vector<double>.Zero;
    }

    /// <summary>A number in [−1, 1) that looks random and depends on its arguments alone, so that solves repeat bit for bit.</summary>
    public static double Scatter(int seed, int index)
    {
        // This is the output function of SplitMix64.
        ulong bits = (((ulong)seed << 32) + (uint)index + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return ((long)bits >> 11) / (double)(1L << 52);
    }
}
