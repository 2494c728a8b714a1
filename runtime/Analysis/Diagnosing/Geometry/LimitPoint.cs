using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Analysis.Diagnosing;

/// <summary>
/// The point that a solution stands for, and how well it is known. A solver meets x² ≤ 0 at x = 1e-4, where the gradient is not
/// 0; so x is first moved onto its active rows, and a gradient then counts as 0 if it is within its change over the error left.
/// </summary>
internal sealed class LimitPoint
{
    // At a tangency each step only halves the distance.
    const int MostSteps = 40;

    // These three are in the variables' units.
    const double LongestStep = 2;
    const double LargestError = 1e-4;
    const double FarDistance = 0.1;

    const double RelativeRounding = 1e-15;
    const double ErrorMargin = 3;

    // It keeps the weight of a row that is known exactly finite.
    const double SmallestRowError = 1e-60;

    public LimitPoint(DiagnosedPoint point)
    {
        KktSystem system = point.System;
        double[] units = Dense.Create(point.X.Length, point.Scales.Unit);
        double[] onBounds = [.. point.X];
        foreach (int j in point.ActiveBounds)
            onBounds[j] = point.NearerBound(j);

        int[] moving = [.. point.Variables.Except(point.ActiveBounds)];
        var projection = new RowProjection(system, point.ActiveRows, moving, point.CancellationToken);
        X = projection.Project(system.Evaluate(onBounds) ? onBounds : point.X, units, LongestStep, MostSteps);
        Field = [.. system.Field];

        double[] errors = EstimateErrors(point);
        Perturbed = Sampling.Perturb(
            system,
            X,
            j => Math.Min(ErrorMargin * errors[j], LargestError * units[j]),
            new Random(0)
        );
        Far = Sampling.Perturb(
            system,
            X,
            j => FarDistance * Math.Min(errors[j] / Math.Sqrt(RelativeRounding), units[j]),
            new Random(0)
        );
    }

    public double[] X { get; }

    /// <summary>F there.</summary>
    public double[] Field { get; }

    /// <summary>Another point, which the rows cannot tell from <see cref="X"/>.</summary>
    public double[] Perturbed { get; }

    /// <summary>A point so far away that the rows have curved.</summary>
    public double[] Far { get; }

    /// <summary>A row known to within ν, with the curvature κ, leaves a variable free by √(ν/κ): the scales that balance Σ ∇²cᵢ/νᵢ.</summary>
    double[] EstimateErrors(DiagnosedPoint point)
    {
        KktSystem system = point.System;
        int n = system.Variables;
        if (point.ActiveRows.Length + point.ViolatedRows.Length == 0)
            return new double[n];

        double[] noise = RoundingNoise.Of(system, X, point.Scales.Unit);
        double[] weights = new double[system.Rows];
        foreach (int row in point.ActiveRows)
            weights[row] = Weight(row, Math.Abs(system.RowValues[row]));

        // A point of least violation is known to about the tolerance, and the violation there to its square.
        double accuracy = Math.Min(10 * point.Tolerance, LargestError);
        foreach (int row in point.ViolatedRows)
            weights[row] = Weight(row, accuracy * accuracy * point.Violation(row));

        system.Differentiate(0, weights);
        LinearMap curvature = system.Block(point.Variables, point.Variables);
        return curvature.IsFinite ? RuizScaling.Of([curvature, curvature.Transposed]) : new double[n];

        // The irregular factor keeps the curvatures of different rows from cancelling.
        double Weight(int row, double error)
        {
            double rounding = noise[n + row] + RelativeRounding * point.Scales.Terms[n + row];
            return (1 + Vectors.Scatter(0, row) / 2) / (error + rounding + SmallestRowError);
        }
    }
}
