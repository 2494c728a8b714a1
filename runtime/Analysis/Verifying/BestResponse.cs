using QepGen.Analysis.Shared;

namespace QepGen.Analysis.Verifying;

/// <summary>Judges one player's candidates by the model's own values, wherever they came from, and keeps the best.</summary>
internal sealed class BestResponse(VerifiedPoint point, ResponseProblem problem, CancellationToken cancellationToken)
{
    // A violation δ buys about λδ, and twice that where the row's gradient vanishes at its boundary.
    const double PenaltyFactor = 4;

    readonly double[] best = new double[point.X.Length];
    double bestNetGain;

    public ReadOnlySpan<double> Point => best.AsSpan(0, problem.Variables.Length);

    /// <summary>NaN until a candidate is feasible.</summary>
    public double Gain { get; private set; }

    /// <summary>Whether the gain is more than the tolerance explains.</summary>
    public bool IsSignificant { get; private set; }

    public void Reset()
    {
        Gain = double.NaN;
        IsSignificant = false;
        bestNetGain = double.NegativeInfinity;
    }

    /// <summary>Returns the candidate's cost, feasible or not.</summary>
    /// <param name="y">The candidate, within the bounds.</param>
    /// <param name="multipliers">Those of the solve that found it. Without them it has to meet the rows exactly.</param>
    /// <param name="onlyIfSignificant">Drops a gain that the tolerance explains, such as the error of a slope times the whole radius.</param>
    public double Consider(
        ReadOnlySpan<double> y,
        ReadOnlySpan<double> multipliers = default,
        bool onlyIfSignificant = false
    )
    {
        cancellationToken.ThrowIfCancellationRequested();
        double cost = problem.Evaluate(y);
        if (Penalty(multipliers) is not { } penalty)
            return cost;

        double gain = problem.Baseline - cost;
        double netGain = gain - penalty;
        bool isSignificant = netGain > 0 && netGain > point.AllowedGain(problem.Variables, y, problem.Baseline);
        bool isBetter = isSignificant == IsSignificant ? netGain > bestNetGain : isSignificant;
        if (isBetter && (isSignificant || !onlyIfSignificant))
        {
            Gain = gain;
            IsSignificant = isSignificant;
            bestNetGain = netGain;
            y.CopyTo(best);
        }
        return cost;
    }

    /// <summary>What the last candidate may owe to violations within the tolerance; null if it is not feasible.</summary>
    double? Penalty(ReadOnlySpan<double> multipliers)
    {
        double penalty = 0;
        ReadOnlySpan<int> rows = problem.Rows;
        for (int k = 0; k < rows.Length; k++)
        {
            double violation = point.System.Violation(rows[k], problem.Row(rows[k]));
            if (violation == 0)
                continue;
            if (multipliers.IsEmpty || !(violation <= point.Scales.NegligibleViolation(rows[k])))
                return null;
            penalty += PenaltyFactor * Math.Abs(multipliers[k]) * violation;
        }
        return penalty;
    }
}
