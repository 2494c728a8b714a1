using QepGen.Derivatives.Parameters;

namespace QepGen.Analysis.Sensitivities;

/// <summary>The derivative, by an element of a parameter, of the bound that a variable is on; NaN where it has none.</summary>
internal readonly record struct BoundMove(int Variable, int Element, double Slope);

/// <summary>Finds how the bounds of a solution's active set move with a parameter.</summary>
internal static class MovingBounds
{
    /// <param name="linear">The solution.</param>
    /// <param name="probe">Evaluates the bounds.</param>
    /// <param name="element">One element, or all.</param>
    public static BoundMove[] Find(Linearization linear, BoundsProbe probe, int element)
    {
        int n = linear.System.Variables;
        List<int> wanted = [];
        foreach (int j in linear.VariablesOnBounds())
        {
            if (linear.Active.IsFixed(j) || linear.Active.Inward(j) > 0)
                wanted.Add(j);
            if (linear.Active.IsFixed(j) || linear.Active.Inward(j) < 0)
                wanted.Add(n + j);
        }

        var differences = new BoundSlopes(probe, n, [.. wanted]);
        IEnumerable<BoundSlope> slopes =
            element == ParameterJacobian.AllElements ? differences.ByAllElements() : differences.ByElement(element);
        return
        [
            .. slopes
                .GroupBy(slope => (Variable: slope.Bound % n, slope.Element))
                .Select(group => Combine(group.Key.Variable, [.. group])),
        ];

        // Two equal bounds that part admit no point on one side of p.
        BoundMove Combine(int variable, BoundSlope[] found)
        {
            bool part =
                linear.Active.IsFixed(variable) && !(found is [var first, var second] && first.Slope == second.Slope);
            return new BoundMove(variable, found[0].Element, part ? double.NaN : found[0].Slope);
        }
    }
}
