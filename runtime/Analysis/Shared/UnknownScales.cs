using QepGen.Analysis.Operators;
using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>A size for each unknown of z = (x, λ), and for each entry of Φ, so that they can be compared without units.</summary>
internal sealed class UnknownScales
{
    // A multiplier's unit is at least this share of what would let its row balance the whole goal.
    const double LeastShareOfGoal = 1e-6;

    /// <param name="scales">The scales at the point.</param>
    /// <param name="jacobian">Taken there.</param>
    public UnknownScales(LocalScales scales, Jacobian jacobian)
    {
        int n = scales.X.Length;
        double goal = scales.GoalSize > 0 ? scales.GoalSize : 1;
        Units = new double[jacobian.Size];
        ValueUnits = new double[jacobian.Size];
        for (int j = 0; j < n; j++)
        {
            Units[j] = scales.Unit(j);
            ValueUnits[j] = scales.FieldSize(j) > 0 ? scales.FieldSize(j) : goal / Units[j];
        }

        // A multiplier's unit is the least at which it changes some entry of F + Gλ by that entry's size.
        double[] slopes = jacobian.RelativeSlopes(Dense.Create(jacobian.Size, i => i < n ? ValueUnits[i] : 0)).Greatest;
        for (int i = n; i < Units.Length; i++)
        {
            ValueUnits[i] = scales.RowSize(i - n) > 0 ? scales.RowSize(i - n) : 1;
            double balancing = goal / ValueUnits[i];
            Units[i] = slopes[i] > 0 ? Math.Clamp(1 / slopes[i], LeastShareOfGoal * balancing, balancing) : balancing;
        }
    }

    public double[] Units { get; }

    public double[] ValueUnits { get; }

    /// <summary>The factor for an unknown's row and column that takes the units out of a symmetric matrix.</summary>
    public double Symmetric(int unknown) => Math.Sqrt(Units[unknown] / ValueUnits[unknown]);
}
