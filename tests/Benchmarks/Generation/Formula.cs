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
        string sum = string.Join("\n+ ", Enumerable.Range(0, Variables).Select(Pin));
        while (sum.Length < length)
            sum += $"\n+ {DrawTerm(random)}";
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

    static string Pin(int i) => $"Math.Pow(x[{i}] - {(decimal)i / Variables}, 2)";

    static string DrawTerm(Random random)
    {
        int i = random.Next(Variables);
        int j = random.Next(Variables);
        decimal a = DrawCoefficient(random);
        decimal b = DrawCoefficient(random);
        decimal atMinimum = (a * i + b * j) / Variables;
        Func<string, string> well = Wells[random.Next(Wells.Length)];
        string term = well($"{a} * x[{i}] + {b} * x[{j}] - {atMinimum}");
        return $"{DrawCoefficient(random)} * {term}";
    }

    static decimal DrawCoefficient(Random random) => random.Next(100, 1000) / 1000m;
}
