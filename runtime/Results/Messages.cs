using QepGen.Problems;
using static System.FormattableString;

namespace QepGen.Results;

/// <summary>Says what happened, where it is worst, and what to try.</summary>
internal static class Messages
{
    const string SaddleAdvice = "no minimum was reached from it. Try another start.";

    public static string Explain(Solution solution) =>
        solution.Status switch
        {
            SolveStatus.Solved => Solved(solution),
            SolveStatus.Infeasible => Infeasible(solution),
            SolveStatus.Stalled => Stalled(solution),
            SolveStatus.Diverged => Diverged(solution),
            SolveStatus.NotFinite => NotFinite(solution),
            SolveStatus.IterationLimit or SolveStatus.TimeLimit or SolveStatus.Cancelled => Interrupted(solution),
            _ => "Not solved: the solve did not finish.",
        };

    /// <summary>The verdict on a point from which no step was taken.</summary>
    public static string Evaluated(Solution solution)
    {
        if (solution.Status == SolveStatus.NotFinite)
            return $"Not finite: the value or slope of {Culprit(solution)} is NaN, infinite or too large at the point.";

        string residual = Invariant($"with residual {solution.Residual:G3}.");
        return solution.Status == SolveStatus.Solved
            ? $"The point is a solution, {residual}{FalseConditions.Describe(solution)}"
            : $"The point is not a solution, {residual}{Worst(solution)}";
    }

    /// <summary>The verdict on a point that could be evaluated only after it was moved.</summary>
    public static string OutsideBounds(Solution solution, int variable, double distance) =>
        Invariant($"The point is not a solution: {solution.Names.Variable(variable)} lies {distance:G3} outside ")
        + "its bounds. The rows, goals and reduced costs are those of the nearest point within the bounds.";

    /// <summary>How far a continuation came.</summary>
    /// <param name="share">The last share that was solved.</param>
    /// <param name="target">The share that was tried next.</param>
    /// <param name="failure">The solve that was tried there.</param>
    public static string PathEnded(double share, double target, Solution failure)
    {
        string reached = Invariant(
            $"Followed the path to share {share:G6} of 1, where the solution and the data now stand."
        );
        string cause = failure.Status switch
        {
            SolveStatus.IterationLimit => "It reached the iteration limit: raise MaxIterations or MaxNewtonSteps.",
            SolveStatus.TimeLimit => "It reached the time limit: raise TimeLimit.",
            SolveStatus.Cancelled => "It was cancelled.",
            _ => Invariant($"The path may end or turn back there. At share {target:G6}: {failure.Message}"),
        };
        return $"{reached} {cause}";
    }

    public static string Count(int count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>Such as "a, b and c".</summary>
    public static string Conjunction(List<string> items) =>
        items.Count == 1 ? items[0] : $"{string.Join(", ", items[..^1])} and {items[^1]}";

    static string Solved(Solution solution)
    {
        string saddle = solution.Findings.IsSaddle
            ? $" The point is a saddle or a maximum of the objective, and {SaddleAdvice}"
            : "";
        return $"Solved {Effort(solution)}.{saddle}{FalseConditions.Describe(solution)}";
    }

    static string Infeasible(Solution solution)
    {
        Findings findings = solution.Findings;
        List<string> rows = [];
        for (int place = 0; place < Math.Min(findings.Unmet, Findings.MostRows); place++)
        {
            string row = solution.Names.Row(findings.UnmetRows[place]);
            rows.Add(Invariant($"{row} (off by {findings.Violations[place]:G3})"));
        }
        if (findings.Unmet > Findings.MostRows)
            rows.Add(Count(findings.Unmet - Findings.MostRows, "more row"));

        string where = findings.BoundsResist ? " within the bounds" : "";
        return $"Infeasible: {Conjunction(rows)} cannot be met{where}. No small move lessens the violation. "
            + "The finding is local: check these constraints and their data, "
            + "and if they can be met, start nearer to a point that meets them.";
    }

    static string Stalled(Solution solution)
    {
        string opening = $"Stalled {Effort(solution)}.";
        if (solution.Findings.IsSaddle)
            return $"{opening} The point is a KKT point, but a saddle or a maximum of the objective, and {SaddleAdvice}";

        if (solution.Findings.IsOnPlateau)
        {
            return $"{opening}{Worst(solution)} It is small only because the model is almost flat there, "
                + "as far out on the tail of an exponential. "
                + "Start where the model's values change, or add bounds that keep the point there.";
        }

        string advice = solution.Findings.IsPaper
            ? "Try the automatic method or another start"
            : "Try another start, look there for a kink or a jump, or loosen Tolerance";
        return $"{opening}{Worst(solution)} {advice}; the problem may also have no KKT point.";
    }

    static string Diverged(Solution solution)
    {
        int variable = solution.Findings.Worst;
        string runaway = $"{solution.Names.Variable(variable)}, of {solution.Names.GoalOf(variable)},";
        return Invariant($"Diverged: {runaway} ran off to {solution.Findings.WorstValue:G3}. ")
            + "There may be no solution: look for a missing bound or constraint, or a wrong sign.";
    }

    static string NotFinite(Solution solution) =>
        $"Not finite: the value or slope of {Culprit(solution)} is NaN, infinite or too large at the start, "
        + "and at each point tried near it. "
        + "Start inside its domain, add bounds that keep the point there, or look for a NaN in its data.";

    static string Interrupted(Solution solution)
    {
        string state = $"{Effort(solution)}.{Worst(solution)}";
        return solution.Status switch
        {
            SolveStatus.IterationLimit =>
                $"Reached the iteration limit {state} Raise MaxIterations or MaxNewtonSteps, or call Resolve to go on.",
            SolveStatus.TimeLimit => $"Reached the time limit {state} Raise TimeLimit, or call Resolve to go on.",
            _ => $"Cancelled {state} Call Resolve to go on.",
        };
    }

    static string Effort(Solution solution)
    {
        string iterations = Count(solution.Iterations, "iteration");
        string steps = Count(solution.NewtonSteps, "Newton step");
        return Invariant($"after {iterations} and {steps}, with residual {solution.Residual:G3}");
    }

    /// <summary>A sentence on the largest entry of the residual, with a space before it; empty if none is known.</summary>
    static string Worst(Solution solution)
    {
        int unknown = solution.Findings.Worst;
        if (unknown < 0)
            return "";
        return Invariant(
            $" The worst part, {Math.Abs(solution.Findings.WorstValue):G3}, is {Place(solution, unknown)}."
        );
    }

    static string Place(Solution solution, int unknown)
    {
        ProblemNames names = solution.Names;
        int variables = solution.X.Length;
        if (unknown >= variables)
            return $"the constraint {names.Row(unknown - variables)}";
        return names.IsConditioned(unknown)
            ? $"the condition {names.GoalOf(unknown)} of {names.Variable(unknown)}"
            : $"the slope of {names.GoalOf(unknown)} in {names.Variable(unknown)}";
    }

    static string Culprit(Solution solution) =>
        solution.Findings.NotFinite >= 0
            ? solution.Names.Output(solution.Findings.NotFinite)
            : $"a method of {solution.Names.Model}";
}
