using QepGen.Analysis.Verifying;
using QepGen.LinearAlgebra;
using QepGen.Solving;
using QepGen.Structure;
using static System.FormattableString;
using static QepGen.Solving.Messages;

namespace QepGen.Analysis.Searching;

/// <summary>Solves from many starts, keeps the distinct KKT points, and sorts them into equilibria and others.</summary>
internal sealed class Search(Solver solver, FindAllOptions options, int seed, CancellationToken cancellationToken)
{
    const int MostSharpenings = 12;

    readonly List<Sighting> found = [];
    Solution? failure;

    double Tolerance => Math.Max(1e-7, 10 * solver.Options.Tolerance);

    public Equilibria Run(int starts)
    {
        var random = new Random(seed & int.MaxValue);
        var scatterer = new Scatterer(solver.System, options, random, found);
        var guess = new Guess(solver.Refresh(), cancellationToken);
        for (int number = 0; number < starts; number++)
        {
            // Newton's method is drawn to unstable points, and best responses to stable ones. Descent reaches all of a minimisation's.
            double[] x = scatterer.Point(number);
            Solution? solution = number == 0 || solver.System.IsMinimization ? null : Solve((number % 5) switch
            {
                1 or 3 => guess.AtRandom(x, random),
                2 => guess.AsItLies(Respond(x), Tolerance),
                _ => x,
            }, Aim.NearestKktPoint);
            if ((solution ?? Solve(x, Aim.Equilibrium)) is { } solved && Record(solved) is { } fresh) scatterer.Learn(fresh);
        }

        ILookup<bool, Sighting> verdicts = found.ToLookup(point => Verify(point.Solution, new()).IsEquilibrium);
        List<Sighting> equilibria = [.. verdicts[true]];
        Sighting? loose = new Continuum(equilibria, SightFrom, (point, x) => SightFrom(guess.OnRowsOf(point.Solution, x, Tolerance))).Find();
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

    // The start is x, or (x, λ).
    Solution? Solve(double[] start, Aim aim)
    {
        int variables = solver.System.Variables;
        Solution solution = solver.SolveEntered(start.AsSpan(0, variables), start.AsSpan(variables), null, aim, cancellationToken);
        cancellationToken.ThrowIfCancellationRequested();
        if (solution.Status == SolveStatus.Solved) return solution;
        failure ??= solution;
        return null;
    }

    Sighting Sight(Solution solution) => new(solver.Refresh(), solution, solver.Options.Tolerance);

    Sighting? SightFrom(double[] start) => Solve(start, Aim.NearestKktPoint) is { } solution ? Sight(solution) : null;

    // Near a multiple root the tolerance is met far from it, and a response to such a point can still gain.
    Sighting Sharpen(Sighting point)
    {
        for (int step = 0; step < MostSharpenings && point.Next is { } next && Vectors.AreFinite(next); step++)
        {
            if (Solve(next, Aim.NearestKktPoint) is not { } better) break;
            if (better.Residual >= point.Solution.Residual || !point.Covers(better.X)) break;
            (better.Iterations, better.NewtonSteps) = (better.Iterations + point.Solution.Iterations, better.NewtonSteps + point.Solution.NewtonSteps + 1);
            point = Sight(better);
        }
        return point;
    }

    // Returns the point if it is new.
    Sighting? Record(Solution solution)
    {
        Sighting? known = found.Find(point => point.Covers(solution.X));
        if (known is null)
        {
            Sighting fresh = Sharpen(Sight(solution));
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

    double[] Respond(double[] x)
    {
        var from = new Solution(solver.System);
        x.CopyTo(from.X, 0);
        double[] response = Verify(from, new() { Starts = 0 }).BestResponse;
        return Vectors.AreFinite(response) ? response : x;
    }

    Verification Verify(Solution solution, VerifyOptions settings) =>
        Verifier.Run(new Standpoint((ModelSystem)solver.System, solution, Tolerance), settings, cancellationToken);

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
