using System.ComponentModel;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace QepGen.Generated;

/// <summary>
/// Adds up evenly spaced elements of one array, which must not change meanwhile. Elements that lie apart bring their neighbours
/// into the cache, so the sums of those, which a family's next instances usually ask for, are taken along and kept.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public struct Adder
{
    const int ShortSum = 8;

    // The sums of keptCount elements, keptStride apart, that start at keptStart and at the places after it.
    Vector<double> low,
        high;
    int keptStart,
        keptStride,
        keptCount;

    static int Width => Vector<double>.Count;

    /// <summary>The sum of <paramref name="count"/> elements from <paramref name="start"/> on, <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum(double[] values, int start, int stride, int count) =>
        count < ShortSum ? OneByOne(values, start, stride, count)
        : stride == 1 ? Adjacent(new(values, start, count))
        : Apart(values, start, stride, count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static double OneByOne(double[] values, int start, int stride, int count)
    {
        double sum = 0;
        for (; count > 0; count--, start += stride)
            sum += values[start];
        return sum;
    }

    static double Adjacent(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> lanes = vectors.Length % 2 == 0 ? Vector<double>.Zero : vectors[^1];
        for (int k = 1; k < vectors.Length; k += 2)
            lanes += vectors[k - 1] + vectors[k];
        double sum = Vector.Sum(lanes);
        foreach (double value in values[(vectors.Length * Width)..])
            sum += value;
        return sum;
    }

    // Each lane adds in the order of OneByOne, so a sum does not depend on which others were asked for.
    double Apart(double[] values, int start, int stride, int count)
    {
        if (stride != keptStride || count != keptCount || (uint)(start - keptStart) >= 2 * Width)
        {
            long latest = values.Length - 2 * Width - (long)stride * (count - 1);
            if (stride < 1 || start < 0 || latest < 0 || start >= latest + 2 * Width)
                return OneByOne(values, start, stride, count);
            (keptStart, keptStride, keptCount) = ((int)Math.Min(start, latest), stride, count);
            (Vector<double> first, Vector<double> second) = (Vector<double>.Zero, Vector<double>.Zero);
            for (nuint place = (nuint)keptStart; count > 0; count--, place += (nuint)stride)
            {
                first += Vector.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(values), place);
                second += Vector.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(values), place + (nuint)Width);
            }
            (low, high) = (first, second);
        }
        int lane = start - keptStart;
        return lane < Width ? low[lane] : high[lane - Width];
    }
}
