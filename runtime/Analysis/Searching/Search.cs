using QepGen.Analysis.Verifying;
using QepGen.Derivatives;
using QepGen.Numerics;
using QepGen.Solving;

namespace QepGen.Analysis.Searching;

/// <summary>Solves from many starts, keeps the distinct KKT points, and sorts them into equilibria and others.</summary>
internal sealed class Search(Solver solver, FindAllOptions options, int seed, CancellationToken cancellationToken)
{
    const int MostSharpenings = 12;

    readonly ModelSystem system = (ModelSystem)solver.System;
    readonly double tolerance = solver.Options.JudgingTolerance();
    Solution? failure;

    public Equilibria Run(int starts)
    {
        var random = new Random(seed & int.MaxValue);
        var found = new Sightings(system, tolerance);
        var scatterer = new Scatterer(system, options, random, found.All);
        var guess = new Guess(solver.Refresh(), cancellationToken);
        for (int number = 0; number < starts; number++)
        {
            // Newton's method is drawn to unstable points, and best responses to stable ones. Descent reaches all of a minimisation's.
            double[] x = scatterer.Point(number);
            Solution? solution =
                number == 0 || system.IsMinimization
                    ? null
                    : Solve(
                        (number % 5) switch
                        {
                            1 or 3 => guess.AtRandom(x, random),
                            2 => guess.AsItLies(Respond(x), tolerance),
                            _ => x,
                        },
                        Aim.NearestKktPoint
                    );
            solution ??= Solve(x, Aim.Equilibrium);
            if (
                solution is not null
                && !found.Recognize(solution.X)
                && Sharpen(Sight(solution)) is var point
                && found.Add(point)
            )
                scatterer.Learn(point);
            if (number == 0)
                found.Gauge(x);
        }

        // The response that refutes a point often lies beside an equilibrium that no start reached.
        int failed = starts - found.All.Sum(point => point.Hits);
        for (int count = 0; count < starts && found.NextResponse(cancellationToken) is { } response; count++)
        {
            if (
                Vectors.AreFinite(response)
                && Solve(response, Aim.Equilibrium) is { } solution
                && !found.Recognize(solution.X)
            )
                found.Add(Sharpen(Sight(solution)));
        }

        Func<Sighting, bool> isEquilibrium = found.Judge(cancellationToken);
        ILookup<bool, Sighting> verdicts = found.All.ToLookup(isEquilibrium);
        List<Sighting> equilibria = [.. verdicts[true]];
        Sighting? loose = new Continuum(equilibria, SightFrom, (point, x) =>
            SightFrom(guess.OnRowsOf(point.Solution, x, tolerance)) is { Tangent: not null } near && isEquilibrium(near)
                ? near
                : null
        ).Find();
        return Harvest.Gather(
            starts,
            failed,
            loose is null ? Sightings.Joined(equilibria) : equilibria,
            Sightings.Joined(verdicts[false]),
            loose,
            failure
        );
    }

    // The start is x, or (x, λ).
    Solution? Solve(double[] start, Aim aim)
    {
        int variables = system.Variables;
        Solution solution = solver.SolveEntered(
            start.AsSpan(0, variables),
            start.AsSpan(variables),
            null,
            aim,
            cancellationToken
        );
        cancellationToken.ThrowIfCancellationRequested();
        if (solution.Status == SolveStatus.Solved)
            return solution;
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
            if (Solve(next, Aim.NearestKktPoint) is not { } better)
                break;
            if (better.Residual >= point.Solution.Residual || !point.Covers(better.X))
                break;
            (better.Iterations, better.NewtonSteps) = (
                better.Iterations + point.Solution.Iterations,
                better.NewtonSteps + point.Solution.NewtonSteps + 1
            );
            point = Sight(better);
        }
        return point;
    }

    double[] Respond(double[] x)
    {
        var from = new Solution(system);
        x.CopyTo(from.X, 0);
        double[] response = Verifier
            .Run(new Standpoint(system, from, tolerance), new() { Starts = 0 }, cancellationToken)
            .BestResponse;
        return Vectors.AreFinite(response) ? response : x;
    }
}
