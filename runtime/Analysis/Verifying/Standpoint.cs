using QepGen.Derivatives;

namespace QepGen.Analysis.Verifying;

/// <summary>The point under judgement, and what the tolerance allows there.</summary>
internal sealed class Standpoint
{
    const double Epsilon = 2.2e-16;

    readonly LocalScales scales;
    readonly double[] gradients;

    public Standpoint(ModelSystem system, Solution solution, double tolerance)
    {
        (System, X, Tolerance, scales) = (system, solution.X, tolerance, new(system, solution.X));
        Multipliers =
        [
            .. solution.Multipliers.Select(
                (value, row) =>
                    !double.IsFinite(value) ? 0
                    : system.IsEquality[row] ? value
                    : Math.Max(value, 0)
            ),
        ];
        system.CombineGradients(Multipliers, gradients = new double[X.Length]);
        for (int i = 0; i < X.Length; i++)
            system.RequireOrderedBounds(i);
    }

    public ModelSystem System { get; }

    public double[] X { get; }

    /// <summary>The solution's, as a hint: no finding rests on their being right.</summary>
    public double[] Multipliers { get; }

    public double Tolerance { get; }

    public bool IsFinite => scales.IsFinite;

    public double Field(int variable) => scales.Values[variable];

    public double Row(int row) => scales.Values[X.Length + row];

    public double AllowedViolation(int row) => scales.NegligibleViolation(X.Length + row, Tolerance);

    public bool IsMet(int row) => System.Violation(row, Row(row)) <= AllowedViolation(row);

    public double BeyondBounds(int variable) =>
        Math.Max(0, Math.Max(System.Lower[variable] - X[variable], X[variable] - System.Upper[variable]));

    /// <summary>
    /// What to take off a row so that it is exactly active at x, if it is within the tolerance. A trace of slack in a row that a
    /// million players share would otherwise be a gain for each of them.
    /// </summary>
    public double Shift(int row) => Math.Abs(Row(row)) <= AllowedViolation(row) ? Row(row) : 0;

    /// <summary>Whether the KKT conditions of these variables and rows hold, so that a local search from x would not move.</summary>
    public bool IsStationary(ReadOnlySpan<int> variables, ReadOnlySpan<int> rows)
    {
        foreach (int i in variables)
        {
            double slope = Field(i) + gradients[i],
                room = slope > 0 ? X[i] - System.Lower[i] : System.Upper[i] - X[i];
            if (!(Math.Abs(slope) <= Tilt(i) || (room == 0 && !double.IsNaN(slope))) || BeyondBounds(i) > 0)
                return false;
        }
        foreach (int row in rows)
        {
            if (!IsMet(row) || (Multipliers[row] != 0 && Math.Abs(Row(row)) > AllowedViolation(row)))
                return false;
        }
        return true;
    }

    /// <summary>The gain that errors within the tolerance explain, for a move of some variables to y at about that cost.</summary>
    public double AllowedGain(ReadOnlySpan<int> variables, ReadOnlySpan<double> y, double cost)
    {
        double sum = 0,
            terms = 0,
            movedTerms = 0,
            promised = 0,
            scale = 0;
        for (int k = 0; k < y.Length; k++)
        {
            int i = variables[k];
            double move = Math.Abs(y[k] - X[i]);
            sum += Tilt(i) * move + Slope(i) * Math.Min(move, Tolerance * Math.Max(1, Math.Abs(X[i])));
            terms += scales.Terms[i] * Math.Abs(X[i]);
            movedTerms += scales.Terms[i] * Math.Min(move, Math.Abs(X[i]));
            if (Slope(i) > 0)
                promised += Field(i) * (X[i] - y[k]);
            scale = Math.Max(scale, Math.Min(1, scales.Changes[i]));
        }

        // A gain that the slopes promise too is no rounding of large terms that stay as they are.
        double explained = sum + Tolerance * scale;
        return explained
            + Epsilon * (16 + Math.Sqrt(y.Length)) * (Math.Abs(cost) + (promised > explained ? movedTerms : terms));
    }

    // An infinite slope, as of a root at 0, excuses nothing.
    double Slope(int variable) => double.IsFinite(Field(variable)) ? Math.Abs(Field(variable)) : 0;

    double Tilt(int variable) => Tolerance * Slope(variable) + scales.Negligible(variable, Tolerance);
}
