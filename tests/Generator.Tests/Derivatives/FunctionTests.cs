using System.Reflection;
using QepGen.Generator.Ir;
using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Generator.Tests.Derivatives;

/// <summary>The generated derivatives of every function of Math, double and Smooth, against differences of the function itself.</summary>
public class FunctionTests
{
    static readonly string[] Steps =
    [
        "Floor",
        "Ceiling",
        "Round",
        "Truncate",
        "IEEERemainder",
        "Ieee754Remainder",
        "BitIncrement",
        "BitDecrement",
    ];

    static readonly MethodInfo[] Methods =
    [
        .. new[] { typeof(Math), typeof(double), typeof(Smooth) }
            .SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
            .Where(method =>
                method.ReturnType == typeof(double)
                && method.GetParameters() is [var first, ..]
                && first.ParameterType == typeof(double)
                && !Steps.Contains(method.Name)
            ),
    ];

    static readonly Lazy<Assembly> Models = new(() => Build.Of(string.Concat(Methods.Select(ModelOf))).Load());

    public static TheoryData<string> Names => [.. Methods.Select(NameOf)];

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_match_differences(string name)
    {
        MethodInfo method = Methods.Single(known => NameOf(known) == name);
        double[][] points =
        [
            [0.3, 0.7, 1.9],
            [-0.4, 1.3, 2.6],
            [1.7, 0.2, 0.9],
            [2.3, -1.1, 0.4],
            [-1.8, -0.6, 0.8],
        ];
        int tried = 0;

        // An estimate of a reciprocal may have only a few digits.
        double tolerance = method.Name.StartsWith("Reciprocal", StringComparison.Ordinal) ? 1e-2 : 1e-6;
        foreach (
            double[] x in points.Select(point => point[..Arity(method)]).Where(x => double.IsFinite(Exact(method, x)))
        )
        {
            (double value, double[] slopes, double[,] curvatures) = Generated(name, x);
            Near(Exact(method, x), value, tolerance);
            for (int i = 0; i < x.Length; i++)
            {
                Near(Difference(at => Exact(method, at), x, i), slopes[i], tolerance);
                for (int j = 0; j < x.Length; j++)
                    Near(
                        Difference(outer => Difference(at => Exact(method, at), outer, i), x, j),
                        curvatures[i, j],
                        tolerance
                    );
            }
            if (RowOf(method).Estimate is { } estimate)
                Near(Exact(method, x), estimate([.. x, 3]), 1e-12);
            tried++;
        }
        Assert.True(tried >= 2);
    }

    [Theory]
    [InlineData("Math.Sqrt/1", new[] { 0.0 }, 0, double.PositiveInfinity, double.NegativeInfinity)]
    [InlineData("Math.Log/1", new[] { 1e-150 }, -345.38776394910685, 1e150, -1e300)]
    [InlineData("Math.Cbrt/1", new[] { -8.0 }, -2, 1 / 12.0, 1 / 144.0)]
    [InlineData("Double.RootN/2", new[] { -8.0 }, -2, 1 / 12.0, 1 / 144.0)]
    [InlineData("Math.Asin/1", new[] { 1.0 }, Math.PI / 2, double.PositiveInfinity, double.PositiveInfinity)]
    [InlineData("Math.Acos/1", new[] { -1.0 }, Math.PI, double.NegativeInfinity, double.PositiveInfinity)]
    [InlineData("Math.Acosh/1", new[] { 1.0 }, 0, double.PositiveInfinity, double.NegativeInfinity)]
    [InlineData("Math.Tanh/1", new[] { 1000.0 }, 1, 0, 0)]
    [InlineData("Math.Exp/1", new[] { -1000.0 }, 0, 0, 0)]
    [InlineData("Math.Atan/1", new[] { 1e200 }, Math.PI / 2, 0, 0)]
    [InlineData("Math.Asinh/1", new[] { -1e200 }, -461.2101657793691, 1e-200, 0)]
    [InlineData("Math.Acosh/1", new[] { 1e200 }, 461.2101657793691, 1e-200, 0)]
    [InlineData("Math.Atan2/2", new[] { 0.0, -2 }, Math.PI, -0.5, 0)]
    [InlineData("Double.Hypot/2", new[] { 3e200, 4e200 }, 5e200, 0.6, 1.28e-201)]
    [InlineData("Math.Pow/2", new[] { 0.0, 2 }, 0, 0, 2)]
    [InlineData("Math.Pow/2", new[] { -2.0, 3 }, -8, 12, -12)]
    [InlineData("Math.Abs/1", new[] { 0.0 }, 0, 1, 0)]
    [InlineData("Smooth.Abs/2", new[] { 0.0, 1e-200 }, 1e-200, 0, 1e200)]
    [InlineData("Smooth.Abs/2", new[] { -3e300, 4e300 }, 5e300, -0.6, 1.28e-301)]
    [InlineData("Smooth.Max/3", new[] { 2.0, 2, 1e-3 }, 2.0005, 0.5, 500)]
    [InlineData("Smooth.Max/3", new[] { -1e50, 0, 2 }, 1e-50, 1e-100, 2e-150)]
    [InlineData("Smooth.Max/3", new[] { 1e308, -1e308, 1 }, 1e308, 1, 0)]
    [InlineData("Smooth.Min/3", new[] { 1e50, 0, 2 }, -1e-50, 1e-100, -2e-150)]
    [InlineData("Smooth.Softplus/2", new[] { 0.0, 2 }, 1.3862943611198906, 0.5, 0.125)]
    [InlineData(
        "Smooth.Softplus/2",
        new[] { -100.0, 1 },
        3.720075976020836e-44,
        3.720075976020836e-44,
        3.720075976020836e-44
    )]
    [InlineData("Smooth.Softplus/2", new[] { 100.0, 1 }, 100, 1, 3.720075976020836e-44)]
    [InlineData("Smooth.Softplus/2", new[] { 1e300, 1e-3 }, 1e300, 1, 0)]
    [InlineData("Smooth.Step/2", new[] { -1e300, 1e-3 }, 0, 0, 0)]
    [InlineData("Smooth.Step/2", new[] { 100.0, 1 }, 1, 3.720075976020836e-44, -3.720075976020836e-44)]
    [InlineData("Smooth.Erf/1", new[] { 1e300 }, 1, 0, 0)]
    [InlineData("Smooth.NormalCdf/1", new[] { -1e300 }, 0, 0, 0)]
    [InlineData(
        "Smooth.NormalCdf/1",
        new[] { -30.0 },
        4.906713927148187e-198,
        1.4736461348785476e-196,
        4.420938404635643e-195
    )]
    public void Singular_and_extreme_points_have_the_exact_derivatives(
        string name,
        double[] x,
        double value,
        double slope,
        double curvature
    )
    {
        (double found, double[] slopes, double[,] curvatures) = Generated(name, x);
        Assert.All([(value, found), (slope, slopes[0]), (curvature, curvatures[0, 0])], pair =>
            Assert.True(
                pair.Item1 == pair.Item2 || Math.Abs(pair.Item2 / pair.Item1 - 1) < 1e-12,
                $"{pair.Item2} is not {pair.Item1}"
            )
        );
        if (name.StartsWith("Smooth", StringComparison.Ordinal))
            Assert.All(slopes.Concat(curvatures.Cast<double>()), entry => Assert.True(double.IsFinite(entry)));
    }

    [Theory, InlineData(0), InlineData(-1), InlineData(double.NaN)]
    public void A_width_must_be_positive(double width) =>
        Assert.All(
            [
                Smooth.Abs(1, width),
                Smooth.Max(1, 2, width),
                Smooth.Min(1, 2, width),
                Smooth.Softplus(1, width),
                Smooth.Step(1, width),
            ],
            value => Assert.Equal(double.NaN, value)
        );

    [Fact]
    public void An_infinite_side_leaves_the_other_as_it_is()
    {
        Assert.Equal(2, Smooth.Max(double.NegativeInfinity, 2, 1));
        Assert.Equal(double.PositiveInfinity, Smooth.Min(double.PositiveInfinity, double.PositiveInfinity, 1));
    }

    static string ModelOf(MethodInfo method, int number)
    {
        IEnumerable<string> arguments = method
            .GetParameters()
            .Select(given => given.ParameterType == typeof(int) ? "3" : $"x[{given.Position}]");
        string call = $"{method.DeclaringType.Name}.{method.Name}({string.Join(", ", arguments)})";
        return $"[Qep({Arity(method)})] partial class M{number} {{ [Objective] static double F(Point x) => {call}; }}";
    }

    static Function RowOf(MethodInfo method)
    {
        string name = method.DeclaringType == typeof(Smooth) ? Functions.Ours + method.Name : method.Name;
        return Functions.Find(name, method.GetParameters().Length);
    }

    static string NameOf(MethodInfo method) =>
        $"{method.DeclaringType.Name}.{method.Name}/{method.GetParameters().Length}";

    static int Arity(MethodInfo method) => method.GetParameters().Count(given => given.ParameterType == typeof(double));

    static double Exact(MethodInfo method, double[] x)
    {
        object[] arguments =
        [
            .. method.GetParameters().Select(given => given.Position < x.Length ? x[given.Position] : (object)3),
        ];
        return method.Name switch
        {
            "ReciprocalEstimate" => 1 / x[0],
            "ReciprocalSqrtEstimate" => 1 / Math.Sqrt(x[0]),
            _ => (double)method.Invoke(null, arguments),
        };
    }

    /// <summary>A central difference of fourth order.</summary>
    static double Difference(Func<double[], double> function, double[] x, int i)
    {
        const double Step = 5e-4;
        return (8 * (At(1) - At(-1)) - (At(2) - At(-2))) / (12 * Step);

        double At(int steps) => function([.. x.Select((value, k) => k == i ? value + steps * Step : value)]);
    }

    static void Near(double expected, double actual, double tolerance) =>
        Assert.Equal(expected, actual, tolerance * (1 + Math.Abs(expected)));

    static (double Value, double[] Slopes, double[,] Curvatures) Generated(string name, double[] x)
    {
        Type type = Models.Value.GetType($"M{Array.FindIndex(Methods, known => NameOf(known) == name)}");
        KktSystem system = (
            (Solver)type.GetMethod("CreateSolver").Invoke(Activator.CreateInstance(type), [null])
        ).System;
        system.Refresh();
        system.Evaluate(x);
        system.Differentiate(1, []);
        double[,] curvatures = new double[x.Length, x.Length];
        for (int row = 0; row < x.Length; row++)
        {
            for (int entry = system.Pattern.RowStarts[row]; entry < system.Pattern.RowStarts[row + 1]; entry++)
                curvatures[row, system.Pattern.Columns[entry]] += system.Entries[entry];
        }
        return (system.Objective, system.Field, curvatures);
    }
}
