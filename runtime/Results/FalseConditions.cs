using static System.FormattableString;

namespace QepGen.Results;

/// <summary>
/// Finds the conditions whose written comparison is false at a solution. Complementarity allows that on a bound: a price
/// at its cap leaves demand above supply. A reader of the model would not expect it.
/// </summary>
internal static class FalseConditions
{
    const int MostNamed = 3;

    // The condition of a fixed variable, such as a numeraire's market, holds only through the others, and inherits their
    // errors. So a comparison counts as false only if it misses by far more than they do.
    const double ResidualFactor = 1e3;
    const double LeastMiss = 1e-7;

    /// <summary>A sentence with a space before it; empty if no bound leaves a comparison false.</summary>
    public static string Describe(Solution solution)
    {
        if (!solution.Names.HasConditions)
            return "";

        int[] variables = [.. Enumerable.Range(0, solution.X.Length).Where(j => IsLeftFalse(solution, j))];
        if (variables.Length == 0)
            return "";

        IEnumerable<int> worst = variables.OrderByDescending(j => Math.Abs(solution.Snapshot.Field[j])).Take(MostNamed);
        List<string> places = [.. worst.Select(j => Place(solution, j))];
        if (variables.Length > MostNamed)
            places.Add(Messages.Count(variables.Length - MostNamed, "more condition"));
        return $" A bound leaves the comparison false in {Messages.Conjunction(places)}.";
    }

    static bool IsLeftFalse(Solution solution, int variable)
    {
        Snapshot values = solution.Snapshot;
        double x = solution.X[variable];
        double field = values.Field[variable];
        bool isPressedOnBound = x == (field < 0 ? values.Upper[variable] : values.Lower[variable]);
        double tolerance = Math.Max(LeastMiss, ResidualFactor * solution.Residual);
        return isPressedOnBound && solution.Names.UnmetCondition(variable, field, tolerance) is not null;
    }

    static string Place(Solution solution, int variable)
    {
        Snapshot values = solution.Snapshot;
        double field = values.Field[variable];
        string bound = field < 0 ? "at its upper bound" : "at its lower bound";
        if (values.Lower[variable] == values.Upper[variable])
            bound = "fixed";

        string name = solution.Names.Variable(variable);
        return Invariant($"{solution.Names.GoalOf(variable)} (off by {Math.Abs(field):G3}, with {name} {bound})");
    }
}
