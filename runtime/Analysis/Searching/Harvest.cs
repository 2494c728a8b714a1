using static System.FormattableString;
using static QepGen.Results.Messages;

namespace QepGen.Analysis.Searching;

/// <summary>Orders and words the result of a search.</summary>
internal static class Harvest
{
    /// <param name="starts">How many were tried.</param>
    /// <param name="failed">How many of them reached no KKT point.</param>
    /// <param name="equilibria">The points that passed verification.</param>
    /// <param name="refuted">The other KKT points.</param>
    /// <param name="loose">An equilibrium that does not seem isolated.</param>
    /// <param name="failure">The first solve that failed.</param>
    public static Equilibria Gather(
        int starts,
        int failed,
        List<Sighting> equilibria,
        List<Sighting> refuted,
        Sighting? loose,
        Solution? failure
    )
    {
        Solution[] ordered = Ordered(equilibria);
        return new(ordered)
        {
            SeemsContinuum = loose is not null,
            Refuted = Ordered(refuted),
            Message = Explain(
                starts,
                failed,
                equilibria,
                refuted,
                loose is null ? -1 : Array.IndexOf(ordered, loose.Solution),
                failure
            ),
        };
    }

    // Values that differ by no more than their errors tie, so that noise in one variable does not overrule the next.
    static Solution[] Ordered(List<Sighting> points, int variable = 0)
    {
        while (points.Count > 1 && variable < points[0].X.Length)
        {
            List<List<Sighting>> ties = [];
            foreach (Sighting point in points.OrderBy(point => point.X[variable]))
            {
                Sighting? first = ties.Count == 0 ? null : ties[^1][0];
                if (
                    first is null
                    || point.X[variable] - first.X[variable] > point.Errors[variable] + first.Errors[variable]
                )
                    ties.Add([]);
                ties[^1].Add(point);
            }
            variable++;
            if (ties.Count > 1)
                return [.. ties.SelectMany(tie => Ordered(tie, variable))];
        }
        return [.. points.Select(point => point.Solution)];
    }

    static string Explain(
        int starts,
        int failed,
        List<Sighting> equilibria,
        List<Sighting> refuted,
        int loose,
        Solution? failure
    )
    {
        int rare = equilibria.Count(point => point.Hits == 1);
        string number = equilibria.Count switch
        {
            0 => "no equilibrium",
            1 => "1 equilibrium",
            _ => Invariant($"{equilibria.Count} equilibria"),
        };
        List<string> sentences = [$"Found {number} from {Count(starts, "start")}."];
        if (loose >= 0)
            sentences.Add(
                Invariant(
                    $"There seems to be a continuum, of which this is a sample: equilibrium {loose} has others beside it at every small distance tried."
                )
            );
        else if (rare > 0)
            sentences.Add(Invariant($"{rare} came from one start only, so more starts may find more."));
        if (refuted.Count > 0)
            sentences.Add($"Left out, as someone has a better response there: {Count(refuted.Count, "KKT point")}.");
        if (failed > 0)
            sentences.Add($"{Count(failed, "start")} reached no KKT point.");
        if (failed == starts && failure is not null)
            sentences.Add($"The first ended so: {failure.Message}");
        return string.Join(' ', sentences);
    }
}
