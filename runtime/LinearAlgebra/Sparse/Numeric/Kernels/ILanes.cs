using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using QepGen.Numerics;

namespace QepGen.LinearAlgebra.Sparse.Numeric;

/// <summary>The operations of a matrix product on vectors of one width.</summary>
internal unsafe interface ILanes<TVector>
    where TVector : struct
{
    static abstract int Count { get; }

    static abstract TVector Load(double* source);

    static abstract void Store(double* target, TVector values);

    static abstract void AddTo(double* target, TVector terms);

    static abstract TVector Broadcast(double value);

    /// <summary>c − ab.</summary>
    static abstract TVector Less(TVector c, TVector a, TVector b);

    /// <summary>All ones in the lanes from that one on.</summary>
    static abstract TVector From(int lane);

    static abstract TVector And(TVector values, TVector mask);
}

/// <summary>AVX2 with fused multiply-adds, or whatever the machine has in its place.</summary>
internal readonly unsafe struct FourLanes : ILanes<Vector256<double>>
{
    public static int Count => 4;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Load(double* source) => Vector256.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* target, Vector256<double> values) => values.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(double* target, Vector256<double> terms) => (Load(target) + terms).Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Less(Vector256<double> c, Vector256<double> a, Vector256<double> b) =>
        Lanes.Less(c, a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> From(int lane) => Lanes.From(lane);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> And(Vector256<double> values, Vector256<double> mask) => values & mask;
}

/// <summary>AVX-512.</summary>
internal readonly unsafe struct EightLanes : ILanes<Vector512<double>>
{
    public static bool IsSupported => Vector512.IsHardwareAccelerated && Avx512F.IsSupported;

    public static int Count => 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Load(double* source) => Vector512.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Store(double* target, Vector512<double> values) => values.Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddTo(double* target, Vector512<double> terms) => (Load(target) + terms).Store(target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Less(Vector512<double> c, Vector512<double> a, Vector512<double> b) =>
        Avx512F.FusedMultiplyAddNegated(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> From(int lane) =>
        Vector512.GreaterThan(Vector512.Create(1L, 2, 3, 4, 5, 6, 7, 8), Vector512.Create((long)lane)).AsDouble();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> And(Vector512<double> values, Vector512<double> mask) => values & mask;
}
