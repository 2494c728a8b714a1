namespace QepGen.Generator.Tests.Language;

public class BranchTests
{
    internal static readonly Cases All = new()
    {
        { "conditional", "double F(Point x) => x[0] > 1 ? Math.Log(x[0] - 1) * x[1] : x[0] * x[2] * x[2];" },
        {
            "if and else",
            "double F(Point x) { double s; if (x[0] < x[1]) s = x[2] * x[3]; else if (x[4] > 1) s = x[0] / x[1]; else s = 2; return s * s; }"
        },
        {
            "early returns",
            "double F(Point x) { if (x[0] < 0.5) return x[1] * x[1]; double t = Math.Sqrt(x[0] - 0.5); if (c[0] > 1) return 0; if (x[3] > 1.5) { return t * x[3]; } return t; }"
        },
        {
            "logic",
            "double F(Point x) => (x[0] > 0.5 && x[1] > 0.5 || !(x[2] < 1)) ^ x[3] > 1.5 ? x[0] * x[1] : x[2] * x[2];"
        },
        {
            "guarded index",
            "double F(Point x) { double s = 0; for (int i = 0; i < N; i++) s += i > 0 && x[i - 1] > 1 ? x[i] * x[i - 1] : i + 1 >= N || x[i + 1] < 1 ? 1 : x[i + 1] * x[i + 1]; return s; }"
        },
        {
            "kinks",
            "double F(Point x) => Math.Abs(x[0] - x[1]) * Math.Max(x[2], x[3] * x[3]) + Math.Min(1, x[4]) * Math.Clamp(x[5] * x[0], 0.52, 1.2);"
        },
        {
            "switch on data",
            """
                enum Kind { Flat, Steep, Odd }
                readonly Kind[] kinds = [Kind.Flat, Kind.Odd, Kind.Steep, Kind.Steep, (Kind)7, Kind.Flat];
                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < N; i++)
                    {
                        switch (kinds[i])
                        {
                            case Kind.Flat: s += x[i]; break;
                            case Kind.Steep when i > 2:
                            case Kind.Odd: s *= x[i]; continue;
                            default: { double t = x[i] * x[0]; s -= t; break; }
                        }
                        s += x[i] * x[i];
                    }
                    return s;
                }
                """
        },
        {
            "switch on a string",
            """
                readonly string[] forms = ["log", "square", "other"];
                double Apply(string form, double v) => form switch { "log" => Math.Log(v), "square" or "sq" => v * v, _ => 1 / v };
                double F(Point x) { double s = 0; for (int i = 0; i < forms.Length; i++) s += Apply(forms[i], x[i] + x[5]); return s; }
                """
        },
        {
            "switch on types",
            """
                abstract record Cost;
                record Linear(double Slope) : Cost;
                record Power(double Scale, double Exponent) : Cost;
                readonly Cost?[] costs = [new Linear(2), new Power(0.5, 2.5), null, new Power(1, 0)];
                double Of(Cost? cost, double v) => cost switch
                {
                    Linear l => l.Slope * v,
                    Power { Exponent: 0 } => Math.Log(v),
                    Power(var scale, var exponent) => scale * Math.Pow(v, exponent),
                    null => 0,
                    _ => throw new InvalidOperationException($"Unknown {cost}"),
                };
                double F(Point x) { double s = 0; for (int i = 0; i < costs.Length; i++) s += Of(costs[i], x[i] * x[4]); return s; }
                """
        },
        {
            "switch on the point",
            "double F(Point x) => x[0] switch { < 0.5 => x[1] * x[1], >= 0.5 and < 1 => x[0] * x[2], var v when x[1] > 1 => v, var v => v * v * v };"
        },
        {
            "switch statement on the point",
            "double F(Point x) { switch (x[0]) { case < 0.5: return x[1] * x[1]; case > 1: break; default: return x[3] * x[0]; } return x[0] * x[0]; }"
        },
        {
            "switch on a tuple",
            "double F(Point x) => (x[0] > 1, x[1] > 1) switch { (true, _) => x[0] * x[0], (false, true) => x[1] * x[2], _ => x[3] * x[3] };"
        },
        {
            "switch on an index",
            "double F(Point x) { double s = 0; for (int i = 0; i < N; i++) s += i switch { 0 => x[0] * x[1], 1 or 2 => x[i] * x[i], _ when i == N - 1 => 1 / x[i], _ => x[i - 1] * x[i + 1] }; return s; }"
        },
        {
            "lookups",
            """
                readonly Dictionary<int, double> extra = new() { [1] = 3, [4] = -2 };
                double F(Point x)
                {
                    double s = 0;
                    for (int i = 0; i < N; i++)
                    {
                        if (!extra.TryGetValue(i, out double w)) continue;
                        s += w * x[i] * x[0];
                    }
                    return extra.TryGetValue(4, out var last) && x[0] > 1 ? s * last : s;
                }
                """
        },
        {
            "nullable data",
            """
                readonly double?[] caps = [null, 2, 3];
                string? Label => null;
                double F(Point x) { double s = 0; for (int i = 0; i < 3; i++) { s += (caps[i] ?? 1) * x[i] * x[i] * (Label?.Length ?? 2); if (caps[i] is { } cap) s += x[i] / (cap + x[3]); if (caps[i] is double d and > 2) s *= d; } return s; }
                """
        },
        {
            "guards",
            """
                double F(Point x)
                {
                    if (x.Length != N) throw new ArgumentException($"{x.Length} is not {N}", nameof(x));
                    ArgumentOutOfRangeException.ThrowIfNegative(c[0]);
                    System.Diagnostics.Debug.Assert(c.Length > 0);
                    if (x[0] < 0) throw new ArgumentOutOfRangeException(nameof(x), x[0], $"{x[0]:F2} is negative");
                    return (x[1] > 0 ? Math.Log(x[1]) : throw new InvalidOperationException()) * x[0];
                }
                """
        },
        {
            "assertion on the point",
            "double F(Point x) { System.Diagnostics.Debug.Assert(x[0] > 0); ArgumentOutOfRangeException.ThrowIfNegative(x[1]); return x[0] * x[1]; }"
        },
        {
            "tests of numbers",
            "double F(Point x) { double r = Math.Log(x[0] - 1); return double.IsNaN(r) || !double.IsFinite(x[1]) ? x[1] * x[1] : r * x[2]; }"
        },
        {
            "whole number chosen by the point",
            "double F(Point x) { int side = x[0] > 1 ? 1 : -1; return side * x[1] * x[1]; }"
        },
        {
            "data chosen by the point",
            "double F(Point x) { double rate = x[0] > 1 ? c[0] : c[1]; return rate * x[0] * x[0]; }"
        },
        {
            "brackets",
            """
                readonly (double From, double Rate)[] brackets = [(0, 0.1), (0.5, 0.3), (1.5, 0.6)];
                double Tax(double income)
                {
                    for (int k = brackets.Length - 1; k >= 0; k--)
                        if (income >= brackets[k].From) return brackets[k].Rate * Math.Pow(income - brackets[k].From, 2);
                    return 0;
                }
                double F(Point x) => Tax(x[0]) + Tax(x[1] + x[2]);
                """
        },
        {
            "try around data",
            """
                int Safe(string text) { try { return int.Parse(text); } catch (FormatException) { return 1; } }
                double F(Point x) { int k; try { k = int.Parse("two"); } catch (FormatException) { k = 2; } return x[k] * x[Safe("4")]; }
                """
        },
        {
            "assignments as values",
            "double F(Point x) { double a, b = a = x[0] * x[1]; double t = a++ * (b -= x[2]); return t * a + (a > 2 && (b *= x[3]) > 0 ? b : -b * b); }"
        },
        {
            "checked and unchecked",
            "double F(Point x) { checked { int k = pick[0] + 1; return x[k] * unchecked(x[k - 1] * x[k >> 1]) * (k & 6) * (k % 3); } }"
        },
    };

    public static TheoryData<string> Names => All.Names;

    [Theory, MemberData(nameof(Names))]
    public void Derivatives_are_those_of_the_method(string name) => All.Check(name);
}
