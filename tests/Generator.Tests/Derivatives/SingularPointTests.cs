namespace QepGen.Generator.Tests.Derivatives;

/// <summary>Points where a careless rule gives NaN, or a wrong number. The expected values are worked out by hand.</summary>
public class SingularPointTests
{
    const string Data = " readonly double[] c = [5, 3, 2], w = [0, 1]; int Zero => 0;";

    static readonly (string Body, double At, double Value, double First, double Second)[] Rows =
    [
        ("=> Math.Pow(x[0], 2.5) + 3 * x[0];", 0, 0, 3, 0),
        ("=> Math.Pow(x[0], 2.7) + 3 * x[0];", 0, 0, 3, 0),
        ("=> Math.Pow(x[0], c[2] + 0.5) + 3 * x[0];", 0, 0, 3, 0),
        ("{ double s = 0; for (int k = 0; k < c.Length; k++) s += c[k] * Math.Pow(x[0], k); return s; }", 0, 5, 3, 4),
        ("{ double s = 0; for (int k = 0; k < 3; k++) s += c[k] * Math.Pow(x[0], k); return s; }", 0, 5, 3, 4),
        ("=> Math.Pow(x[0], c[1]);", -2, -8, 12, -12),
        ("=> Math.Pow(x[0], c[1]) / x[0];", 1e-100, 1e-200, 2e-100, 2),
        ("=> Math.Pow(w[0], x[0]);", 2, 0, 0, 0),
        ("=> Math.Sqrt(Math.Max(0, x[0] - 2)) + x[0] * x[0];", 1, 1, 2, 2),
        (
            "{ double s = 0; for (int k = 0; k < c.Length; k++) s += Math.Max(0, x[0] - c[k]); return Math.Sqrt(s) + x[0] * x[0]; }",
            1,
            1,
            2,
            2
        ),
        ("=> x[0] > 1 ? Math.Log(x[0]) : x[0] - 1;", 0, -1, 1, 0),
        (
            "{ double s = x[0]; for (int k = 0; k < c.Length; k++) s = 1 / s; return x[0] > 1 ? s * s : x[0] - 1; }",
            0,
            -1,
            1,
            0
        ),
        ("=> x[0] == 0 ? 1 : Math.Sin(x[0]) / x[0];", 0, 1, 0, 0),
        ("=> x[0] - Math.Sqrt(x[0]);", 0, 0, double.NegativeInfinity, double.PositiveInfinity),
        ("=> w[0] * Math.Sqrt(x[0]) + x[0];", 0, 0, 1, 0),
        ("=> Math.Pow(w[0] * x[0], 0.7) + x[0];", 3, 3, 1, 0),
        // The overflow is far from the value, or the infinity is a pole: neither slope may pass for 0.
        ("=> Math.Log(1 / (1 + Math.Exp(x[0]))) + x[0] * x[0];", 650, 421850, 1299, 2),
        ("=> 1 / (Math.Exp(x[0]) + 1 / x[0]);", 0, 0, double.NaN, double.NaN),
        ("=> x[0] * x[Zero];", 3, 9, 6, 2),
        (
            $"{{ double t = x[0]; {string.Concat(Enumerable.Repeat("t = (t * t + 1) / 2; ", 40))} return t; }}",
            1,
            1,
            1,
            40
        ),
        ("{ double t = x[0]; for (int k = 0; k < 40; k++) t = (t * t + 1) / 2; return t; }", 1, 1, 1, 40),
        ("=> 1 / 2 * x[0];", 3, 0, 0, 0),
        ("=> 1.0 / 2 * x[0];", 3, 1.5, 0.5, 0),
        ("=> 0.1f * x[0];", 1, 0.1f, 0.1f, 0),
    ];

    static readonly Lazy<System.Reflection.Assembly> Compiled = new(() =>
        Build
            .Of([
                .. Rows.Select(
                    (row, k) => $"[Qep(1)] partial class Model{k} {{ [Objective] double F(Point x) {row.Body} {Data} }}"
                ),
            ])
            .Load()
    );

    public static TheoryData<int> Positions => [.. Enumerable.Range(0, Rows.Length)];

    [Theory, MemberData(nameof(Positions))]
    public void One_variable(int position)
    {
        var probe = new Probe(Compiled.Value, $"Model{position}");
        (string body, double at, double value, double first, double second) = Rows[position];
        (double[] gradient, double[][] hessian) = probe.At([at], []);
        AssertExact(value, probe.System.Objective);
        AssertExact(first, gradient[0]);
        AssertExact(second, hessian[0][0]);

        void AssertExact(double expected, double actual)
        {
            bool agree = expected.Equals(actual) || Math.Abs(expected - actual) < 1e-14 * Math.Abs(expected);
            Assert.True(agree, $"{body} gives {actual}, not {expected}");
        }
    }

    [Theory]
    [InlineData("Math.Clamp(x[0], least, most)", true)]
    [InlineData("double.Clamp(x[0], least, most)", true)]
    [InlineData("least <= most ? Math.Clamp(x[0], least, most) : x[0]", false)]
    [InlineData("x[0] > 0 && least <= most ? Math.Clamp(x[0], least, most) : x[0]", false)]
    public void Clamp_throws_where_it_is_reached_with_crossed_limits(string formula, bool throws)
    {
        string body = $"=> {formula}; double least = 3, most = 2;";
        Exception fault = Record.Exception(() => Assert.Equal(1, Probe.Objective(body, 1).Value));
        if (throws)
            Assert.Contains("cannot be greater than", fault.GetBaseException().Message, StringComparison.Ordinal);
        else
            Assert.Null(fault);
    }

    [Theory]
    [InlineData("{ double r = Math.Sqrt(x[0] * x[0] + x[1] * x[1]); return r * r; }", 2, 0, 2)]
    [InlineData("=> Math.Pow(Math.Sqrt(x[0] * x[0] + x[1] * x[1]), 2);", 2, 0, 2)]
    [InlineData("{ double r = double.Hypot(x[0], x[1]); return r * r; }", 2, 0, 2)]
    [InlineData("{ double r = Math.Sqrt(x[0] * x[0] + x[1] * x[1]); return 3 * r * 2 * r; }", 12, 0, 12)]
    [InlineData(
        "{ double s = 0, t = 0; foreach (double v in x) s += v * v; double r = Math.Sqrt(s); foreach (int k in new[] { 1 }) t += k * r * r; return t; }",
        2,
        0,
        2
    )]
    [InlineData("=> x[1] * Math.Sin(x[0] + x[1]);", 0, 1, 2)]
    public void Two_variables_at_a_stationary_origin(string body, double aa, double ab, double bb)
    {
        (_, double[] gradient, double[][] hessian) = Probe.Objective(body, 0, 0);
        Assert.Equal([0, 0], gradient);
        Assert.Equal(
            [
                [aa, ab],
                [ab, bb],
            ],
            hessian
        );
    }
}
