using QepGen.Generated;

namespace QepGen.Generator.Tests.Derivatives;

/// <summary>Exponentials and logarithms that are computed for many instances at once.</summary>
public class StripTests
{
    [Fact]
    public void A_family_of_several_strips_has_the_right_derivatives()
    {
        var build = Build.Of(
            """
            [Qep(nameof(N))] partial class M
            {
                int N => 135;
                readonly double[] rates = [.. Enumerable.Range(0, 135).Select(i => i / 100.0)];
                [Players(nameof(N))] double F(Point x, int i) => Math.Exp(rates[i] * x[i]) + x[i] * Math.Log(x[(i + 1) % N]);
            }
            """
        );
        Assert.Contains("Calculus.Exp(", build.Generated, StringComparison.Ordinal);
        double[] x = [.. Enumerable.Range(0, 135).Select(i => 2 + Math.Sin(i))];
        (double[] field, double[][] matrix) = new Probe(build.Load(), "M").At(x, []);
        for (int i = 0; i < x.Length; i++)
        {
            double rate = i / 100.0;
            int next = (i + 1) % x.Length;
            Differences.Near(rate * Math.Exp(rate * x[i]) + Math.Log(x[next]), field[i], 1e-14, "F");
            Differences.Near(rate * rate * Math.Exp(rate * x[i]), matrix[i][i], 1e-14, "The diagonal");
            Differences.Near(1 / x[next], matrix[i][next], 1e-14, "The coupling");
        }
    }

    [Fact]
    public void Vectors_agree_with_Math_at_the_extremes()
    {
        double[] special =
        [
            0,
            -0.0,
            1,
            -1,
            1 + 1e-15,
            1e-310,
            1e-300,
            1e300,
            709.7,
            710,
            -708,
            -744,
            -746,
            double.NaN,
            double.PositiveInfinity,
            double.NegativeInfinity,
        ];
        double[] inputs =
        [
            .. special.SelectMany(value => new[] { value, 0.5, 2, 300 }),
            .. special,
            .. Enumerable.Range(1, 999).Select(k => 700 * Math.Sin(k)),
        ];
        double[] exps = [.. inputs];
        double[] logs = [.. inputs];
        Calculus.Exp(exps);
        Calculus.Log(logs);
        for (int k = 0; k < inputs.Length; k++)
        {
            AssertAgree(Math.Exp(inputs[k]), exps[k]);
            AssertAgree(Math.Log(inputs[k]), logs[k]);
        }
    }

    static void AssertAgree(double expected, double actual)
    {
        bool agree = expected.Equals(actual) || Math.Abs(expected - actual) <= 5e-16 * Math.Abs(expected);
        Assert.True(agree, $"{actual} is not {expected}");
    }
}
