namespace QepGen.Generator.Analyzers;

/// <summary>A computed number with a running error bound: its rounding error is a small multiple of the machine epsilon times its scale.</summary>
internal readonly record struct Rounded(double Number, double Scale)
{
    /// <summary>Below this, underflow costs a number its digits.</summary>
    const double Tiny = 1e-290;

    public bool IsFinite => !double.IsNaN(Number) && !double.IsInfinity(Number);

    bool IsExactZero => Number == 0 && Scale == 0;

    public static Rounded Of(double number) => new(number, number == 0 ? 0 : Math.Abs(number) + Tiny);

    /// <summary>Whether it is further from 0 than that share of its scale.</summary>
    public bool Exceeds(double share) => IsFinite && Math.Abs(Number) > share * Scale;

    public Rounded WithMoreError(double scale) => new(Number, Scale + scale);

    public static Rounded operator +(Rounded a, Rounded b) => new(a.Number + b.Number, a.Scale + b.Scale);

    public static Rounded operator -(Rounded a) => new(-a.Number, a.Scale);

    // An exact 0, such as the slope of the side of a kink that is flat, absorbs an infinite factor.
    public static Rounded operator *(Rounded a, Rounded b) =>
        b.IsExactZero ? b : new(a.Number * b.Number, Math.Abs(a.Number) * b.Scale + Math.Abs(b.Number) * a.Scale);

    public static Rounded operator *(double a, Rounded b) =>
        b.IsExactZero ? b : new(a * b.Number, Math.Abs(a) * b.Scale);
}
