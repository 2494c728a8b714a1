namespace QepGen.Analysis.Verifying;

/// <summary>Searches along lines through x by values alone, which needs no smoothness and costs little beside a solve.</summary>
/// <param name="point">The point.</param>
/// <param name="problem">The player's problem.</param>
/// <param name="box">Its bounds.</param>
/// <param name="best">Judges each value.</param>
/// <param name="random">Chooses the variables, where there are too many to scan all.</param>
internal sealed class LineScans(
    VerifiedPoint point,
    ResponseProblem problem,
    SearchBox box,
    BestResponse best,
    Random random
)
{
    const int FewestValuesOnLine = 16;

    // As a share of the box or of a variable's unit, the shortest move that is tried.
    const double ShortestMove = 1e-9;

    const double Backtracking = 4;

    readonly double[] y = new double[point.X.Length];

    int Size => problem.Variables.Length;

    Span<double> Y => y.AsSpan(0, Size);

    /// <summary>Backtracks from the corner against the slope, which is the answer for a linear cost on a box.</summary>
    public void TowardsDownhillCorner()
    {
        for (double share = 1; share > ShortestMove; share /= Backtracking)
        {
            for (int k = 0; k < Size; k++)
                y[k] = box.Inside(k, share * DownhillSide(k) + (1 - share) * box.Center[k]);
            best.Consider(Y);
        }
    }

    /// <summary>Evenly spaced values along one variable at a time find jumps, and wells that are too narrow to draw a solve.</summary>
    public void Evenly(long budget) => AlongVariables(budget, (k, step, count) => box.Along(k, (step + 0.5) / count));

    /// <summary>Moves in geometric progression to both sides, out to the box, find a better well in whatever unit the variable is.</summary>
    public void Geometrically(long budget) => AlongVariables(budget, (k, step, count) =>
        {
            double side = (step % 2 == 0 ? problem.Lower[k] : problem.Upper[k]) - box.Center[k];
            double shortest = Math.Min(1, ShortestMove * box.Unit(k) / Math.Abs(side));
            return box.Inside(k, box.Center[k] + side * Math.Pow(shortest, (step + 0.5) / count));
        });

    double DownhillSide(int k)
    {
        double slope = point.Scales.Field[problem.Variables[k]];
        if (slope > 0)
            return problem.Lower[k];
        return slope < 0 ? problem.Upper[k] : box.Center[k];
    }

    /// <param name="budget">How many values to try in all.</param>
    /// <param name="value">A variable's value at a step, out of a count of steps.</param>
    void AlongVariables(long budget, Func<int, long, long, double> value)
    {
        int lines = (int)Math.Min(Size, budget / FewestValuesOnLine);
        box.Center.CopyTo(Y);
        for (int line = 0; line < lines; line++)
        {
            int k = lines == Size ? line : random.Next(Size);
            long count = budget / lines;
            for (long step = 0; step < count; step++)
            {
                y[k] = value(k, step, count);
                best.Consider(Y, onlyIfSignificant: true);
            }
            y[k] = box.Center[k];
        }
    }
}
