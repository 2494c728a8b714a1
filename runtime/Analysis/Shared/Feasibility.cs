using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>Questions about a system's rows and bounds that all analyses ask.</summary>
internal static class Feasibility
{
    /// <summary>How far a row with this value is from being met.</summary>
    public static double Violation(this KktSystem system, int row, double value) =>
        system.IsEquality[row] ? Math.Abs(value) : Math.Max(value, 0);

    /// <summary>The nearest finite value within a variable's bounds.</summary>
    public static double WithinBounds(this KktSystem system, int variable, double value)
    {
        double lower = Math.Max(system.Lower[variable], double.MinValue);
        double upper = Math.Min(system.Upper[variable], double.MaxValue);
        return Math.Min(Math.Max(value, lower), upper);
    }

    public static double NearerBound(this KktSystem system, int variable, double value) =>
        value - system.Lower[variable] <= system.Upper[variable] - value
            ? system.Lower[variable]
            : system.Upper[variable];

    /// <summary>A copy, with 0 for each multiplier that is not finite or has the wrong sign.</summary>
    public static double[] Admissible(this KktSystem system, double[] multipliers)
    {
        double[] admissible = new double[multipliers.Length];
        for (int row = 0; row < admissible.Length; row++)
        {
            if (double.IsFinite(multipliers[row]) && (system.IsEquality[row] || multipliers[row] > 0))
                admissible[row] = multipliers[row];
        }
        return admissible;
    }

    public static void RequireOrderedBounds(this KktSystem system)
    {
        for (int j = 0; j < system.Variables; j++)
        {
            if (!(system.Lower[j] <= system.Upper[j]))
                throw new ArgumentException(
                    $"The bounds of {system.Names.Variable(j)} of {system.Names.Model} admit no value."
                );
        }
    }
}
