namespace QepGen.Tests.Derivatives.Assembly;

/// <summary>
/// A value with its derivatives along two directions, and the mixed second one.
/// A program that says HyperDual for double and for Math differentiates itself.
/// </summary>
public readonly record struct HyperDual(double Value, double First = 0, double Second = 0, double Mixed = 0)
{
    public static implicit operator HyperDual(double value) => new(value);

    public static HyperDual operator +(HyperDual a, HyperDual b) =>
        new(a.Value + b.Value, a.First + b.First, a.Second + b.Second, a.Mixed + b.Mixed);

    public static HyperDual operator -(HyperDual a, HyperDual b) => a + -b;

    public static HyperDual operator -(HyperDual a) => a.Chain(-a.Value, -1, 0);

    public static HyperDual operator *(HyperDual a, HyperDual b) =>
        new(
            a.Value * b.Value,
            a.First * b.Value + a.Value * b.First,
            a.Second * b.Value + a.Value * b.Second,
            a.Mixed * b.Value + a.First * b.Second + a.Second * b.First + a.Value * b.Mixed
        );

    public static HyperDual operator /(HyperDual a, HyperDual b) => a * Pow(b, -1);

    public static bool operator <(HyperDual a, HyperDual b) => a.Value < b.Value;

    public static bool operator >(HyperDual a, HyperDual b) => a.Value > b.Value;

    public static HyperDual Sin(HyperDual a) => a.Chain(Math.Sin(a.Value), Math.Cos(a.Value), -Math.Sin(a.Value));

    public static HyperDual Exp(HyperDual a) => a.Chain(Math.Exp(a.Value), Math.Exp(a.Value), Math.Exp(a.Value));

    public static HyperDual Log(HyperDual a) => a.Chain(Math.Log(a.Value), 1 / a.Value, -1 / (a.Value * a.Value));

    public static HyperDual Atan(HyperDual a) =>
        a.Chain(Math.Atan(a.Value), 1 / (1 + a.Value * a.Value), -2 * a.Value / Math.Pow(1 + a.Value * a.Value, 2));

    public static HyperDual Sqrt(HyperDual a) => Pow(a, 0.5);

    public static HyperDual Pow(HyperDual a, double p) =>
        a.Chain(Math.Pow(a.Value, p), p * Math.Pow(a.Value, p - 1), p * (p - 1) * Math.Pow(a.Value, p - 2));

    public static HyperDual Pow(HyperDual a, HyperDual p) => Exp(p * Log(a));

    public static HyperDual Abs(HyperDual a) => a < 0 ? -a : a;

    public static HyperDual Max(HyperDual a, HyperDual b) => a < b ? b : a;

    HyperDual Chain(double value, double slope, double curvature) =>
        new(value, slope * First, slope * Second, slope * Mixed + curvature * First * Second);
}
