namespace QepGen.Generator.Tests.Language;

/// <summary>A root found by comparisons has slope 0 in place of that of the root. Loops that only look alike stay allowed.</summary>
public class SearchTests
{
    static readonly Cases Allowed = new()
    {
        {
            "largest element",
            """
                double F(Point x)
                {
                    double best = 0;
                    foreach (double v in x)
                        if (v > best)
                            best = v;
                    return best * best;
                }
                """
        },
        {
            "range of the elements",
            """
                double F(Point x)
                {
                    double low = 9;
                    double high = 0;
                    foreach (double v in x)
                    {
                        if (v > high)
                            high = v;
                        if (v < low)
                            low = v;
                    }
                    return high * low;
                }
                """
        },
        {
            "thermostat",
            """
                double F(Point x)
                {
                    double heat = 0.05;
                    for (int t = 0; t < 30; t++)
                        heat += heat < x[0] ? 0.25 : -0.125;
                    return heat * x[1] * x[1];
                }
                """
        },
        {
            "discounted penalty on a stock",
            """
                double F(Point x)
                {
                    double stock = 0;
                    double discount = 1;
                    for (int t = 0; t < N; t++)
                    {
                        stock += x[t] * x[t] - (stock > x[0] + 0.1 ? discount : 0);
                        discount *= 0.9;
                    }
                    return stock;
                }
                """
        },
        {
            "Newton's method",
            """
                double F(Point x)
                {
                    double root = 1;
                    for (int k = 0; k < 30; k++)
                        root = (root + x[0] / root) / 2;
                    return root * x[1];
                }
                """
        },
        {
            "bisection with its derivative",
            """
                [Derivative(nameof(Slope))]
                static double Root(double a)
                {
                    double low = 0;
                    double high = 9;
                    for (int k = 0; k < 60; k++)
                    {
                        double m = (low + high) / 2;
                        if (m * m > a)
                            high = m;
                        else
                            low = m;
                    }
                    return low;
                }

                static double Slope(double a) => 0.5 / Root(a);

                double F(Point x) => Root(x[0]) * x[1];
                """
        },
    };

    public static TheoryData<string> Names => Allowed.Names;

    [Theory]
    [InlineData(
        """
            double low = 0;
            double high = 9;
            for (int k = 0; k < 60; k++)
            {
                double m = (low + high) / 2;
                if (m * m > a)
                    high = m;
                else
                    low = m;
            }

            return low;
            """
    )]
    [InlineData(
        """
            double low = 0;
            double high = 9;
            for (int k = 0; k < 10; k++)
            {
                double m = (low + high) / 2;
                if (m * m > a)
                    high = m;
                else
                    low = m;
            }

            return low;
            """
    )]
    [InlineData(
        """
            double low = 0;
            double high = a + 1;
            for (int k = 0; k < 9 * N; k++)
            {
                double m = low + 0.5 * (high - low);
                (low, high) = Math.Exp(m) < a ? (m, high) : (low, m);
            }

            return high;
            """
    )]
    [InlineData(
        """
            double low = 0.1;
            double high = 9;
            for (int k = 0; k < 60; k++)
            {
                double m = Math.Sqrt(low * high);
                double f = -a;
                foreach (double w in c)
                    f += w * m;
                if (f > 0)
                    high = m;
                else if (f < 0)
                    low = m;
                else
                    return m;
            }

            return low;
            """
    )]
    [InlineData(
        """
            double low = 0;
            double high = 9;
            for (int k = 0; k < 90; k++)
            {
                double p = (2 * low + high) / 3;
                double q = (low + 2 * high) / 3;
                if (p * p - a * p < q * q - a * q)
                    high = q;
                else
                    low = p;
            }

            return low;
            """
    )]
    [InlineData(
        """
            double[] ends = [0, 9];
            for (int k = 0; k < 60; k++)
            {
                double m = (ends[0] + ends[1]) / 2;
                if (m * m > a)
                    ends[1] = m;
                else
                    ends[0] = m;
            }

            return ends[0];
            """
    )]
    [InlineData(
        """
            double root = 0;
            double step = 8;
            for (int k = 0; k < 60; k++)
            {
                step /= 2;
                if (Math.Pow(root + step, 2) < a)
                    root += step;
            }

            return root;
            """
    )]
    [InlineData(
        """
            double root = 1;
            for (int k = 1; k < 50; k++)
                root += root * root < a ? Math.Pow(0.5, k) : -Math.Pow(0.5, k);
            return root;
            """
    )]
    public void A_search_by_comparisons_is_refused(string body)
    {
        var error = Cases.AssertRefused(
            $"double Root(double a) {{ {body} }} double F(Point x) => Root(x[0]);",
            "QEP201"
        );
        Assert.StartsWith("for (int k", Build.Underlined(error), StringComparison.Ordinal);
        Assert.Contains("bisection", error.GetMessage(null), StringComparison.Ordinal);
    }

    [Theory, MemberData(nameof(Names))]
    public void The_derivatives_are_those_of_the_method(string name) => Allowed.Check(name);
}
