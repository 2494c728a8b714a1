namespace QepGen.Generator.Tests.Derivatives;

/// <summary>A value with its derivatives along two directions, and the mixed second one. A program that says Jet for double and for Math differentiates itself.</summary>
public readonly record struct Jet(double Value, double First = 0, double Second = 0, double Mixed = 0)
{
    public static implicit operator Jet(double value) => new(value);

    public static Jet operator +(Jet a, Jet b) => new(a.Value + b.Value, a.First + b.First, a.Second + b.Second, a.Mixed + b.Mixed);

    public static Jet operator -(Jet a, Jet b) => a + -b;

    public static Jet operator -(Jet a) => a.Chain(-a.Value, -1, 0);

    public static Jet operator *(Jet a, Jet b) => new(
        a.Value * b.Value,
        a.First * b.Value + a.Value * b.First,
        a.Second * b.Value + a.Value * b.Second,
        a.Mixed * b.Value + a.First * b.Second + a.Second * b.First + a.Value * b.Mixed);

    public static Jet operator /(Jet a, Jet b) => a * Pow(b, -1);

    public static bool operator <(Jet a, Jet b) => a.Value < b.Value;

    public static bool operator >(Jet a, Jet b) => a.Value > b.Value;

    public static Jet Sin(Jet a) => a.Chain(Math.Sin(a.Value), Math.Cos(a.Value), -Math.Sin(a.Value));

    public static Jet Exp(Jet a) => a.Chain(Math.Exp(a.Value), Math.Exp(a.Value), Math.Exp(a.Value));

    public static Jet Log(Jet a) => a.Chain(Math.Log(a.Value), 1 / a.Value, -1 / (a.Value * a.Value));

    public static Jet Atan(Jet a) => a.Chain(Math.Atan(a.Value), 1 / (1 + a.Value * a.Value), -2 * a.Value / Math.Pow(1 + a.Value * a.Value, 2));

    public static Jet Sqrt(Jet a) => Pow(a, 0.5);

    public static Jet Pow(Jet a, double p) => a.Chain(Math.Pow(a.Value, p), p * Math.Pow(a.Value, p - 1), p * (p - 1) * Math.Pow(a.Value, p - 2));

    public static Jet Pow(Jet a, Jet p) => Exp(p * Log(a));

    public static Jet Abs(Jet a) => a < 0 ? -a : a;

    public static Jet Max(Jet a, Jet b) => a < b ? b : a;

    Jet Chain(double value, double slope, double curvature) => new(value, slope * First, slope * Second, slope * Mixed + curvature * First * Second);
}
