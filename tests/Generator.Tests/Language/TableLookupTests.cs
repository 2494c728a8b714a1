using QepGen.Generator.Tests.Errors;

namespace QepGen.Generator.Tests.Language;

/// <summary>Tables looked up at a variable's position, roundings and remainders.</summary>
public class TableLookupTests
{
    static readonly Cases All = new()
    {
        {
            "linear interpolation",
            """
                double At(double s)
                {
                    int k = (int)(s / 0.5);
                    return c[k] + (s / 0.5 - k) * (c[k + 1] - c[k]);
                }

                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < N; i++)
                        s += At(x[i]) * x[5 - i];
                    return s * s;
                }
                """
        },
        {
            "a floor, and a position that is clamped",
            """
                readonly List<double> table = [1, 4, 2];

                double At(double s)
                {
                    double cell = Math.Floor(s);
                    int k = Math.Clamp((int)cell, 0, table.Count - 3);
                    return table[k] + Math.Pow(s - cell, 2) * table[Math.Min(k + 1, 2)];
                }

                double F(Point x) => At(x[0]) * At(x[1] + x[3]);
                """
        },
        {
            "a test that guards the table's end",
            """
                double At(double s)
                {
                    if (s >= 1)
                        return s * s;
                    int k = (int)(5 * s + 0.02);
                    return c[k] * s * s + pick[Math.Min(k, 4)] * s;
                }

                double F(Point x) => At(x[0]) * At(x[2]) + At(x[5]);
                """
        },
        {
            "knots that are searched",
            """
                readonly double[] knots = [0, 0.5, 1.2, 2];

                double At(double s)
                {
                    int k = 0;
                    for (int j = 1; j < knots.Length - 1; j++)
                        if (s >= knots[j])
                            k = j;
                    return c[k] + c[k + 1] * (s - knots[k]);
                }

                double Found(double s)
                {
                    int k = Array.BinarySearch(knots, s);
                    if (k < 0)
                        k = ~k - 1;
                    return c[k] * Math.Exp(s - knots[k]);
                }

                double F(Point x) => At(x[0]) * Found(x[1]) + At(x[2]) * Found(x[3]);
                """
        },
        {
            "records, tuples and two dimensions",
            """
                readonly Piece[] pieces = [new(1, 2), new(-1, 0.5)];
                readonly (double Slope, double Level)[] lines = [(2, 1), (3, 0)];
                readonly double[,] grid =
                {
                    { 1, 2 },
                    { 3, 5 },
                };
                readonly double[][] rows =
                [
                    [2, 1],
                    [7, 3],
                ];

                double F(Point x)
                {
                    int i = (int)x[0];
                    int j = (int)x[1];
                    var (slope, level) = lines[j];
                    return pieces[i].At(x[0]) * (slope * x[1] + level)
                        + grid[i, j] * x[0] * x[1]
                        + rows[i][j] * Math.Sin(x[0] * x[1])
                        + pieces[j].B * x[1];
                }

                // outside
                record Piece(double A, double B)
                {
                    public double At(double s) => A * s * s + B;
                }
                """
        },
        {
            "remainders",
            """
                double F(Point x)
                {
                    double wrapped = -5 * x[2];
                    wrapped %= 2;
                    return Math.Pow(3 * x[0] % 1.1, 2) * Math.IEEERemainder(4 * x[1], 1.5)
                        + wrapped * (7 % (x[3] + 1));
                }
                """
        },
        {
            "the nearest whole number",
            """
                double F(Point x) =>
                    Math.Pow(x[0] - Math.Round(x[0]), 2)
                    * (Math.Ceiling(x[1]) - x[1])
                    * (x[2] - double.Truncate(x[2]));
                """
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);

    [Fact]
    public void A_position_outside_the_table_is_outside_the_domain()
    {
        const string Body = """
            {
                double[] slopes = [1, 2];
                return slopes[(int)x[0]] * x[0];
            }
            """;
        Assert.Equal(3, Probe.Objective(Body, 1.5).Value);
        Assert.Equal(double.NaN, Probe.Objective(Body, 2.5).Value);
    }

    [Fact]
    public void A_remainder_is_exact_where_the_quotient_rounds_up_to_a_whole_number()
    {
        (double value, double[] gradient, _) = Probe.Objective("=> x[0] % x[1];", 1, 0.1);
        Assert.Equal(1 % 0.1, value);
        Assert.Equal([1, -9], gradient);
    }

    [Theory]
    [InlineData("double F(Point x) => x[0] * x[0] + Math.Floor(x[0]);", "QEP201")]
    [InlineData("double F(Point x) => x[0] * x[0] - Math.Floor(x[0]);", "QEP201")]
    [InlineData("double F(Point x) => x[0] * Math.Floor(x[0]);", "QEP201")]
    [InlineData("double F(Point x) => x[0] * c[(int)x[1]];", "QEP201")]
    [InlineData("double F(Point x) => Math.Pow(c[(int)x[0]] - 2, 2);", "QEP201")]
    [InlineData("double F(Point x) => x[(int)x[0]] * x[0];", "QEP202")]
    [InlineData(
        """
            double F(Point x)
            {
                var counts = new double[2];
                counts[(int)x[0]] = 1;
                return counts[0];
            }
            """,
        "QEP202"
    )]
    public void A_step_function_is_refused(string source, string id) => Cases.AssertRefused(source, id);

    [Theory]
    [InlineData("«x[0] % 2¦a % 2»")]
    [InlineData("c[«(int)x[0]¦(int)a»] * x[0]")]
    public void A_step_draws_the_kink_warning(string step) =>
        new Marked(Marked.Model($"[Objective] double F(Point x) => x[1] * x[1] + {step};")).AssertFires(
            "QEP301",
            "kink"
        );
}
