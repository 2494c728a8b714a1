namespace QepGen.Analysis.Operators;

/// <summary>Ruiz's iteration for factors d that give D A D rows of about length 1, where A is known only by its row norms.</summary>
internal static class RuizScaling
{
    const int MostRounds = 12;

    // The iteration ends once every length is within this factor of 1.
    const double Spread = 4;

    /// <summary>The factors for a sum of square maps; 0 where a row is empty.</summary>
    public static double[] Of(IReadOnlyList<LinearMap> maps)
    {
        double[] scales = Dense.Ones(maps[0].Outputs);
        double[] lengths = Improve(scales, inputScales => RowNorms.Of(maps, inputScales));
        return Dense.Create(scales.Length, k => lengths[k] > 0 ? scales[k] : 0);
    }

    /// <summary>Improves the factors in place, and returns the last lengths. A factor of 0, or that of an empty row, stays.</summary>
    /// <param name="scales">The first factors.</param>
    /// <param name="rowNorms">The lengths of the rows of A D.</param>
    public static double[] Improve(double[] scales, Func<double[], double[]> rowNorms)
    {
        double[] lengths = [];
        for (int round = 0; round < MostRounds; round++)
        {
            lengths = rowNorms(scales);
            double worst = 1;
            for (int k = 0; k < scales.Length; k++)
            {
                double length = lengths[k] * scales[k];
                if (!double.IsNormal(length))
                    continue;
                scales[k] /= Math.Sqrt(length);
                worst = Math.Max(worst, Math.Max(length, 1 / length));
            }
            if (worst < Spread)
                break;
        }
        return lengths;
    }
}
