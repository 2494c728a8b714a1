using QepGen.Analysis.Operators;
using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>Moves a point by as little as it can onto some rows, and fits their multipliers there.</summary>
/// <param name="system">Is left evaluated at the result.</param>
/// <param name="rows">The rows that are to be 0.</param>
/// <param name="moving">The variables that may move.</param>
/// <param name="cancellationToken">Throws.</param>
internal sealed class RowProjection(KktSystem system, int[] rows, int[] moving, CancellationToken cancellationToken)
{
    // Added to the scaled normal equations. That of the multipliers is larger, so that they stay small where rows are dependent.
    const double StepRegularization = 1e-14;
    const double MultiplierRegularization = 1e-7;

    const double SufficientDecrease = 0.9;

    readonly int[] unknowns = system.UnknownsOf(rows);

    /// <summary>Gauss–Newton steps, for as long as they pay.</summary>
    /// <param name="x">Where to start.</param>
    /// <param name="units">The sizes in which the variables' moves are compared.</param>
    /// <param name="longestStep">In those units.</param>
    /// <param name="mostSteps">A limit.</param>
    public double[] Project(double[] x, double[] units, double longestStep, int mostSteps)
    {
        system.Evaluate(x);
        for (int count = 0; count < mostSteps; count++)
        {
            bool isDone = moving.Length == 0 || rows.All(row => system.RowValues[row] == 0);
            if (isDone || Step(x, units, longestStep) is not { } moved)
                break;
            x = moved;
        }
        system.Evaluate(x);
        return x;
    }

    /// <summary>The multipliers of all rows, of any sign, that leave the least of F + Gλ in the moving variables at the last point.</summary>
    public double[] FitMultipliers()
    {
        double[] multipliers = new double[system.Rows];
        double[] ones = Dense.Ones(moving.Length);
        system.Differentiate(0, multipliers);
        LinearMap gradients = system.Block(moving, unknowns);
        double[] scales = RowNorms.Inverses([gradients.Transposed], ones);
        gradients = gradients.Scaled(ones, scales);

        var equations = new NormalEquations(gradients, cancellationToken);
        if (!equations.Factor(_ => MultiplierRegularization))
            return multipliers;

        double[] descent = Array.ConvertAll(moving, j => -system.Field[j]);
        double[] fitted = Dense.Times(scales, equations.Solve(gradients.Transposed.Apply(descent)));
        for (int k = 0; k < rows.Length; k++)
            multipliers[rows[k]] = double.IsFinite(fitted[k]) ? fitted[k] : 0;
        return multipliers;
    }

    /// <summary>The point after the shortest step that meets the linearised rows; null unless that lessens their violation.</summary>
    double[]? Step(double[] x, double[] units, double longestStep)
    {
        double[] movingUnits = Array.ConvertAll(moving, j => units[j]);
        system.Differentiate(0, new double[system.Rows]);
        LinearMap jacobian = system.Block(unknowns, moving);
        double[] weights = RowNorms.Inverses([jacobian], movingUnits);
        double[] residual = WeightedRows(weights);

        LinearMap gradients = jacobian.Scaled(weights, movingUnits).Transposed;
        var equations = new NormalEquations(gradients, cancellationToken);
        if (!equations.Factor(_ => StepRegularization))
            return null;
        double[] step = gradients.Apply(equations.Solve(residual));
        if (!step.All(entry => Math.Abs(entry) <= longestStep))
            return null;

        double[] moved = [.. x];
        for (int k = 0; k < moving.Length; k++)
            moved[moving[k]] = system.WithinBounds(moving[k], x[moving[k]] - step[k] * movingUnits[k]);
        bool hasImproved =
            system.Evaluate(moved) && Dense.Norm(WeightedRows(weights)) < SufficientDecrease * Dense.Norm(residual);
        return hasImproved ? moved : null;
    }

    double[] WeightedRows(double[] weights) => Dense.Create(rows.Length, k => weights[k] * system.RowValues[rows[k]]);
}
