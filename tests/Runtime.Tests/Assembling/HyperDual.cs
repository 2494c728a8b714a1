namespace QepGen.Tests.Assembling;

/// <summary>A value with its derivatives along two directions, and the mixed second one.</summary>
readonly record struct HyperDual(double Value, double First = 0, double Second = 0, double Mixed = 0)
{
    public static HyperDual operator +(HyperDual a, HyperDual b) => new(a.Value + b.Value, a.First + b.First, a.Second + b.Second, a.Mixed + b.Mixed);

    public static HyperDual operator *(double a, HyperDual b) => new(a * b.Value, a * b.First, a * b.Second, a * b.Mixed);

    public static HyperDual operator *(HyperDual a, HyperDual b) => new(
        a.Value * b.Value,
        a.First * b.Value + a.Value * b.First,
        a.Second * b.Value + a.Value * b.Second,
        a.Mixed * b.Value + a.First * b.Second + a.Second * b.First + a.Value * b.Mixed);

    public static HyperDual Sin(HyperDual a)
    {
        (double sin, double cos) = Math.SinCos(a.Value);
        return new(sin, cos * a.First, cos * a.Second, cos * a.Mixed - sin * a.First * a.Second);
    }
}
