namespace QepGen.Analysis.Verifying;

/// <summary>Judges one chooser's candidates by the model's own values, wherever they came from, and keeps the best.</summary>
internal sealed class BestResponse(Standpoint at, ResponseProblem problem)
{
    // A violation δ buys about λδ, and twice that where the row's gradient vanishes at its boundary.
    const double Surcharge = 4;

    readonly double[] point = new double[at.X.Length];
    double merit;

    public ReadOnlySpan<double> Point => point.AsSpan(0, problem.Variables.Length);

    /// <summary>NaN until a candidate is feasible.</summary>
    public double Gain { get; private set; }

    /// <summary>Whether the gain is more than the tolerance explains.</summary>
    public bool Counts { get; private set; }

    public void Reset() => (Gain, Counts, merit) = (double.NaN, false, double.NegativeInfinity);

    /// <summary>Returns the candidate's cost, feasible or not.</summary>
    /// <param name="y">The candidate, within the bounds.</param>
    /// <param name="multipliers">Those of the solve that found it. Without them it has to meet the rows exactly.</param>
    /// <param name="mustCount">Drops a gain that the tolerance explains, such as the error of a slope times the whole radius.</param>
    public double Consider(ReadOnlySpan<double> y, ReadOnlySpan<double> multipliers = default, bool mustCount = false)
    {
        double cost = problem.Evaluate(y),
            gain = problem.Baseline - cost,
            charge = 0;
        ReadOnlySpan<int> rows = problem.Rows;
        for (int k = 0; k < rows.Length; k++)
        {
            double violation = at.System.Violation(rows[k], problem.Row(rows[k]));
            if (violation == 0)
                continue;
            if (multipliers.IsEmpty || !(violation <= at.AllowedViolation(rows[k])))
                return cost;
            charge += Surcharge * Math.Abs(multipliers[k]) * violation;
        }

        double net = gain - charge;
        bool counts = net > 0 && net > at.AllowedGain(problem.Variables, y, problem.Baseline);
        if (mustCount && !counts)
            return cost;
        if (counts == Counts ? net > merit : counts)
        {
            (Gain, Counts, merit) = (gain, counts, net);
            y.CopyTo(point);
        }
        return cost;
    }
}
