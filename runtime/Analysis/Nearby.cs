using QepGen.Problems;

namespace QepGen.Analysis;

internal static class Nearby
{
    /// <summary>Moves each variable by between half and all of its distance, either way, and turns back rather than cross a bound.</summary>
    public static double[] Point(KktSystem system, double[] x, Func<int, double> distance, Random random)
    {
        double[] moved = new double[x.Length];
        for (int j = 0; j < x.Length; j++)
        {
            double draw = 2 * random.NextDouble() - 1,
                move = distance(j) * (Math.CopySign(0.5, draw) + draw / 2);
            if (x[j] + move < system.Lower[j] || x[j] + move > system.Upper[j])
                move = -move;
            moved[j] = Math.Min(Math.Max(x[j] + move, system.Lower[j]), system.Upper[j]);
        }
        return moved;
    }
}
