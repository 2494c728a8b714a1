using QepGen.Analysis.Verifying;
using QepGen.Solving;
using QepGen.Structure;
using static System.FormattableString;
using static QepGen.Solving.Messages;

namespace QepGen.Analysis.Searching;

/// <summary>Solves from many starts, keeps the distinct KKT points, and sorts them into equilibria and others.</summary>
internal sealed class Search(Solver solver, FindAllOptions options, int seed, CancellationToken cancellationToken)
{
    readonly List<Sighting> found = [];
    Solution? failure;

    public Equilibria Run(int starts)
    {
        var scatterer = new Scatterer(solver.System, options, seed, found);
        for (int number = 0; number < starts; number++)
        {
            (double[] x, double[] multipliers) = (scatterer.Point(number), scatterer.Multipliers(number));

            // Newton's method is drawn to stable and unstable points alike. But a minimisation's equilibria are all reached by descent.
            Solution? solution = number == 0 || solver.System.IsMinimization ? null : Solve(x, multipliers, Aim.NearestKktPoint);
            if ((solution ?? Solve(x, multipliers, Aim.Equilibrium)) is { } solved && Record(solved) is { } fresh) scatterer.Learn(fresh);
        }

        ILookup<bool, Sighting> verdicts = found.ToLookup(IsEquilibrium);
        List<Sighting> equilibria = [.. verdicts[true]];
        Sighting? loose = new Continuum((x, multipliers) => Solve(x, multipliers, Aim.NearestKktPoint) is { } near ? Sight(near) : null).Find(equilibria);
        Solution[] ordered = Ordered(equilibria);
        return new(ordered)
        {
            SeemsContinuum = loose is not null,
            Refuted = Ordered([.. verdicts[false]]),
            Message = Explain(starts, equilibria, loose is null ? -1 : Array.IndexOf(ordered, loose.Solution)),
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
                if (first is null || point.X[variable] - first.X[variable] > point.Errors[variable] + first.Errors[variable]) ties.Add([]);
                ties[^1].Add(point);
            }
            variable++;
            if (ties.Count > 1) return [.. ties.SelectMany(tie => Ordered(tie, variable))];
        }
        return [.. points.Select(point => point.Solution)];
    }

    Solution? Solve(double[] x, double[] multipliers, Aim aim)
    {
        Solution solution = solver.SolveEntered(x, multipliers, null, aim, cancellationToken);
        cancellationToken.ThrowIfCancellationRequested();
        if (solution.Status == SolveStatus.Solved) return solution;
        failure ??= solution;
        return null;
    }

    Sighting Sight(Solution solution) => new(solver.Refresh(), solution, solver.Options.Tolerance);

    // Returns the point if it is new.
    Sighting? Record(Solution solution)
    {
        Sighting? known = found.Find(point => point.Covers(solution.X));
        if (known is null)
        {
            Sighting fresh = Sight(solution);
            known = found.Find(point => point.Covers(fresh.X, fresh.Errors));
            if (known is null)
            {
                found.Add(fresh);
                return fresh;
            }
        }
        known.Hits++;
        return null;
    }

    bool IsEquilibrium(Sighting point)
    {
        var standpoint = new Standpoint((ModelSystem)solver.System, point.Solution, Math.Max(1e-7, 10 * solver.Options.Tolerance));
        return Verifier.Run(standpoint, new(), cancellationToken).IsEquilibrium;
    }

    string Explain(int starts, List<Sighting> equilibria, int loose)
    {
        int refuted = found.Count - equilibria.Count, failed = starts - found.Sum(point => point.Hits), rare = equilibria.Count(point => point.Hits == 1);
        string number = equilibria.Count switch { 0 => "no equilibrium", 1 => "1 equilibrium", _ => Invariant($"{equilibria.Count} equilibria") };
        List<string> sentences = [$"Found {number} from {Count(starts, "start")}."];
        if (loose >= 0) sentences.Add(Invariant($"There seems to be a continuum, of which this is a sample: equilibrium {loose} has others beside it at every small distance tried."));
        else if (rare > 0) sentences.Add(Invariant($"{rare} came from one start only, so more starts may find more."));
        if (refuted > 0) sentences.Add($"Left out, as someone has a better response there: {Count(refuted, "KKT point")}.");
        if (failed > 0) sentences.Add($"{Count(failed, "start")} reached no KKT point.");
        if (found.Count == 0 && failure is not null) sentences.Add($"The first ended so: {failure.Message}");
        return string.Join(' ', sentences);
    }
}
