using QepGen.Analysis.Maps;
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
    const double Rounding = 1e-15,
        Margin = 3,
        LargestError = 1e-4;

    public LimitPoint(Site site)
    {
        KktSystem system = site.System;
        double[] x = [.. site.X];
        foreach (int j in site.ActiveBounds)
            x[j] = site.Bound(j);
        if (!system.Evaluate(x))
            x = site.X;
        double size = Vectors.LargestMagnitude(x) is > 0 and < 1 and double small ? small : 1;
        var projection = new Projection(
            system,
            site.ActiveRows,
            [.. site.Variables.Except(site.ActiveBounds)],
            site.Token
        );
        X = projection.Project(x, [.. x.Select(value => Math.Max(size, Math.Abs(value)))], reach: 2, MostSteps);
        Field = [.. system.Field];
        double[] errors = Errors(site);
        Blurred = Nearby.Point(
            system,
            X,
            j => Math.Min(Margin * errors[j], LargestError * Math.Max(1, Math.Abs(X[j]))),
            new(0)
        );
        Far = Nearby.Point(
            system,
            X,
            j => Math.Min(errors[j] / Math.Sqrt(Rounding), Math.Max(1, Math.Abs(X[j]))) / 10,
            new(0)
        );
    }

    public double[] X { get; }

    /// <summary>F there.</summary>
    public double[] Field { get; }

    /// <summary>Another point, which the rows cannot tell from <see cref="X"/>.</summary>
    public double[] Blurred { get; }

    /// <summary>A point so far away that the rows have curved.</summary>
    public double[] Far { get; }

    // A row known to within ν, with the curvature κ, leaves a variable free by √(ν/κ): the scales that balance Σ ∇²cᵢ/νᵢ.
    double[] Errors(Site site)
    {
        KktSystem system = site.System;
        int n = system.Variables;
        if (site.ActiveRows.Length + site.ViolatedRows.Length == 0)
            return new double[n];
        double[] noise = Noise.Of(system, X),
            weights = new double[system.Rows];
        foreach (int row in site.ActiveRows)
            Weigh(row, Math.Abs(system.RowValues[row]));

        // A point of least violation is known to about the tolerance, and the violation there to its square.
        double accuracy = Math.Min(10 * site.Tolerance, LargestError);
        foreach (int row in site.ViolatedRows)
            Weigh(row, accuracy * accuracy * site.Violation(row));
        system.Differentiate(0, weights);
        var curvature = LinearMap.Of(system, site.Variables, site.Variables);
        return curvature.IsFinite ? Norms.Balance([curvature, curvature.Transposed]) : new double[n];

        void Weigh(int row, double error) =>
            weights[row] =
                (1 + Vectors.Scatter(0, row) / 2)
                / (error + noise[n + row] + Rounding * site.Scales.Terms[n + row] + 1e-60);
    }
}
