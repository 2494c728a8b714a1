using System.Globalization;
using static System.FormattableString;

namespace QepGen.Results;

/// <summary>Says what happened, where it is worst, and what to try.</summary>
internal static class Messages
{
    const int MostShown = 8;

    public static string Explain(Solution solution) =>
        solution.Status switch
        {
            SolveStatus.Solved => $"Solved {Effort(solution)}."
                + (
                    solution.Findings.IsSaddle
                        ? " The point is a saddle or a maximum of the objective, and no minimum was reached from it. Try another start."
                        : ""
                ),
            SolveStatus.Infeasible =>
                $"Infeasible: {Unmet(solution)}. No small move lessens the violation. The finding is local: check these constraints and "
                    + "their data, and if they can be met, start nearer to a point that meets them.",
            SolveStatus.Stalled when solution.Findings.IsOnPlateau =>
                $"Stalled {Effort(solution)}.{Worst(solution)} It is small only because the model is almost flat there, as far out on the tail"
                    + " of an exponential. Start where the model's values change, or add bounds that keep the point there.",
            SolveStatus.Stalled => $"Stalled {Effort(solution)}.{Worst(solution)} "
                + (
                    solution.Findings.IsPaper
                        ? "Try the automatic method or another start; the problem may also have no KKT point."
                        : "Try another start, look there for a kink or a jump, or loosen Tolerance; the problem may also have no KKT point."
                ),
            SolveStatus.Diverged => Invariant(
                $"Diverged: x[{solution.Findings.Worst}], of {solution.Names.GoalOf(solution.Findings.Worst)}, ran off to {solution.Findings.WorstValue:G3}."
            ) + " There may be no solution: look for a missing bound or constraint, or a wrong sign.",
            SolveStatus.NotFinite =>
                $"Not finite: the value or slope of {Culprit(solution)} is NaN, infinite or too large at the start, and at each point tried near it."
                    + " Start inside its domain, add bounds that keep the point there, or look for a NaN in its data.",
            SolveStatus.IterationLimit =>
                $"Reached the iteration limit {Effort(solution)}.{Worst(solution)} Raise MaxIterations, or call Resolve to go on.",
            SolveStatus.TimeLimit =>
                $"Reached the time limit {Effort(solution)}.{Worst(solution)} Raise TimeLimit, or call Resolve to go on.",
            SolveStatus.Cancelled => $"Cancelled {Effort(solution)}.{Worst(solution)} Call Resolve to go on.",
            _ => "Not solved: the solve did not finish.",
        };

    public static string Report(Solution solution)
    {
        string report = $"{solution.Names.Model}: {Explain(solution)}{Environment.NewLine}  X = {List(solution.X)}";
        return solution.Multipliers.Length == 0
            ? report
            : $"{report}{Environment.NewLine}  Multipliers = {List(solution.Multipliers)}";
    }

    public static string Count(int count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    static string Effort(Solution solution) =>
        Invariant(
            $"after {Count(solution.Iterations, "iteration")} and {Count(solution.NewtonSteps, "Newton step")}, with residual {solution.Residual:G3}"
        );

    static string Worst(Solution solution)
    {
        (int worst, int variables) = (solution.Findings.Worst, solution.X.Length);
        if (worst < 0)
            return "";
        string place =
            worst < variables
                ? Invariant($"the slope of {solution.Names.GoalOf(worst)} in x[{worst}]")
                : $"the constraint {solution.Names.Row(worst - variables)}";
        return Invariant($" The worst part, {Math.Abs(solution.Findings.WorstValue):G3}, is {place}.");
    }

    static string Culprit(Solution solution) =>
        solution.Findings.NotFinite >= 0
            ? solution.Names.Output(solution.Findings.NotFinite)
            : $"a method of {solution.Names.Model}";

    static string Unmet(Solution solution)
    {
        Findings found = solution.Findings;
        var rows = new List<string>();
        for (int r = 0; r < Math.Min(found.Unmet, Findings.MostRows); r++)
            rows.Add(Invariant($"{solution.Names.Row(found.UnmetRows[r])} (off by {found.Violations[r]:G3})"));
        if (found.Unmet > Findings.MostRows)
            rows.Add(Count(found.Unmet - Findings.MostRows, "more row"));
        string names = rows.Count == 1 ? rows[0] : $"{string.Join(", ", rows[..^1])} and {rows[^1]}";
        return $"{names} cannot be met{(found.BoundsResist ? " within the bounds" : "")}";
    }

    static string List(double[] values) =>
        $"({string.Join(", ", values.Take(MostShown).Select(value => (value + 0.0).ToString("G7", CultureInfo.InvariantCulture)))}"
        + (values.Length > MostShown ? Invariant($", ... {values.Length - MostShown} more)") : ")");
}
