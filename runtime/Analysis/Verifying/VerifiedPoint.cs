using QepGen.Analysis.Shared;
using QepGen.Derivatives;
using QepGen.Derivatives.Layouts;
using QepGen.Numerics;

namespace QepGen.Analysis.Verifying;

/// <summary>The point under verification, and what the tolerance allows there.</summary>
internal sealed class VerifiedPoint
{
    // A cost is rounded this many times, besides once for each variable.
    const double Roundings = 16;

    // The relative error of a sum of a million terms, with a margin.
    const double SumError = 1e-12;

    // Gλ.
    readonly double[] constraintTerms;

    public VerifiedPoint(SolverCore core, double[] x, double[] multipliers, double tolerance)
    {
        System = core.ModelSystem;
        System.RequireOrderedBounds();
        Scales = new LocalScales(core, x, multipliers, tolerance);
        constraintTerms = new double[x.Length];
        System.CombineGradients(Multipliers, constraintTerms);
    }

    public ModelSystem System { get; }

    public LocalScales Scales { get; }

    public double[] X => Scales.X;

    /// <summary>The solution's, as a hint: no finding rests on their being right.</summary>
    public double[] Multipliers => Scales.Multipliers;

    /// <summary>Whether a player stands for a [Condition], with one variable and the cost F(x)(y − x).</summary>
    public bool IsMarket(int player)
    {
        Layout layout = System.Layout;
        return player != Layout.Everyone && layout.Methods[layout.MethodOf(layout.Rows + player)].IsCondition;
    }

    public double BoundViolation(int variable) => Math.Abs(X[variable] - System.WithinBounds(variable, X[variable]));

    /// <summary>
    /// What to take off a row so that it is exactly active at x, if it is within the tolerance. A trace of slack in a row that a
    /// million players share would otherwise be a gain for each of them.
    /// </summary>
    public double RowShift(int row) => Scales.IsActive(row) ? Scales.RowValues[row] : 0;

    /// <summary>Whether the KKT conditions of these variables and rows hold, so that a local search from x would not move.</summary>
    public bool IsStationary(ReadOnlySpan<int> variables, ReadOnlySpan<int> rows)
    {
        foreach (int j in variables)
        {
            double gradient = Scales.Field[j] + constraintTerms[j];
            bool vanishes = Math.Abs(gradient) <= Scales.NegligibleSlope(j) + SumError * Scales.GradientSize(j);
            bool isHeld = gradient > 0 ? X[j] == System.Lower[j] : gradient < 0 && X[j] == System.Upper[j];
            if (!(vanishes || isHeld) || BoundViolation(j) > 0)
                return false;
        }
        foreach (int row in rows)
        {
            bool isComplementary = Multipliers[row] == 0 || Scales.IsActive(row);
            if (!Scales.IsMet(row) || !isComplementary)
                return false;
        }
        return true;
    }

    /// <summary>The gain that errors within the tolerance explain, for a move of some variables to y at about that cost.</summary>
    public double AllowedGain(ReadOnlySpan<int> variables, ReadOnlySpan<double> y, double cost)
    {
        double explained = 0;
        double predicted = 0;
        double allTerms = 0;
        double movedTerms = 0;
        for (int k = 0; k < y.Length; k++)
        {
            // An infinite slope, as of a root at 0, excuses nothing. Nor can the error of a slope explain more than the slope does.
            int j = variables[k];
            double slope = double.IsFinite(Scales.Field[j]) ? Scales.Field[j] : 0;
            double slopeError = Math.Min(Math.Abs(slope), Scales.NegligibleSlope(j));
            double move = Math.Abs(y[k] - X[j]);
            explained += slopeError * move + Math.Abs(slope) * Math.Min(move, Scales.NegligibleMove(j));
            predicted += slope * (X[j] - y[k]);
            allTerms += Scales.Terms[j] * Math.Abs(X[j]);
            movedTerms += Scales.Terms[j] * (slope == 0 ? move : Math.Min(move, Math.Abs(X[j])));
        }

        // A gain that the slopes predict too is no rounding of large terms that stay as they are.
        double terms = predicted > explained ? movedTerms : Math.Max(allTerms, movedTerms);
        return explained + Vectors.Epsilon * (Roundings + Math.Sqrt(y.Length)) * (Math.Abs(cost) + terms);
    }
}
