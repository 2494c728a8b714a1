namespace QepGen;

/// <summary>
/// Smooth functions that the generator differentiates: stand-ins for kinks and steps, and the error function. A stand-in rounds a corner
/// over about <c>width</c>, in the units of its argument, and gives NaN unless that is positive. None overflows where its result is finite.
/// </summary>
public static class Smooth
{
    /// <summary>√(v² + width²), which exceeds |v| by at most <paramref name="width"/>.</summary>
    public static double Abs(double v, double width) => width > 0 ? double.Hypot(v, width) : double.NaN;

    /// <summary>(a + b + √((a − b)² + width²)) / 2, which exceeds the larger by at most half of <paramref name="width"/>.</summary>
    public static double Max(double a, double b, double width)
    {
        // The excess √(d² + r²) − d, in a form that neither cancels nor overflows.
        double d = a == b ? 0 : Math.Abs(a / 2 - b / 2);
        double r = width / 2;
        double excess = r * (r / 2 / (double.Hypot(d / 2, r / 2) + d / 2));
        return width > 0 ? Math.Max(a, b) + excess : double.NaN;
    }

    /// <summary>(a + b − √((a − b)² + width²)) / 2, which falls short of the smaller by at most half of <paramref name="width"/>.</summary>
    public static double Min(double a, double b, double width) => -Max(-a, -b, width);

    /// <summary>width · log(1 + exp(v / width)), which exceeds max(0, v) by at most 0.7 <paramref name="width"/>, and by exponentially less away from 0.</summary>
    public static double Softplus(double v, double width = 1)
    {
        // log(1 + tail), corrected for the rounding of the sum.
        double tail = Math.Exp(-Math.Abs(v) / width);
        double sum = 1 + tail;
        double logarithm = sum == 1 ? tail : Math.Log(sum) * (tail / (sum - 1));
        return width > 0 ? Math.Max(v, 0) + width * logarithm : double.NaN;
    }

    /// <summary>1 / (1 + exp(−v / width)), the logistic function: it rises from 0 to 1 around v = 0, and is the slope of <see cref="Softplus"/>.</summary>
    public static double Step(double v, double width = 1)
    {
        double tail = Math.Exp(-Math.Abs(v) / width);
        return width > 0 ? (v < 0 ? tail : 1) / (1 + tail) : double.NaN;
    }

    /// <summary>The error function, (2 / √π) ∫ exp(−t²) dt from 0 to v.</summary>
    public static double Erf(double v) => ErrorFunction.Erf(v);

    /// <summary>1 − <see cref="Erf"/>, which keeps its digits for a large v.</summary>
    public static double Erfc(double v) => ErrorFunction.Erfc(v);

    /// <summary>The probability that a standard normal variable is below v. It keeps its digits in the lower tail; for the upper tail, negate v.</summary>
    public static double NormalCdf(double v) => ErrorFunction.NormalCdf(v);

    /// <summary>exp(−v² / 2) / √(2π), the standard normal density and the slope of <see cref="NormalCdf"/>.</summary>
    public static double NormalPdf(double v) => ErrorFunction.NormalPdf(v);
}
