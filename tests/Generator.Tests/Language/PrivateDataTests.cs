namespace QepGen.Generator.Tests.Language;

/// <summary>Data of other classes that the model cannot name.</summary>
public class PrivateDataTests
{
    static readonly Cases All = new()
    {
        {
            "fields, properties and primary parameters",
            """
                readonly Spring[] springs = [new(1, 2), new(0.5, 3)];

                double F(Point x) => springs[0].Energy(x[0], springs[1]) * springs[1].Energy(x[1], springs[0]);

                // outside
                class Spring(double rest, double stiffness)
                {
                    readonly double k = stiffness;
                    readonly List<double> weights = [0.5, 0.25];
                    static readonly double[] Shared = [1, 3];
                    double Damping { get; } = 0.1;
                    double Twice => 2 * k;

                    public double Energy(double s, Spring other)
                    {
                        double sum = k * Math.Pow(s - rest, 2) + Damping * other.k * s;
                        foreach (double weight in weights)
                            sum += weight * Math.Sin(s * Shared[1]);
                        return sum * Twice * weights.Sum(weight => weight * rest);
                    }
                }
                """
        },
        {
            "a struct",
            """
                readonly Money price = new(2.5);

                double F(Point x) => (price * x[0] + new Money(x[1] * x[2])).Squared;

                // outside
                readonly struct Money
                {
                    readonly double amount;

                    public Money(double amount)
                    {
                        this.amount = amount;
                    }

                    public double Squared => amount * amount;

                    public static Money operator *(Money a, double by) => new(a.amount * by);

                    public static Money operator +(Money a, Money b) => new(a.amount + b.amount);
                }
                """
        },
        {
            "a struct in a field of the model",
            """
                readonly Mark mark = new(2);

                double F(Point x) => mark.Distance(x[0]) * x[1];

                // outside
                readonly struct Mark(double at)
                {
                    readonly double weight = 3;

                    public double Distance(double s) => weight * Math.Pow(s - at, 2);
                }
                """
        },
        {
            "a static class",
            """
                double F(Point x) => Quadrature.Integral(x[0]) * x[1];

                // outside
                static class Quadrature
                {
                    static readonly double[] Nodes = [0.2, 0.8];

                    public static double Integral(double to)
                    {
                        double sum = 0;
                        foreach (double node in Nodes)
                            sum += Math.Exp(node * to);
                        return sum * to;
                    }
                }
                """
        },
        {
            "an owner that may be null",
            """
                readonly Spring? missing = null;

                double F(Point x)
                {
                    double s = x[0];
                    for (int i = 0; i < N; i++)
                        if (missing is not null)
                            s += missing.Energy(x[i]);
                    return s * s;
                }

                // outside
                class Spring(double rest)
                {
                    public double Energy(double s) => s * Math.Sqrt(rest);
                }
                """
        },
        {
            "a base class",
            """
                readonly Plant plant = new();

                double F(Point x) => plant.Cost(x[0]) * x[1];

                // outside
                class Asset(double rate)
                {
                    double fee = 2;
                    protected double Scale { get; set; } = 3;

                    protected double Charge(double q) => rate * q * q + fee * q;
                }

                class Plant() : Asset(0.5)
                {
                    double fee = 7;

                    public double Cost(double q) => Scale * Charge(q) * Math.Log(fee + q);
                }
                """
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);

    [Fact]
    public void A_generic_model_reads_it_too()
    {
        const string Source = """
            class Spring(double rest)
            {
                public double Energy(double s) => (s - rest) * (s - rest);
            }

            [Qep(1)]
            partial class Model<T>
            {
                readonly Spring spring = new(3);

                [Objective]
                double F(Point x) => spring.Energy(x[0]);
            }
            """;
        Assert.Equal([2 * (5 - 3)], new Probe(Build.Of(Source).Load(), "Model`1[Spring]").At([5], []).Residual);
    }
}
