namespace QepGen.Generator.Analyzers;

/// <summary>A computed number, whose rounding error is a small multiple of the machine epsilon times its size.</summary>
internal readonly record struct Measured(double Number, double Size)
{
    /// <summary>Below this, underflow costs a number its digits.</summary>
    const double Tiny = 1e-290;

    public bool IsFinite => !double.IsNaN(Number) && !double.IsInfinity(Number);

    public static Measured Of(double number) => new(number, number == 0 ? 0 : Math.Abs(number) + Tiny);

    /// <summary>Whether it is further from 0 than that share of its size.</summary>
    public bool Exceeds(double share) => IsFinite && Math.Abs(Number) > share * Size;

    public static Measured operator +(Measured a, Measured b) => new(a.Number + b.Number, a.Size + b.Size);

    public static Measured operator -(Measured a) => a with { Number = -a.Number };

    // An exact 0, such as the slope of the side of a kink that is flat, absorbs an infinite factor.
    public static Measured operator *(Measured a, Measured b) =>
        b == default ? b : new(a.Number * b.Number, Math.Abs(a.Number) * b.Size + Math.Abs(b.Number) * a.Size);

    public static Measured operator *(double a, Measured b) =>
        b == default ? b : new(a * b.Number, Math.Abs(a) * b.Size);
}
