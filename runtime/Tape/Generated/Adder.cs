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
    /// <summary>Fewer elements than this do not repay the setting up of vectors.</summary>
    const int ShortSum = 8;

    // The lanes of these two vectors hold the sums that start at keptStart and at the places after it.
    Vector<double> low;
    Vector<double> high;
    int keptStart;
    int keptStride;
    int keptCount;

    static int Width => Vector<double>.Count;

    /// <summary>The sum of <paramref name="count"/> elements from <paramref name="start"/> on, <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Sum(double[] values, int start, int stride, int count)
    {
        if (count < ShortSum)
            return OneByOne(values, start, stride, count);
        return stride == 1 ? Adjacent(new(values, start, count)) : Strided(values, start, stride, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static double OneByOne(double[] values, int start, int stride, int count)
    {
        double sum = 0;
        for (int place = start; count > 0; count--)
        {
            sum += values[place];
            place += stride;
        }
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
    double Strided(double[] values, int start, int stride, int count)
    {
        int lanes = 2 * Width;
        bool isKept = stride == keptStride && count == keptCount && (uint)(start - keptStart) < lanes;
        if (!isKept)
        {
            // Vectors that start after this place would read past the array's end.
            long latestStart = values.Length - lanes - (long)stride * (count - 1);
            bool vectorsFit = stride >= 1 && start >= 0 && latestStart >= 0 && start < latestStart + lanes;
            if (!vectorsFit)
                return OneByOne(values, start, stride, count);
            KeepSums(values, (int)Math.Min(start, latestStart), stride, count);
        }

        int lane = start - keptStart;
        return lane < Width ? low[lane] : high[lane - Width];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    void KeepSums(double[] values, int start, int stride, int count)
    {
        ref double origin = ref MemoryMarshal.GetArrayDataReference(values);
        Vector<double> first = Vector<double>.Zero;
        Vector<double> second = Vector<double>.Zero;
        nuint place = (nuint)start;
        for (int left = count; left > 0; left--)
        {
            first += Vector.LoadUnsafe(ref origin, place);
            second += Vector.LoadUnsafe(ref origin, place + (nuint)Width);
            place += (nuint)stride;
        }

        low = first;
        high = second;
        keptStart = start;
        keptStride = stride;
        keptCount = count;
    }
}
