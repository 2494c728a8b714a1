using QepGen.Analysis.Verifying;
using QepGen.Derivatives;

namespace QepGen.Analysis.Searching;

/// <summary>The distinct KKT points found so far, and the verdicts on them.</summary>
internal sealed class Sightings(ModelSystem system, double tolerance)
{
    const double Epsilon = 2.2e-16;

    // Along a flat direction, the matrix of a multiple root is singular to rounding within about this distance.
    const double Flat = 1e-3;

    readonly Dictionary<Sighting, Verification> verdicts = [];
    double size = double.MaxValue;

    public List<Sighting> All { get; } = [];

    /// <summary>Notes how large the model's values are around the first start, and at the point reached from there.</summary>
    public void Gauge(double[] center)
    {
        var scales = new LocalScales(system, center);
        size = scales
            .Values.Concat(scales.Changes)
            .Concat(All.Select(point => point.Terms))
            .Where(double.IsFinite)
            .Select(Math.Abs)
            .Append(1)
            .Max();
    }

    /// <summary>Whether x is a point found before, which then counts one more start.</summary>
    public bool Recognize(double[] x, double[]? errors = null)
    {
        if (All.Find(point => point.Covers(x, errors)) is not { } known)
            return false;
        known.Hits++;
        return true;
    }

    /// <summary>True if the point is new, and was added.</summary>
    public bool Add(Sighting point)
    {
        // Far enough out, rounding excuses any residue, above all along a valley.
        bool isLost =
            point.Solution.Residual > Math.Max(1e-4, tolerance) * size
            || (point.Tangent is not null && Epsilon * point.Terms > tolerance * size);
        if (isLost || Recognize(point.X, point.Errors))
            return false;
        All.Add(point);
        return true;
    }

    /// <summary>Joins singular points that lie close together, once it is known that they are no part of a continuum.</summary>
    public static List<Sighting> Joined(IEnumerable<Sighting> points)
    {
        List<Sighting> kept = [];
        foreach (Sighting point in points.OrderBy(point => point.Solution.Residual))
        {
            if (kept.Find(other => other.Covers(point.X, Reach(point, point.Tangent ?? other.Tangent))) is { } same)
                same.Hits += point.Hits;
            else
                kept.Add(point);
        }
        return kept;

        static double[] Reach(Sighting point, double[]? tangent) =>
            tangent is null
                ? point.Errors
                :
                [
                    .. point.Errors.Select(
                        (error, j) => error + (tangent[j] == 0 ? 0 : Flat * Math.Max(1, Math.Abs(point.X[j])))
                    ),
                ];
    }

    /// <summary>A better response to a point that has not been verified yet; null if none is left. In a minimisation only the lowest is asked.</summary>
    public double[]? NextResponse(CancellationToken cancellationToken) =>
        (system.IsMinimization ? All.OrderBy(Objective).Take(1) : All)
            .Where(point => !verdicts.ContainsKey(point))
            .Select(point => Verify(point, cancellationToken))
            .FirstOrDefault(verdict => !verdict.IsEquilibrium)
            ?.BestResponse;

    /// <summary>The test of whether a point is an equilibrium. In a minimisation, the lowest point found is tried as a response too.</summary>
    public Func<Sighting, bool> Judge(CancellationToken cancellationToken)
    {
        Sighting? lowest = system.IsMinimization ? All.MinBy(Objective) : null;
        int[] variables = [.. Enumerable.Range(0, system.Variables)];
        return point =>
            (
                lowest is null
                || Objective(point) - Objective(lowest) <= At(point).AllowedGain(variables, lowest.X, Objective(point))
            ) && Verify(point, cancellationToken).IsEquilibrium;
    }

    Verification Verify(Sighting point, CancellationToken cancellationToken) =>
        verdicts.TryGetValue(point, out Verification? known)
            ? known
            : verdicts[point] = Verifier.Run(At(point), new(), cancellationToken);

    Standpoint At(Sighting point) => new(system, point.Solution, tolerance);

    double Objective(Sighting point)
    {
        system.Evaluate(point.X);
        return system.Objective;
    }
}
