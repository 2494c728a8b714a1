using QepGen.Problems;

namespace QepGen.Analysis.Maps;

/// <summary>Moves a point by as little as it can onto some rows, and fits their multipliers there.</summary>
/// <param name="system">Is left evaluated at the result.</param>
/// <param name="rows">The rows that are to be 0.</param>
/// <param name="moving">The variables that may move.</param>
/// <param name="cancellationToken">Throws.</param>
internal sealed class Projection(KktSystem system, int[] rows, int[] moving, CancellationToken cancellationToken)
{
    const double Shift = 1e-14;

    readonly int[] unknowns = [.. rows.Select(row => system.Variables + row)];

    /// <summary>Gauss–Newton steps, for as long as they pay.</summary>
    /// <param name="x">Where to start.</param>
    /// <param name="units">The sizes in which the variables' moves are compared.</param>
    /// <param name="reach">The longest step, in those units.</param>
    /// <param name="steps">The most steps.</param>
    public double[] Project(double[] x, double[] units, double reach, int steps)
    {
        double[] inputs = [.. moving.Select(j => units[j])];
        system.Evaluate(x);
        for (int step = 0; step < steps && moving.Length > 0 && rows.Any(row => system.RowValues[row] != 0); step++)
        {
            system.Differentiate(0, new double[system.Rows]);
            var slopes = LinearMap.Of(system, unknowns, moving);
            double[] weights = Norms.Inverses(Norms.OfRows([slopes], inputs)),
                misfit = Misfit(weights);
            LinearMap gradients = slopes.Scaled(weights, inputs).Transposed;
            var equations = new NormalEquations(gradients, cancellationToken);
            if (!equations.Factor(_ => Shift))
                break;

            double[] move = gradients.Apply(equations.Solve(misfit)),
                moved = [.. x];
            if (!move.All(entry => Math.Abs(entry) <= reach))
                break;
            foreach ((int j, double entry) in moving.Zip(move))
                moved[j] = Math.Clamp(x[j] - entry * units[j], system.Lower[j], system.Upper[j]);
            if (!system.Evaluate(moved) || !(Norms.Length(Misfit(weights)) < 0.9 * Norms.Length(misfit)))
                break;
            x = moved;
        }
        system.Evaluate(x);
        return x;
    }

    /// <summary>The multipliers of all rows, of any sign, that leave the least of F + Gλ in the moving variables at the last point.</summary>
    public double[] FitMultipliers()
    {
        double[] multipliers = new double[system.Rows],
            ones = Norms.Ones(moving.Length);
        system.Differentiate(0, multipliers);
        var gradients = LinearMap.Of(system, moving, unknowns);
        double[] scales = Norms.Inverses(Norms.OfRows([gradients.Transposed], ones));
        gradients = gradients.Scaled(ones, scales);
        var equations = new NormalEquations(gradients, cancellationToken);
        if (!equations.Factor(_ => Math.Sqrt(Shift)))
            return multipliers;
        double[] fitted = Norms.Times(
            scales,
            equations.Solve(gradients.Transposed.Apply([.. moving.Select(j => -system.Field[j])]))
        );
        foreach ((int row, double value) in rows.Zip(fitted))
            multipliers[row] = double.IsFinite(value) ? value : 0;
        return multipliers;
    }

    double[] Misfit(double[] weights) => [.. rows.Select((row, k) => weights[k] * system.RowValues[row])];
}
