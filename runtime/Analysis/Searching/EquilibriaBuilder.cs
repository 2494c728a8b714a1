using static System.FormattableString;
using static QepGen.Results.Messages;

namespace QepGen.Analysis.Searching;

/// <summary>Orders and words the result of a search.</summary>
/// <param name="starts">How many were tried.</param>
/// <param name="failed">How many of them reached no KKT point.</param>
/// <param name="firstFailure">The first solve that failed.</param>
internal sealed class EquilibriaBuilder(int starts, int failed, Solution? firstFailure)
{
    /// <param name="equilibria">The points that passed verification.</param>
    /// <param name="refuted">The other KKT points.</param>
    /// <param name="nonIsolated">An equilibrium that does not seem isolated.</param>
    public Equilibria Build(List<FoundPoint> equilibria, List<FoundPoint> refuted, FoundPoint? nonIsolated)
    {
        Solution[] ordered = Order(equilibria, firstVariable: 0);
        int position = nonIsolated is null ? -1 : Array.IndexOf(ordered, nonIsolated.Solution);
        return new Equilibria(ordered)
        {
            SeemsContinuum = nonIsolated is not null,
            Refuted = Order(refuted, firstVariable: 0),
            Message = string.Join(' ', Sentences(equilibria, refuted.Count, position)),
        };
    }

    static Solution[] Order(List<FoundPoint> points, int firstVariable)
    {
        for (int variable = firstVariable; points.Count > 1 && variable < points[0].X.Length; variable++)
        {
            List<List<FoundPoint>> ties = GroupTies(points, variable);
            if (ties.Count > 1)
                return [.. ties.SelectMany(tie => Order(tie, variable + 1))];
        }
        return [.. points.Select(point => point.Solution)];
    }

    /// <summary>Values that differ by no more than their errors tie, so that noise in one variable does not overrule the next.</summary>
    static List<List<FoundPoint>> GroupTies(List<FoundPoint> points, int j)
    {
        List<List<FoundPoint>> ties = [];
        foreach (FoundPoint point in points.OrderBy(point => point.X[j]))
        {
            bool isTied = ties is [.., [var first, ..]] && point.X[j] - first.X[j] <= point.Errors[j] + first.Errors[j];
            if (!isTied)
                ties.Add([]);
            ties[^1].Add(point);
        }
        return ties;
    }

    IEnumerable<string> Sentences(List<FoundPoint> equilibria, int refuted, int nonIsolated)
    {
        string number = equilibria.Count switch
        {
            0 => "no equilibrium",
            1 => "1 equilibrium",
            _ => Invariant($"{equilibria.Count} equilibria"),
        };
        yield return $"Found {number} from {Count(starts, "start")}.";

        int rare = equilibria.Count(point => point.Hits == 1);
        if (nonIsolated >= 0)
            yield return Invariant(
                $"There seems to be a continuum, of which this is a sample: equilibrium {nonIsolated} has others beside it at every small distance tried."
            );
        else if (rare > 0)
            yield return Invariant($"{rare} came from one start only, so more starts may find more.");

        if (refuted > 0)
            yield return $"Left out, as someone has a better response there: {Count(refuted, "KKT point")}.";
        if (failed > 0)
            yield return $"{Count(failed, "start")} reached no KKT point.";
        if (failed == starts && firstFailure is not null)
            yield return $"The first ended so: {firstFailure.Message}";
    }
}
