namespace QepGen.Benchmarks.Generation;

/// <summary>Writes a program that minimises one long expression, and prints how far its answer is from the known one.</summary>
internal static class Formula
{
    public const string ClassName = "LongFormula";
    const int Variables = 20;

    // Each is convex in t and least at t = 0.
    static readonly Func<string, string>[] Wells =
    [
        t => $"Math.Sqrt(1 + Math.Pow({t}, 2))",
        t => $"Math.Cosh({t})",
        t => $"(Math.Exp({t}) - ({t}))",
        t => $"Math.Log(Math.Cosh({t}))",
    ];

    /// <summary>The formula has at least that many characters. Every term is least where x[i] = i / 20, and the first ones pin each variable.</summary>
    public static string Program(int length)
    {
        var random = new Random(1);
        decimal Coefficient() => random.Next(100, 1000) / 1000m;
        string sum = string.Join(
            "\n+ ",
            Enumerable.Range(0, Variables).Select(i => $"Math.Pow(x[{i}] - {(decimal)i / Variables}, 2)")
        );
        while (sum.Length < length)
        {
            (int i, int j, decimal a, decimal b) = (
                random.Next(Variables),
                random.Next(Variables),
                Coefficient(),
                Coefficient()
            );
            string well = Wells[random.Next(Wells.Length)]
                ($"{a} * x[{i}] + {b} * x[{j}] - {(a * i + b * j) / Variables}");
            sum += $"\n+ {Coefficient()} * {well}";
        }
        return $$"""
            using QepGen;

            Solution solution = new {{ClassName}}().Solve();
            if (solution.Status != SolveStatus.Solved) throw new InvalidOperationException(solution.Message);
            Console.WriteLine(solution.X.Select((value, i) => Math.Abs(value - i / {{Variables}}.0)).Max());

            [Qep({{Variables}})]
            partial class {{ClassName}}
            {
                [Objective] double Sum(Point x) => {{sum}};
            }
            """;
    }
}
