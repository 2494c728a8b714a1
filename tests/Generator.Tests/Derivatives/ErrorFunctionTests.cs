using System.Numerics;

namespace QepGen.Generator.Tests.Derivatives;

/// <summary>The error function and its relatives, against their power series in exact arithmetic.</summary>
public class ErrorFunctionTests
{
    /// <summary>Fixed-point numbers with so many bits survive the series' cancellation out to where the tails underflow.</summary>
    const int Bits = 2400;

    const double Tolerance = 1e-15;

    static readonly BigInteger One = BigInteger.One << Bits;
    static readonly BigInteger Pi = 16 * ArctanOfReciprocal(5) - 4 * ArctanOfReciprocal(239);
    static readonly BigInteger RootPi = Sqrt(Pi);
    static readonly BigInteger RootTwo = Sqrt(2 * One);

    [Fact]
    public void Erf_and_Erfc_keep_their_digits_into_the_tail()
    {
        foreach (double v in Arguments(largest: 26))
        {
            BigInteger erf = Erf(Fixed(v));
            AssertNear(erf, Smooth.Erf(v), v);
            AssertNear(One - erf, Smooth.Erfc(v), v);
        }
    }

    [Fact]
    public void The_normal_distribution_keeps_its_digits_into_the_tail()
    {
        foreach (double v in Arguments(largest: 37))
        {
            BigInteger scaled = Fixed(v) * One / RootTwo;
            AssertNear((One + Erf(scaled)) / 2, Smooth.NormalCdf(v), v);
            AssertNear(
                GaussianTerms(scaled).Aggregate(BigInteger.Add) * One / (RootPi * RootTwo >> Bits),
                Smooth.NormalPdf(v),
                v
            );
        }
    }

    [Theory]
    [InlineData(double.NegativeInfinity, -1, 2, 0, 0)]
    [InlineData(double.MaxValue, 1, 0, 1, 0)]
    [InlineData(double.PositiveInfinity, 1, 0, 1, 0)]
    [InlineData(double.NaN, double.NaN, double.NaN, double.NaN, double.NaN)]
    public void The_ends_have_their_limits(double v, double erf, double erfc, double cdf, double pdf)
    {
        double[] actual = [Smooth.Erf(v), Smooth.Erfc(v), Smooth.NormalCdf(v), Smooth.NormalPdf(v)];
        Assert.Equal([erf, erfc, cdf, pdf], actual);
    }

    /// <summary>Both sides of each change of method, and seeded draws that crowd towards 0.</summary>
    static IEnumerable<double> Arguments(double largest)
    {
        var random = new Random(3);
        double[] joints = [1e-200, 0.4999, 0.5, 0.707, 0.708, 6.283, 6.284, 8.885, 8.886, largest];
        IEnumerable<double> draws = Enumerable.Range(0, 40).Select(_ => largest * Math.Pow(random.NextDouble(), 3));
        return joints.Concat(draws).SelectMany(v => new[] { v, -v });
    }

    static void AssertNear(BigInteger expected, double actual, double v)
    {
        double error = (double)(((Fixed(actual) - expected) << 100) / expected) / Math.Pow(2, 100);
        Assert.True(Math.Abs(error) < Tolerance, $"At {v}, {actual} has the relative error {error}.");
    }

    static BigInteger Fixed(double v)
    {
        int shift = 52 - Math.ILogB(v);
        return new BigInteger(Math.ScaleB(v, shift)) << (Bits - shift);
    }

    /// <summary>The terms (−v²)ⁿ / n! of exp(−v²).</summary>
    static IEnumerable<BigInteger> GaussianTerms(BigInteger v)
    {
        BigInteger square = v * v >> Bits;
        BigInteger term = One;
        for (int n = 1; !term.IsZero; n++)
        {
            yield return n % 2 == 1 ? term : -term;
            term = (term * square >> Bits) / n;
        }
    }

    static BigInteger Erf(BigInteger v) =>
        2 * v * GaussianTerms(v).Select((term, n) => term / (2 * n + 1)).Aggregate(BigInteger.Add) / RootPi;

    static BigInteger ArctanOfReciprocal(int k)
    {
        BigInteger sum = 0;
        BigInteger power = One / k;
        for (int n = 1; !power.IsZero; n += 2)
        {
            sum += power / n;
            power /= -k * k;
        }
        return sum;
    }

    /// <summary>Newton's method, which doubles the digits at each step, for a number near 1.</summary>
    static BigInteger Sqrt(BigInteger square)
    {
        BigInteger root = One;
        for (int step = 0; step < 16; step++)
            root = (root + square * One / root) / 2;
        return root;
    }
}
