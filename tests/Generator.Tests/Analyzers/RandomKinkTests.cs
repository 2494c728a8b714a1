using System.Globalization;
using Microsoft.CodeAnalysis;

namespace QepGen.Generator.Tests.Analyzers;

/// <summary>Kinks and their smooth relatives, at random places and scales within random smooth formulas.</summary>
public class RandomKinkTests
{
    static readonly string[] Kinks =
    [
        "Math.Abs(v)",
        "Math.Max(0, v)",
        "Math.Min(v, -2 * v)",
        "(v > 0 ? v * v + v : 0)",
        "Math.Sqrt(Math.Max(v, 0))",
    ];

    static readonly string[] Smooth =
    [
        "v * Math.Abs(v)",
        "Math.Pow(Math.Max(0, v), 1.2) * 3",
        "v * Math.Sqrt(Math.Abs(v))",
        "(v > 0 ? v * v + v : v)",
        "(Math.Abs(v) < 1 ? v * v / 2 : Math.Abs(v) - 0.5)",
        "Math.Max(v, 0) * Math.Max(v, 0) * Math.Max(v, 0)",
        "(Math.Max(v, 0) + Math.Log(1 + Math.Exp(-Math.Abs(v))))",
        "(v < 0 ? Math.Exp(v) : 1 + v)",
    ];

    static readonly string[] Insides =
    [
        "# * x[0] - #",
        "x[0] - # * x[1]",
        "x[0] * x[1] - a",
        "Math.Log(x[1] * x[1] / #)",
        "# - c[1] * x[2] / a",
        "Math.Sin(x[0]) - x[1] / #",
    ];

    static readonly string[] Outsides =
    [
        "# * k",
        "k * x[2] + # * x[0] * x[0]",
        "Math.Atan(1 + k) * a",
        "(k + #) / (1 + x[1] * x[1])",
        "Math.Pow(k + x[2] + #, 2) - b * x[0]",
        "Math.Exp(-k) + x[1]",
        "Math.Tanh(# * k) / (a + k * k)",
    ];

    [Theory, InlineData(true), InlineData(false)]
    public void Every_kink_and_no_smooth_form_is_reported(bool kinked)
    {
        var random = new Random(7);
        string[] models = [.. Enumerable.Range(0, 40).Select(k => Model(k, kinked ? Kinks : Smooth, random))];
        Diagnostic[] warnings = Build.Of(string.Join("\n", models)).Diagnostics;
        ILookup<int, string> idsByLine = warnings.ToLookup(LineOf, warning => warning.Id);
        for (int k = 0; k < models.Length; k++)
        {
            string ids = string.Concat(idsByLine[k]);
            Assert.True(kinked ? ids is "QEP301" or "QEP302" : ids is "", $"'{ids}' for {models[k]}");
        }
    }

    static int LineOf(Diagnostic warning) => warning.Location.GetLineSpan().StartLinePosition.Line;

    static string Model(int number, string[] forms, Random random)
    {
        string body =
            $"double v = {Pick(Insides, random)}, k = {Pick(forms, random)}; return {Pick(Outsides, random)};";
        string members = $"double Data => a + b + c[0]; [Objective] double F(Point x) {{ {body} }}";
        return $"[Qep(3)] partial class M{number}(double a, double b, double[] c) {{ {members} }}";
    }

    /// <summary>One of the forms, with a number between 0.001 and 1000 for each #.</summary>
    static string Pick(string[] forms, Random random)
    {
        string form = forms[random.Next(forms.Length)];
        return string.Concat(form.Select(letter => letter == '#' ? Number() : $"{letter}"));

        string Number() => Math.Pow(10, 6 * random.NextDouble() - 3).ToString("0.0##e0", CultureInfo.InvariantCulture);
    }
}
