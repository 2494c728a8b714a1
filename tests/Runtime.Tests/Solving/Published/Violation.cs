namespace QepGen.Tests.Solving.Published;

/// <summary>The magnitudes of the entries of the natural residual.</summary>
static class Violation
{
    /// <summary>The most that an answer may have, in the units in which its problem is stated.</summary>
    public const double Allowed = 1e-6;

    public static double OfRow(double value, double multiplier, bool isEquality) =>
        Math.Abs(isEquality ? value : Math.Min(-value, multiplier));

    public static double OfVariable(double x, double gradient, double lower, double upper) =>
        Math.Abs(Math.Min(Math.Max(gradient, x - upper), x - lower));
}
