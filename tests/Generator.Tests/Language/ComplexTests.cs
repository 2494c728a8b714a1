using System.Numerics;
using System.Reflection;

namespace QepGen.Generator.Tests.Language;

/// <summary>Complex numbers. Values are compared with .NET's own, and derivatives with differences of those.</summary>
public class ComplexTests
{
    static readonly Dictionary<string, Func<Complex, Complex>> Functions = new()
    {
        ["Complex.Sqrt(z)"] = Complex.Sqrt,
        ["Complex.Exp(z)"] = Complex.Exp,
        ["Complex.Log(z)"] = Complex.Log,
        ["Complex.Log10(z)"] = Complex.Log10,
        ["Complex.Sin(z)"] = Complex.Sin,
        ["Complex.Cos(z)"] = Complex.Cos,
        ["Complex.Tan(z)"] = Complex.Tan,
        ["Complex.Sinh(z)"] = Complex.Sinh,
        ["Complex.Cosh(z)"] = Complex.Cosh,
        ["Complex.Tanh(z)"] = Complex.Tanh,
        ["Complex.Asin(z)"] = Complex.Asin,
        ["Complex.Acos(z)"] = Complex.Acos,
        ["Complex.Atan(z)"] = Complex.Atan,
        ["Complex.Reciprocal(z)"] = Complex.Reciprocal,
        ["Complex.Conjugate(z)"] = Complex.Conjugate,
        ["Complex.Negate(z)"] = Complex.Negate,
        ["Complex.Pow(z, 3)"] = z => Complex.Pow(z, 3),
        ["Complex.Pow(z, -1.5)"] = z => Complex.Pow(z, -1.5),
        ["Complex.Pow(2, z)"] = z => Complex.Pow(2, z),
        ["Complex.Pow(z, z)"] = z => Complex.Pow(z, z),
        ["Complex.Log(z, 3)"] = z => Complex.Log(z, 3),
        ["Complex.FromPolarCoordinates(z.Imaginary, z.Phase)"] = z =>
            Complex.FromPolarCoordinates(z.Imaginary, z.Phase),
        ["Complex.Abs(z) * z.Magnitude - z"] = z => Complex.Abs(z) * z.Magnitude - z,
        ["(2 - z) / (z * z + Complex.ImaginaryOne * 7)"] = z => (2 - z) / (z * z + Complex.ImaginaryOne * 7),
        ["Complex.Divide(3, z) + -z / 2"] = z => Complex.Divide(3, z) + -z / 2,
    };

    static readonly Complex[] Quadrants = [new(0.7, 0.4), new(-1.3, 0.6), new(-0.2, -1.7), new(2.1, -0.3)];

    /// <summary>The cuts lie on the axes.</summary>
    static readonly Complex[] Axes = [new(2, 0), new(-2, 0), new(0.5, 0), new(-0.5, 0), new(0, 2), new(0, -2)];

    static readonly Lazy<Assembly> Models = new(() => Build.Of([.. Functions.Keys.Select(ModelOf)]).Load());

    static readonly Dictionary<string, string> Sources = new()
    {
        {
            "arrays, loops and assignments",
            """
                readonly Complex[,] admittance =
                {
                    { new(1, -2), new(-0.5, 1) },
                    { new(-0.5, 1), new(2, -1) },
                };

                double F(Point x)
                {
                    var voltage = new Complex[2];
                    for (int i = 0; i < 2; i++)
                        voltage[i] = Complex.FromPolarCoordinates(x[i], x[2 + i]);
                    Complex power = 0;
                    for (int k = 0; k < N; k++)
                    {
                        power += voltage[k % 2] * Complex.Conjugate(admittance[k % 2, k / 3] * voltage[k / 3]);
                        power *= 0.5;
                    }
                    power++;
                    return power.Real * power.Imaginary;
                }
                """
        },
        {
            "branches, conversions and members",
            """
                double F(Point x)
                {
                    Complex z = x[0] > 1 ? x[1] : new Complex(imaginary: x[2], real: x[3]);
                    var load = new Load(z, Complex.One);
                    return z == Complex.Zero ? 0 : Complex.Pow(load.Current - load.Voltage * x[4], 2).Magnitude;
                }

                // outside
                record struct Load(Complex Voltage, Complex Current);
                """
        },
    };

    static readonly Cases All = Cases.Of(Sources.Select(source => (source.Key, Qualified(source.Value))));

    public static TheoryData<string> Names => All.Names;

    public static TheoryData<string> Formulas => [.. Functions.Keys];

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);

    [Theory, MemberData(nameof(Formulas))]
    public void A_function_has_its_value_on_the_axes_and_its_derivatives_off_them(string formula)
    {
        var probe = new Probe(Models.Value, $"Model{Functions.Keys.ToList().IndexOf(formula)}");
        foreach (Complex z in Quadrants.Concat(Axes))
        {
            double[] x = [z.Real, z.Imaginary];
            (double[] gradient, double[][] hessian) = probe.At(x, []);
            Differences.Near(Mixed(x), probe.System.Objective, 1e-13, $"The value at {z}");
            if (Axes.Contains(z))
                continue;

            for (int i = 0; i < x.Length; i++)
            {
                Differences.Near(Differences.Partial(Mixed, x, i), gradient[i], 1e-7, $"Slope {i} at {z}");
                for (int j = 0; j < x.Length; j++)
                {
                    double curvature = Differences.Partial(y => Differences.Partial(Mixed, y, i), x, j);
                    Differences.Near(curvature, hessian[i][j], 1e-5, $"Curvature {i}, {j} at {z}");
                }
            }
        }

        double Mixed(double[] x)
        {
            Complex value = Functions[formula](new(x[0], x[1]));
            return value.Real + 3 * value.Imaginary;
        }
    }

    [Fact]
    public void The_squared_magnitude_is_smooth_at_zero()
    {
        (_, double[] gradient, double[][] hessian) = Probe.Objective(
            Qualified("=> Math.Pow(new Complex(x[0], x[1]).Magnitude, 2);"),
            0,
            0
        );
        Assert.Equal([0, 0], gradient);
        Assert.Equal([2, 0, 0, 2], hessian.SelectMany(row => row));
    }

    static string Qualified(string code) => code.Replace("Complex", typeof(Complex).FullName, StringComparison.Ordinal);

    static string ModelOf(string formula, int number) =>
        $$"""
            using System.Numerics;

            [Qep(2)]
            partial class Model{{number}}
            {
                [Objective]
                double F(Point x)
                {
                    var z = new Complex(x[0], x[1]);
                    Complex value = {{formula}};
                    return value.Real + 3 * value.Imaginary;
                }
            }
            """;
}
