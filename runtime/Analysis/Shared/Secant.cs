using QepGen.Analysis.Operators;
using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>Φ after a move of the variables, beside the change that the slopes predict for it. The multipliers are 0.</summary>
internal sealed class Secant
{
    /// <param name="point">Where the move begins.</param>
    /// <param name="jacobian">Taken there.</param>
    /// <param name="move">For each variable. It is cut off at the bounds.</param>
    public Secant(KktPoint point, Jacobian jacobian, Func<int, double> move)
    {
        int n = point.Variables;
        double[] moved = Dense.Create(n, j => point.System.WithinBounds(j, point.Z[j] + move(j)));
        double[] values = RoundingNoise.ValuesAt(point.System, moved);
        Phi = Dense.Create(point.Size, i => i < n ? values[i] : -values[i]);
        Predicted = Dense.Create(point.Size, i => i < n ? moved[i] - point.Z[i] : 0);
        jacobian.Multiply(Predicted, Predicted);
    }

    public double[] Phi { get; }

    public double[] Predicted { get; }
}
