namespace QepGen.Generator.Analyzers;

/// <summary>A dual number: a value, and its slope in one direction. An int is its value, and a bool is 0 or 1.</summary>
internal readonly record struct Dual(Rounded Value, Rounded Slope)
{
    public double Number => Value.Number;

    public bool IsTrue => Number != 0;

    public static Dual Of(double value, double slope = 0) => new(Rounded.Of(value), Rounded.Of(slope));

    public static Dual Of(bool truth) => Of(truth ? 1 : 0);

    public static Dual operator +(Dual a, Dual b) => new(a.Value + b.Value, a.Slope + b.Slope);

    public static Dual operator -(Dual a) => new(-a.Value, -a.Slope);

    public static Dual operator -(Dual a, Dual b) => a + -b;

    public static Dual operator *(Dual a, Dual b) => new(a.Value * b.Value, a.Value * b.Slope + b.Value * a.Slope);

    /// <summary>The chain rule: adds what an argument contributes to a function's slope and rounding, given the derivative by it.</summary>
    public Dual Through(Dual argument, double derivative) =>
        new(Value.WithMoreError((derivative * argument.Value).Scale), Slope + derivative * argument.Slope);
}
