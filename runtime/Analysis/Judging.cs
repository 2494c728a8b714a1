using QepGen.Problems;

namespace QepGen.Analysis;

/// <summary>The rules by which Verify, Diagnose and FindAll all judge a point.</summary>
internal static class Judging
{
    /// <summary>Looser than the solver's own, so that its answers pass.</summary>
    public static double JudgingTolerance(this SolverOptions options) => Math.Max(1e-7, 10 * options.Tolerance);

    /// <summary>How far a row with this value is from being met.</summary>
    public static double Violation(this KktSystem system, int row, double value) =>
        system.IsEquality[row] ? Math.Abs(value) : Math.Max(value, 0);

    public static void RequireOrderedBounds(this KktSystem system, int variable)
    {
        if (!(system.Lower[variable] <= system.Upper[variable]))
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"The bounds of variable {variable} of {system.Names.Model} admit no value."
                )
            );
    }
}
