using System.Text;
using QepGen.Numerics;
using QepGen.Problems;
using static System.FormattableString;

namespace QepGen.Results;

/// <summary>Lists a solution by name, in a few lines or in tables.</summary>
internal static class Listing
{
    const int MostInLine = 8;
    const int MostInTable = 20;

    /// <summary>The message, and the first variables and multipliers.</summary>
    public static string Short(Solution solution)
    {
        ProblemNames names = solution.Names;
        double[] x = solution.X;
        double[] multipliers = solution.Multipliers;
        List<string> lines = [Heading(solution)];
        if (names.HasNamedVariables)
        {
            lines.Add($"  {Enumeration(x.Length, j => $"{names.Variable(j)} = {Number(x[j])}")}");
            if (multipliers.Length > 0)
                lines.Add($"  Multipliers: {Enumeration(multipliers.Length, NamedMultiplier, "; ")}");
        }
        else
        {
            lines.Add($"  X = ({Enumeration(x.Length, j => Number(x[j]))})");
            if (multipliers.Length > 0)
                lines.Add($"  Multipliers = ({Enumeration(multipliers.Length, row => Number(multipliers[row]))})");
        }
        return string.Join(Environment.NewLine, lines);

        string NamedMultiplier(int row) => $"{names.Row(row)} = {Number(multipliers[row])}";
    }

    /// <summary>The message, and a table each of the goals, the variables and the rows.</summary>
    public static string Full(Solution solution)
    {
        var text = new StringBuilder(Heading(solution));
        AppendGoals(text, solution);
        AppendVariables(text, solution);
        AppendRows(text, solution);
        return text.ToString();
    }

    static string Heading(Solution solution) => $"{solution.Names.Model}: {solution.Message}";

    static void AppendGoals(StringBuilder text, Solution solution)
    {
        double[] goals = solution.Snapshot.Goals.ToArray();
        int[] shown = Select(goals.Length, error: k => double.IsFinite(goals[k]) ? 0 : 1, price: _ => 0);
        AppendTable(text, ["goal", "value"], shown.Select(Cells), goals.Length);

        string[] Cells(int k) => [solution.Names.Goal(k), Number(goals[k])];
    }

    static void AppendVariables(StringBuilder text, Solution solution)
    {
        double[] x = solution.X;
        Snapshot values = solution.Snapshot;
        int[] shown = Select(x.Length, Error, j => IsOnBound(j) ? values.ReducedCosts[j] : 0);
        AppendTable(text, ["variable", "value", "lower", "upper", "reduced cost"], shown.Select(Cells), x.Length);

        bool IsOnBound(int j) => x[j] == values.Lower[j] || x[j] == values.Upper[j];

        double Error(int j) =>
            ErrorOf(solution, Vectors.Clamp(values.ReducedCosts[j], x[j] - values.Upper[j], x[j] - values.Lower[j]));

        // Off its bounds, a solved variable's reduced cost is 0 to the tolerance, and its digits are noise.
        string[] Cells(int j) =>
            [
                solution.Names.Variable(j),
                Number(x[j]),
                Bound(values.Lower[j]),
                Bound(values.Upper[j]),
                Number(IsOnBound(j) || solution.Status != SolveStatus.Solved ? values.ReducedCosts[j] : 0),
            ];
    }

    static void AppendRows(StringBuilder text, Solution solution)
    {
        double[] multipliers = solution.Multipliers;
        Snapshot values = solution.Snapshot;
        int[] shown = Select(multipliers.Length, Error, row => multipliers[row]);
        AppendTable(text, ["row", "value", "must be", "multiplier"], shown.Select(Cells), multipliers.Length);

        double Error(int row) =>
            ErrorOf(solution, values.IsEquality[row] ? values.Row(row) : Math.Min(-values.Row(row), multipliers[row]));

        // Likewise the value of an active row.
        bool IsNoise(int row) =>
            solution.Status == SolveStatus.Solved
            && (values.IsEquality[row] || multipliers[row] > 0)
            && Math.Abs(values.Row(row)) <= solution.Residual;

        string[] Cells(int row) =>
            [
                solution.Names.Row(row),
                Number(IsNoise(row) ? 0 : values.Row(row)),
                values.IsEquality[row] ? "= 0" : "<= 0",
                Number(multipliers[row]),
            ];
    }

    // The residuals of a solved point are noise, and rank nothing.
    static double ErrorOf(Solution solution, double residual)
    {
        if (solution.Status == SolveStatus.Solved)
            return 0;
        return double.IsNaN(residual) ? double.PositiveInfinity : Math.Abs(residual);
    }

    /// <summary>The largest errors come first. In a table that is cut, the highest prices follow.</summary>
    static int[] Select(int count, Func<int, double> error, Func<int, double> price)
    {
        bool isCut = count > MostInTable;
        IEnumerable<int> ranked = Enumerable
            .Range(0, count)
            .OrderByDescending(error)
            .ThenByDescending(k => isCut ? Math.Abs(price(k)) : 0);
        return [.. ranked.Take(MostInTable)];
    }

    static void AppendTable(StringBuilder text, string[] headings, IEnumerable<string[]> shown, int count)
    {
        if (count == 0)
            return;

        string[][] lines = [headings, .. shown];
        int[] widths = [.. headings.Select((_, column) => lines.Max(line => line[column].Length))];
        text.AppendLine();
        foreach (string[] line in lines)
        {
            text.AppendLine().Append(line[0].PadRight(widths[0]));
            for (int column = 1; column < line.Length; column++)
                text.Append("  ").Append(line[column].PadLeft(widths[column]));
        }
        if (count > MostInTable)
            text.AppendLine().Append(Invariant($"... {count - MostInTable} more"));
    }

    static string Enumeration(int count, Func<int, string> item, string separator = ", ")
    {
        IEnumerable<string> items = Enumerable.Range(0, Math.Min(count, MostInLine)).Select(item);
        if (count > MostInLine)
            items = items.Append(Invariant($"... {count - MostInLine} more"));
        return string.Join(separator, items);
    }

    static string Bound(double bound) => double.IsFinite(bound) ? Number(bound) : "none";

    // Adding 0 turns −0 into 0.
    static string Number(double value) => Invariant($"{value + 0.0:G7}");
}
