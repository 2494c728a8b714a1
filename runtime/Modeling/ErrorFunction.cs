namespace QepGen;

/// <summary>The error function and the normal distribution, to a few units in the last place. The generator compiles this file too.</summary>
internal static class ErrorFunction
{
    /// <summary>Below this erf comes from its series, and above it erfc from its integral. Each is then near or below ½, so 1 less it does not cancel.</summary>
    const double SeriesLimit = 0.5;

    /// <summary>The next term is below 2⁻⁵⁸ of the sum.</summary>
    const int SeriesTerms = 12;

    /// <summary>The step h of the trapezoidal rule, whose relative error is about exp(−π² / h²) = 7 × 10⁻¹⁸.</summary>
    const double Step = 0.5;

    /// <summary>The next node has the weight exp(−49).</summary>
    const int Nodes = 13;

    /// <summary>Beyond this, exp(−v² / 2) is below the least double.</summary>
    const double Underflow = 40;

    const double TwoOverRootPi = 1.1283791670955126;
    const double OneOverRootTwoPi = 0.3989422804014327;
    const double RootHalf = 0.7071067811865476;

    static readonly double[] Weights = [.. Enumerable.Range(1, Nodes).Select(k => Math.Exp(-k * k * Step * Step))];

    public static double Erf(double v)
    {
        if (Math.Abs(v) < SeriesLimit)
            return Series(v);
        double magnitude = 1 - Tail(Math.Abs(v), Gaussian(v, 1));
        return v < 0 ? -magnitude : magnitude;
    }

    public static double Erfc(double v) => Complement(v, Gaussian(v, 1));

    // The exponential is taken from v itself: in the tail it would magnify the rounding of v / √2.
    public static double NormalCdf(double v) => Complement(-v * RootHalf, Gaussian(v, 0.5)) / 2;

    public static double NormalPdf(double v) => OneOverRootTwoPi * Gaussian(v, 0.5);

    /// <summary>erfc(v), given exp(−v²).</summary>
    static double Complement(double v, double gaussian)
    {
        if (Math.Abs(v) < SeriesLimit)
            return 1 - Series(v);
        double tail = Tail(Math.Abs(v), gaussian);
        return v < 0 ? 2 - tail : tail;
    }

    /// <summary>erf(v) = (2 / √π) Σ (−v²)ⁿ v / (n! (2n + 1)), by Horner's rule.</summary>
    static double Series(double v)
    {
        double sum = 0;
        for (int n = SeriesTerms; n > 0; n--)
            sum = -v * v / n * (1.0 / (2 * n + 1) + sum);
        return TwoOverRootPi * (v + v * sum);
    }

    /// <summary>erfc(v) = (v / π) exp(−v²) ∫ exp(−t²) / (t² + v²) dt over all t, for v > 0, by the trapezoidal rule.</summary>
    static double Tail(double v, double gaussian)
    {
        if (gaussian == 0)
            return 0;

        double square = v * v;
        double sum = 0;
        for (int k = Nodes; k > 0; k--)
            sum += Weights[k - 1] / (k * k * Step * Step + square);
        double rule = Step / Math.PI * (1 / v + 2 * v * sum) * gaussian;

        // The poles at t = ±iv add to the rule's error while they lie within π / h of the real line.
        return v < Math.PI / Step ? rule - 2 / (Math.Exp(2 * Math.PI * v / Step) - 1) : rule;
    }

    /// <summary>exp(−cv²) for a power of two c. The exponential would magnify the rounding of v², so v is split into a head whose square is exact, and the rest.</summary>
    static double Gaussian(double v, double c)
    {
        if (Math.Abs(v) > Underflow)
            return 0;

        double head = (float)v;
        double rest = c * (v - head) * (v + head);
        double scale = Math.Exp(-c * head * head);

        // The rest is below 10⁻⁴ unless the result underflows, so three terms give exp(−rest) − 1.
        return scale - scale * rest * (1 - rest / 2 * (1 - rest / 3));
    }
}
