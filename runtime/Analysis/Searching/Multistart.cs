using QepGen.Analysis.Shared;
using QepGen.Analysis.Verifying;
using QepGen.Numerics;
using QepGen.Solving;

namespace QepGen.Analysis.Searching;

/// <summary>Solves from many starts, keeps the distinct KKT points, and sorts them into equilibria and others.</summary>
internal sealed class Multistart(SolverCore core, FindAllOptions options, int seed, CancellationToken cancellationToken)
{
    const int MostPolishingSteps = 12;

    readonly Random random = new(seed & int.MaxValue);
    readonly FoundPoints found = new(core, cancellationToken);
    readonly ActiveSetCrash crash = new(core, cancellationToken);
    Solution? firstFailure;

    public Equilibria Run(int starts)
    {
        SolveFromStarts(starts);
        int failed = starts - found.All.Sum(point => point.Hits);
        SolveFromRefutations(starts);

        Func<FoundPoint, bool> isEquilibrium = found.CreateEquilibriumTest();
        ILookup<bool, FoundPoint> byVerdict = found.All.ToLookup(isEquilibrium);
        List<FoundPoint> equilibria = [.. byVerdict[true]];
        FoundPoint? nonIsolated = new ContinuumTest(equilibria, FindNearest, FindOnRows).FindNonIsolated();
        if (nonIsolated is null)
            equilibria = FoundPoints.MergeSingular(equilibria);
        return new EquilibriaBuilder(starts, failed, firstFailure).Build(
            equilibria,
            FoundPoints.MergeSingular(byVerdict[false]),
            nonIsolated
        );

        FoundPoint? FindOnRows(FoundPoint point, double[] x) =>
            FindNearest(crash.OnRowsOf(point.Solution, x)) is { Tangent: not null } near && isEquilibrium(near)
                ? near
                : null;
    }

    void SolveFromStarts(int starts)
    {
        var sampler = new StartSampler(core, options, random, found.All);
        for (int number = 0; number < starts; number++)
        {
            // Descent reaches all of a minimisation's equilibria, so only other problems try Newton's method alone.
            double[] x = sampler.Start(number);
            Solution? solution = null;
            if (number > 0 && !core.System.IsMinimization)
                solution = Solve(ImproveStart(x, number), Aim.NearestKktPoint);
            solution ??= Solve(x, Aim.Equilibrium);

            if (Keep(solution) is { } point)
                sampler.Learn(point);
            if (number == 0)
                found.MeasureTypicalTerms(sampler.CenterScales);
        }
    }

    /// <summary>Newton's method is drawn to unstable points, and best responses to stable ones, so they take turns.</summary>
    double[] ImproveStart(double[] x, int number) =>
        (number % 5) switch
        {
            1 or 3 => crash.AtRandom(x, random),
            2 => crash.OnOwnActiveSet(BestResponseTo(x)),
            _ => x,
        };

    /// <summary>The response that refutes a point often lies beside an equilibrium that no start reached.</summary>
    void SolveFromRefutations(int most)
    {
        for (int count = 0; count < most && found.NextRefutingResponse() is { } response; count++)
        {
            if (Vectors.AreFinite(response))
                Keep(Solve(response, Aim.Equilibrium));
        }
    }

    /// <summary>Returns the point, if it is new.</summary>
    FoundPoint? Keep(Solution? solution)
    {
        if (solution is null || found.TryCountHit(solution.X))
            return null;
        FoundPoint point = Polish(new FoundPoint(core, solution));
        return found.Add(point) ? point : null;
    }

    /// <summary>Solves from x, or from (x, λ); null if that fails.</summary>
    Solution? Solve(double[] start, Aim aim)
    {
        int n = core.System.Variables;
        var solution = new Solution(core.System);
        core.Solve(start.AsSpan(0, n), start.AsSpan(n), solution, aim, cancellationToken);
        cancellationToken.ThrowIfCancellationRequested();
        if (solution.Status == SolveStatus.Solved)
            return solution;
        firstFailure ??= solution;
        return null;
    }

    FoundPoint? FindNearest(double[] start) =>
        Solve(start, Aim.NearestKktPoint) is { } solution ? Polish(new FoundPoint(core, solution)) : null;

    /// <summary>Near a multiple root the tolerance is met far from it, and a response to such a point can still gain.</summary>
    FoundPoint Polish(FoundPoint point)
    {
        for (int step = 0; step < MostPolishingSteps; step++)
        {
            if (point.Next is not { } next || !Vectors.AreFinite(next))
                break;
            if (Solve(next, Aim.NearestKktPoint) is not { } better)
                break;
            if (better.Residual >= point.Solution.Residual || !point.Covers(better.X))
                break;
            better.Iterations += point.Solution.Iterations;
            better.NewtonSteps += point.Solution.NewtonSteps + 1;
            point = new FoundPoint(core, better);
        }
        return point;
    }

    double[] BestResponseTo(double[] x)
    {
        var from = new Solution(core.System);
        x.CopyTo(from.X, 0);
        double[] response = Verifier.Run(core, from, new VerifyOptions { Starts = 0 }, cancellationToken).BestResponse;
        return Vectors.AreFinite(response) ? response : x;
    }
}
