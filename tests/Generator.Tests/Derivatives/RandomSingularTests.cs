using System.Globalization;
using System.Reflection;

namespace QepGen.Generator.Tests.Derivatives;

/// <summary>
/// Random models that are smooth in the point, though their data put an infinity or a NaN within them. Each is checked against
/// differences of its own method, with ordinary data too, so that a gate that closes wrongly shows.
/// </summary>
public class RandomSingularTests
{
    /// <summary>In the forms, U is a smooth term plus the datum d[0], V is a positive smooth term, and # is a number near 1.</summary>
    static readonly string[] Saturating =
    [
        "t = 1 / (1 + Math.Exp(U));",
        "t = V / (# + V * Math.Exp(U) + Math.Exp(U));",
        "t = Math.Pow(1 + Math.Exp(U), -#) + Math.Pow(V + Math.Exp(U), -2);",
        "t = 1 / Math.Pow(Math.Cosh(U), 2) + V / Math.Sqrt(1 + double.Exp10(U));",
        "t = Math.Exp(-Math.Exp(U)) + Math.Pow(0.5, Math.Exp(U));",
        "t = Math.Atan(V * Math.Exp(U)) + Math.Tanh(Math.Sinh(U));",
        "t = Smooth.Step(Math.Exp(U)) + Smooth.NormalCdf(-Math.Exp(U)) + Smooth.Erf(Math.Exp(U));",
        "t = 1 / (1 + Math.Pow(2.5 + V, d[0] + 1));",
        "t = 1 / (1 + Math.Exp(U - Math.Log(V))) / (1 + Math.Exp(U));",
        "t = Math.Sqrt(V * Math.Exp(-(U))) + Math.Pow(Math.Exp(-(U)), 0.3);",
        "double s = 1; for (int k = 0; k < n; k++) s += Math.Exp(U + x[k]); t = V / s;",
        "var e = new double[n]; for (int k = 0; k < n; k++) e[k] = Math.Exp(U - x[k]); t = V / (1 + e[1] + e[n - 1]);",
        "t = V / (1 + Exponentials(x));",
    ];

    /// <summary>Each has a term that d[0] = 0, or a pair of equal indices, makes 0 at every point.</summary>
    static readonly string[] Vanishing =
    [
        "t = Math.Sqrt(d[0] * V * V);",
        "t = Math.Pow(x[0] * (d[0] * x[1]) / V, 0.4);",
        "t = Math.Cbrt(d[0] * V + Math.Sin(0.1 * d[0] * x[2]) * V) * V;",
        "t = Math.Sqrt(d[0] / V) + double.Hypot(d[0] * x[0] * x[1], x[2] * d[0] * V);",
        "t = Math.Acos(1 - 0.01 * d[0] * x[0] * V);",
        "t = d[0] * x[1] * Math.Sqrt(d[0] * x[0] * V + d[0]);",
        "for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) t += V * Math.Sqrt(Math.Pow(x[i] - x[j], 2));",
        "for (int i = 0; i < 2; i++) for (int j = 0; j < 2; j++) t += double.Hypot(x[i] - x[j], x[i + 1] * x[i] - x[j + 1] * x[j]);",
        "for (int i = 0; i < n; i++) { double s = 0; for (int k = 0; k < n; k++) s += Math.Pow(x[(i + k) % 3] - x[k], 2); t += Math.Sqrt(s); }",
        "double s = 0; for (int k = 0; k < n; k++) s += d[0] * x[k] * V; t = Math.Sqrt(s);",
        "t = Math.Sqrt(Weighted(x));",
    ];

    /// <summary>Each compares a term with the datum d[0].</summary>
    static readonly string[] Choosing =
    [
        "t = Math.Min(V, d[0]);",
        "t = Math.Max(d[0], V);",
        "t = Math.Max(Math.Min(V, 50), V * d[0]);",
        "t = Math.Clamp(V, d[0], 99);",
        "t = Math.Clamp(V, -99, d[0]);",
        "t = Math.Clamp(d[0], V, 99);",
        "t = double.Clamp(V, d[0], 99);",
        "t = double.MaxNumber(V, d[0]) + double.MinNumber(d[0], V);",
        "t = Math.MaxMagnitude(d[0], V);",
        "t = Math.MinMagnitude(V, d[0]);",
        "t = V; for (int k = 0; k < n; k++) t = Math.Min(t * x[k], d[0]);",
    ];

    static readonly string[] Terms =
    [
        "# * x[0]",
        "x[0] * x[1] + #",
        "# + Math.Sin(x[2]) / 2",
        "x[2] / (# + x[1])",
        "d[1] * x[1]",
    ];
    static readonly string[] Results =
    [
        "t + V * V",
        "V * t",
        "Math.Sin(t + V)",
        "Math.Pow(t - V, 2)",
        "V / (9 + t * t)",
    ];

    static readonly double[] Point = [0.6, 1.1, 1.7];

    // Exp overflows at 709.8, and its square at half of that.
    [Fact]
    public void A_saturated_overflow_has_finite_derivatives() =>
        Check(Saturating, [-2, 40, 200, 354, 500, 619, 700, 704, 706, 708, 709, 712, 760, 1e5]);

    [Fact]
    public void A_term_that_the_data_make_zero_has_no_derivatives() => Check(Vanishing, [0, 0.7]);

    [Fact]
    public void A_NaN_in_the_data_goes_where_it_goes_in_CSharp() => Check(Choosing, [double.NaN, 0.01, 30]);

    static void Check(string[] forms, double[] data)
    {
        string[] bodies = [.. Enumerable.Range(0, Soak.Seeds(2 * forms.Length)).Select(seed => Body(forms, seed))];
        Assembly assembly = Build.Of([.. bodies.Select(Model)]).Load();
        List<string> faults = [];
        for (int seed = 0; seed < bodies.Length; seed++)
        {
            var probe = new Probe(assembly, $"M{seed}");
            foreach (double datum in data)
            {
                probe.Member<double[]>("Data")[0] = datum;
                probe.System.Refresh();
                if (Record.Exception(() => Compare(probe)) is { } fault)
                    faults.Add($"{fault.Message} with d[0] = {datum} in {bodies[seed]}");
            }
        }
        Assert.True(faults.Count == 0, string.Join("\n", faults));
    }

    static void Compare(Probe probe)
    {
        Func<double[], double> f = probe.Member<Func<double[], double>>("Goal");
        (double[] gradient, double[][] hessian) = probe.At(Point, []);
        if (double.IsNaN(f(Point)))
        {
            Assert.Equal(double.NaN, probe.System.Objective);
            return;
        }

        Differences.Near(f(Point), probe.System.Objective, 1e-13, "f");
        for (int i = 0; i < Point.Length; i++)
        {
            Differences.Near(Slope(Point), gradient[i], 1e-6, $"Slope {i}");
            for (int j = 0; j < Point.Length; j++)
                Differences.Near(Differences.Partial(Slope, Point, j), hessian[i][j], 1e-4, $"Curvature {i}, {j}");

            double Slope(double[] x) => Differences.Partial(f, x, i);
        }
    }

    static string Body(string[] forms, int seed)
    {
        var random = new Random(seed);
        return Expand($"double t = 0; {forms[seed % forms.Length]} return {Pick(Results)};");

        string Pick(string[] choices) => choices[random.Next(choices.Length)];

        string Expand(string form) => string.Concat(form.Select(Replacement));

        string Replacement(char letter) =>
            letter switch
            {
                'U' => Expand($"{Pick(Terms)} + d[0]"),
                'V' => Expand($"({Pick(Terms)})"),
                '#' => (0.6 + random.NextDouble()).ToString("0.000", CultureInfo.InvariantCulture),
                _ => $"{letter}",
            };
    }

    static string Model(string body, int seed) =>
        $$"""
            [Qep(3)] partial class M{{seed}}
            {
                readonly double[] d = [1, 1.3];
                readonly int n = 3;
                public double[] Data => d;
                public Func<double[], double> Goal => x => F(x);
                [Aggregate] double Exponentials(Point x) { double s = 0; foreach (double v in x) s += Math.Exp(v + d[0]); return s; }
                [Aggregate] double Weighted(Point x) { double s = 0; foreach (double v in x) s += d[0] * v * v; return s; }
                [Objective] double F(Point x) { {{body}} }
            }
            """;
}
