using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Analysis.Verifying;
using QepGen.Numerics;

namespace QepGen.Analysis.Searching;

/// <summary>The distinct KKT points found so far, and the verdicts on them.</summary>
internal sealed class FoundPoints(SolverCore core, CancellationToken cancellationToken)
{
    // Along a flat direction, the matrix of a multiple root is singular to rounding within about this share of a unit.
    const double FlatDistance = 1e-3;

    // As a share of the typical terms, a residual that only the rounding of a far point can excuse.
    const double LargestResidual = 1e-4;

    readonly Dictionary<FoundPoint, Verification> verdicts = [];

    // For each KKT condition; empty until the first start has been solved.
    double[] typicalTerms = [];

    public List<FoundPoint> All { get; } = [];

    /// <summary>Joins singular points that lie close together, once it is known that they are no part of a continuum.</summary>
    public static List<FoundPoint> MergeSingular(IEnumerable<FoundPoint> points)
    {
        List<FoundPoint> kept = [];
        foreach (FoundPoint point in points.OrderBy(point => point.Solution.Residual))
        {
            FoundPoint? same = kept.Find(other =>
                other.Covers(point.X, WidenedErrors(point, point.Tangent ?? other.Tangent))
            );
            if (same is not null)
                same.Hits += point.Hits;
            else
                kept.Add(point);
        }
        return kept;
    }

    /// <summary>Notes how large the terms are around the first start, and at the point reached from there.</summary>
    public void MeasureTypicalTerms(LocalScales center)
    {
        typicalTerms =
        [
            .. Dense.Create(core.System.Variables, center.GradientSize),
            .. Dense.Create(core.System.Rows, center.RowSize),
        ];

        // A start from which no point was reached may lie on a plateau, so the user's unit stands in.
        double[] reached = All.Count > 0 ? All[0].Terms : Dense.Ones(typicalTerms.Length);
        for (int i = 0; i < reached.Length; i++)
            typicalTerms[i] = double.MaxNumber(typicalTerms[i], reached[i]);
    }

    /// <summary>Whether x is a point found before, which then counts one more start.</summary>
    public bool TryCountHit(double[] x, double[]? errors = null)
    {
        if (All.Find(point => point.Covers(x, errors)) is not { } known)
            return false;
        known.Hits++;
        return true;
    }

    /// <summary>True if the point is new, and was added.</summary>
    public bool Add(FoundPoint point)
    {
        if (HasLargeResidual(point) || IsLostInValley(point) || TryCountHit(point.X, point.Errors))
            return false;
        All.Add(point);
        return true;
    }

    /// <summary>A better response to a point that has not been verified yet; null if none is left. In a minimisation only the lowest is asked.</summary>
    public double[]? NextRefutingResponse()
    {
        IEnumerable<FoundPoint> points = core.System.IsMinimization ? All.OrderBy(Objective).Take(1) : All;
        return points
            .Where(point => !verdicts.ContainsKey(point))
            .Select(Verify)
            .FirstOrDefault(verdict => !verdict.IsEquilibrium)
            ?.BestResponse;
    }

    /// <summary>The test of whether a point is an equilibrium. In a minimisation, the lowest point found is tried as a response too.</summary>
    public Func<FoundPoint, bool> CreateEquilibriumTest()
    {
        FoundPoint? lowest = core.System.IsMinimization ? All.MinBy(Objective) : null;
        return point => (lowest is null || !IsAbove(point, lowest)) && Verify(point).IsEquilibrium;
    }

    static double[] WidenedErrors(FoundPoint point, double[]? tangent) =>
        Dense.Create(point.X.Length, j =>
            point.Errors[j] + (tangent is null || tangent[j] == 0 ? 0 : FlatDistance * point.Unit(j))
        );

    bool HasLargeResidual(FoundPoint point)
    {
        double share = Math.Max(LargestResidual, core.AnalysisTolerance);
        double allowed = Math.Max(core.AnalysisTolerance, share * Vectors.LargestMagnitude(typicalTerms));
        return typicalTerms.Length > 0 && point.Solution.Residual > allowed;
    }

    /// <summary>Far along a curved valley the matrix is singular, and rounding hides the slope along the valley's floor.</summary>
    bool IsLostInValley(FoundPoint point) =>
        point.Tangent is not null
        && point
            .Terms.Zip(typicalTerms)
            .Any(pair => Vectors.Epsilon * pair.First > core.AnalysisTolerance * pair.Second);

    bool IsAbove(FoundPoint point, FoundPoint lowest)
    {
        var verified = new VerifiedPoint(core, point.X, point.Solution.Multipliers, core.AnalysisTolerance);
        double objective = Objective(point);
        return objective - Objective(lowest)
            > verified.AllowedGain([.. Enumerable.Range(0, point.X.Length)], lowest.X, objective);
    }

    Verification Verify(FoundPoint point)
    {
        if (!verdicts.TryGetValue(point, out Verification? verdict))
        {
            verdict = Verifier.Run(core, point.Solution, new VerifyOptions(), cancellationToken);
            verdicts[point] = verdict;
        }
        return verdict;
    }

    double Objective(FoundPoint point)
    {
        core.System.Evaluate(point.X);
        return core.System.Objective;
    }
}
