using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace QepGen.Numerics;

/// <summary>
/// For inner loops: arrays padded to whole vectors of four, and access to indices that are in range by construction,
/// which only a Debug build checks. The width is the same on every machine, so sums are rounded the same way too.
/// </summary>
internal static class Lanes
{
    public const int Width = 4;

    public static int Padded(int count) => (count + Width - 1) & -Width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref T At<T>(this T[] array, int index)
    {
        AssertInRange(index, 1, array.Length);
        return ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), (uint)index);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Load(this double[] array, int first)
    {
        AssertInRange(first, Width, array.Length);
        return Vector256.LoadUnsafe(ref array.At(first));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(this double[] array, int first, Vector256<double> values)
    {
        AssertInRange(first, Width, array.Length);
        values.StoreUnsafe(ref array.At(first));
    }

    /// <summary>A copy between padded arrays of one length, without the call that a short one would spend most of its time on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CopyInto(this double[] source, double[] target)
    {
        for (int i = 0; i < source.Length; i += Width)
            target.Store(i, source.Load(i));
    }

    /// <summary>A NaN in the values is passed on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Clamp(
        this Vector256<double> values,
        Vector256<double> lower,
        Vector256<double> upper
    ) =>
        Avx.IsSupported
            ? Avx.Max(lower, Avx.Min(upper, values))
            : Vector256.ConditionalSelect(
                Vector256.LessThan(values, lower),
                lower,
                Vector256.ConditionalSelect(Vector256.GreaterThan(values, upper), upper, values)
            );

    /// <summary>The greater in each lane. A NaN in b is passed over.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Max(Vector256<double> a, Vector256<double> b) =>
        Avx.IsSupported ? Avx.Max(b, a) : Vector256.ConditionalSelect(Vector256.GreaterThan(b, a), b, a);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(this Vector256<double> values) =>
        Vectors.Max(Vectors.Max(values[0], values[1]), Vectors.Max(values[2], values[3]));

    /// <summary>c − ab.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Less(Vector256<double> c, Vector256<double> a, Vector256<double> b) =>
        Fma.IsSupported ? Fma.MultiplyAddNegated(a, b, c) : c - a * b;

    /// <summary>All ones in the lanes from that one on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> From(int lane) =>
        Vector256.GreaterThan(Vector256.Create(1L, 2, 3, 4), Vector256.Create((long)lane)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(this Vector256<double> values)
    {
        Vector128<double> halves = values.GetLower() + values.GetUpper();
        return halves[0] + halves[1];
    }

    /// <summary>The inner product of the first entries of two arrays, which have zeros from there to a whole vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(double[] a, double[] b, int count)
    {
        Vector256<double> sums = default;
        for (int i = 0; i < count; i += Width)
            sums += a.Load(i) * b.Load(i);
        return sums.Total();
    }

    [Conditional("DEBUG")]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    static void AssertInRange(int first, int count, int length)
    {
        if (first < 0 || first > length - count)
            Debug.Fail("An unchecked access lies outside its array.");
    }
}
