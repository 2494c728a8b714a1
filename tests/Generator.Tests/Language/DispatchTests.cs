using System.Reflection;

namespace QepGen.Generator.Tests.Language;

/// <summary>Virtual, abstract and interface members, and generic code.</summary>
public class DispatchTests
{
    static readonly Cases All = new()
    {
        {
            "interface",
            """
                readonly ITerm[] terms =
                [
                    new Track(1),
                    new Bend(),
                    new Hidden(2),
                    new Boxed(0.5),
                    new Scaled<int>(),
                    new Plain(),
                ];

                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < N; i++)
                        s += terms[i].Of(x[i], s) * terms[i].Weight;
                    return s;
                }

                // outside
                interface ITerm
                {
                    double Weight => 0.5;
                    double Of(double a, double b) => a * Math.Cos(b);
                }

                sealed record Track(double At) : ITerm
                {
                    public double Of(double a, double b) => Math.Pow(a - At, 2);
                }

                class Bend : ITerm
                {
                    public double Weight { get; } = 0.3;

                    public double Of(double a, double b) => Math.Sin(a * b);
                }

                class Hidden(double rate) : ITerm
                {
                    double ITerm.Of(double a, double b) => Math.Exp(-rate * a) * b;
                }

                readonly record struct Boxed(double Rate) : ITerm
                {
                    public double Of(double a, double b) => Rate * a * b;
                }

                class Scaled<T> : ITerm
                {
                    public double Of(double a, double b) => a / (2 + b * b);
                }

                class Plain : ITerm;
                """
        },
        {
            "overrides, base calls and hiding",
            """
                readonly Firm[] firms = [new Firm(), new Taxed(), new Heir(), new Hiding(), new Twice()];

                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < 5; i++)
                        s += firms[i].Profit(x[i], x[5]);
                    return s;
                }

                // outside
                class Firm
                {
                    protected virtual double Rate => 2;

                    public virtual double Cost(double q) => Rate * q * q;

                    public double Profit(double q, double price) => price * q - Cost(q);
                }

                class Taxed : Firm
                {
                    protected override double Rate { get; } = 3;

                    public override double Cost(double q) => base.Cost(q) * Math.Log(2 + q);
                }

                class Heir : Taxed;

                class Hiding : Taxed
                {
                    public new virtual double Cost(double q) => 100 * q;
                }

                class Twice : Hiding
                {
                    public override double Cost(double q) => 200 * q;
                }
                """
        },
        {
            "a method group, and a call that widens its receiver",
            """
                readonly Wrapper wrapper = new Sine(new Sine(new Square()));

                static double Twice(Func<double, double> map, double v) => map(map(v));

                double F(Point x) => wrapper.At(x[0]) * Twice(wrapper.At, x[1]);

                // outside
                abstract class Curve
                {
                    public abstract double At(double v);
                }

                abstract class Wrapper : Curve;

                class Sine(Curve inner) : Wrapper
                {
                    public override double At(double v) => Math.Sin(inner.At(v));
                }

                class Square : Curve
                {
                    public override double At(double v) => v * v;
                }
                """
        },
        {
            "the model's own virtual method",
            """
                protected virtual double Price(double q) => 3 / (1 + q * c[0]);

                double F(Point x) => x[0] * Price(x[1] * x[2]);
                """
        },
        {
            "an array that the implementation fills",
            """
                readonly Plant plant = new Swing();

                double F(Point x)
                {
                    var rates = new double[2];
                    plant.Rates(x.Slice(1, 2), rates, out double energy);
                    return rates[0] * rates[1] * energy;
                }

                // outside
                abstract class Plant
                {
                    public abstract void Rates(Point state, double[] into, out double energy);
                }

                class Swing : Plant
                {
                    public override void Rates(Point state, double[] rates, out double energy)
                    {
                        rates[0] = state[1];
                        rates[1] = -Math.Sin(state[0]);
                        energy = state[1] * state[1];
                    }
                }
                """
        },
        {
            "an object that holds variables",
            """
                double F(Point x)
                {
                    Shape shape = new Square(x[0] * x[1]);
                    return shape.Area * shape.Scaled(x[2]) + Size(new Disc(x[3]));
                }

                static double Size<T>(T round)
                    where T : IRound => round.Radius * round.Radius;

                // outside
                abstract class Shape
                {
                    protected Shape() { }

                    public abstract double Area { get; }

                    public virtual double Scaled(double by) => by * by * Area;
                }

                class Square : Shape
                {
                    readonly double side;

                    public Square(double side)
                    {
                        this.side = side;
                    }

                    public override double Area => side * side;
                }

                interface IRound
                {
                    double Radius { get; }
                }

                record struct Disc(double Radius) : IRound;
                """
        },
        {
            "under a branch on the point",
            """
                readonly ICurve[] curves = [new Rising(), new Falling()];

                double F(Point x) => x[0] > 1 ? curves[0].At(x[1], 2) : curves[1].At(x[2], "two");

                // outside
                interface ICurve
                {
                    double At<T>(double v, T label);
                }

                class Rising : ICurve
                {
                    public double At<T>(double v, T label) => v * v * label!.ToString()!.Length;
                }

                class Falling : ICurve
                {
                    public double At<U>(double v, U label) => label!.ToString()!.Length / v;
                }
                """
        },
        {
            "static members of a type parameter",
            """
                static double Step<T>(double s)
                    where T : IDynamics => s + T.Rate(s) * T.Pace;

                double F(Point x) => Step<Decay>(x[0]) * Step<Growth>(x[1]);

                // outside
                interface IDynamics
                {
                    static virtual double Pace => 0.5;
                    static abstract double Rate(double s);
                }

                struct Decay : IDynamics
                {
                    public static double Rate(double s) => -s * s;
                }

                class Growth : IDynamics
                {
                    public static double Pace { get; } = 2;

                    static double IDynamics.Rate(double s) => Math.Exp(s);
                }
                """
        },
        {
            "generic mathematics on three types",
            """
                static T Cubic<T>(T v)
                    where T : System.Numerics.IMultiplyOperators<T, T, T>,
                        System.Numerics.IAdditionOperators<T, T, T>
                {
                    T sum = v;
                    sum += v * v * v;
                    return sum;
                }

                static T Shifted<T>(T v)
                    where T : System.Numerics.INumberBase<T> => -v / (v * v + T.One + T.One);

                double F(Point x) =>
                    Cubic(x[0]) * Cubic(new Length(x[1])).Metres
                    + Shifted(x[2]) * Shifted(new System.Numerics.Complex(x[3], x[4])).Imaginary;

                // outside
                record struct Length(double Metres)
                    : System.Numerics.IMultiplyOperators<Length, Length, Length>,
                        System.Numerics.IAdditionOperators<Length, Length, Length>
                {
                    public static Length operator *(Length a, Length b) => new(a.Metres * b.Metres);

                    public static Length operator +(Length a, Length b) => new(a.Metres + b.Metres);
                }
                """
        },
        {
            "a derivative with data",
            """
                [Derivative(nameof(Slope))]
                double Lane(int lane, string name, double z) => Math.Round(c[lane] * Math.Sin(name.Length * z), 15);

                double Slope(int lane, string name, double z) => c[lane] * name.Length * Math.Cos(name.Length * z);

                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < N; i++)
                        s += Lane(i, "ab", x[i]) * (x[0] > 1 ? Lane(0, "c", s) : 1);
                    return s;
                }
                """
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);

    [Fact]
    public void A_generic_model_runs_the_code_of_its_type_argument()
    {
        Assembly assembly = Build
            .Of(
                """
                interface IDynamics
                {
                    static abstract double Rate(double s);
                    double Load(double s);
                }

                struct Decay : IDynamics
                {
                    public static double Rate(double s) => -s * s;

                    public double Load(double s) => 3 * s;
                }

                class Growth : IDynamics
                {
                    public static double Rate(double s) => s * s * s;

                    public double Load(double s) => 5 * s;
                }

                [Qep(1)]
                partial class Model<T>
                    where T : IDynamics, new()
                {
                    readonly T dynamics = new();

                    [Objective]
                    double F(Point x) => T.Rate(x[0]) + dynamics.Load(x[0]);
                }
                """
            )
            .Load();
        Assert.Equal([-2 * 2 + 3], new Probe(assembly, "Model`1[Decay]").At([2], []).Residual);
        Assert.Equal([3 * 2 * 2 + 5], new Probe(assembly, "Model`1[Growth]").At([2], []).Residual);
    }

    [Fact]
    public void An_implementation_that_was_not_seen_is_named_when_the_solver_is_created()
    {
        Assembly assembly = Build
            .Of(
                """
                class Cost
                {
                    public virtual double Of(double q) => q * q;
                }

                file class Stranger : Cost
                {
                    public override double Of(double q) => q;
                }

                static class Costs
                {
                    public static Cost Chosen = new Stranger();
                }

                [Qep(1)]
                partial class Model
                {
                    public Func<Solver> Create => () => CreateSolver();

                    [Objective]
                    double F(Point x) => Costs.Chosen.Of(x[0]);
                }
                """
            )
            .Load();
        Type model = assembly.GetType("Model");
        var create = (Func<Solver>)model.GetProperty("Create").GetValue(Activator.CreateInstance(model));
        string message = Assert.ThrowsAny<Exception>(create).Message;
        Assert.Contains("Stranger", message);
        Assert.Contains("Cost.Of", message);
    }
}
