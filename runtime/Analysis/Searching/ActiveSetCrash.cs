using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Problems;

namespace QepGen.Analysis.Searching;

/// <summary>
/// Improves a start by Newton's method with the active set fixed beforehand. A solver reads that set off the start, and so it
/// seldom tries the sets of mixed strategies, or those in which several players press on their copies of one row.
/// </summary>
internal sealed class ActiveSetCrash(SolverCore core, CancellationToken cancellationToken)
{
    const int MostSteps = 3;

    // The chances of being active are drawn from beyond 0 and 1, so that sets with no bound, with all bounds and with all rows
    // are frequent.
    const double LeastBoundChance = -0.6;
    const double GreatestBoundChance = 1.2;
    const double GreatestRowChance = 1.4;

    readonly KktSystem system = core.System;
    readonly KktPoint point = new(core.System);

    /// <summary>A start (x, λ) from a random active set.</summary>
    public double[] AtRandom(double[] x, Random random)
    {
        double boundChance = random.NextBetween(LeastBoundChance, GreatestBoundChance);
        double rowChance = random.NextBetween(0, GreatestRowChance);

        point.Begin(x, []);
        bool[] free = new bool[point.Size];
        for (int j = 0; j < point.Variables; j++)
        {
            double bound = system.NearerBound(j, x[j]);
            bool isHeld = IsFixed(j) || (random.NextDouble() < boundChance && double.IsFinite(bound));
            free[j] = !isHeld;
            if (isHeld)
                point.Z[j] = bound;
        }
        for (int row = 0; row < system.Rows; row++)
            free[point.Variables + row] = system.IsEquality[row] || random.NextDouble() < rowChance;
        return Solve(free, ScalesAt(x));
    }

    /// <summary>A start (x, λ) on the bounds that x is on, and on the rows that it meets exactly or violates.</summary>
    public double[] OnOwnActiveSet(double[] x)
    {
        LocalScales scales = ScalesAt(x);
        point.Begin(x, []);
        bool[] variables = Dense.Create(point.Variables, j => !scales.IsOnBound(j));
        bool[] rows = Dense.Create(system.Rows, row => scales.IsActive(row) || !scales.IsMet(row));
        return Solve([.. variables, .. rows], scales);
    }

    /// <summary>A start (x, λ) near x, on all the rows that are active at a solution, whatever their multipliers.</summary>
    public double[] OnRowsOf(Solution solution, double[] x)
    {
        LocalScales scales = ScalesAt(solution.X);
        point.Begin(x, solution.Multipliers);
        bool[] variables = Dense.Create(point.Variables, j => !IsFixed(j));
        return Solve([.. variables, .. Dense.Create(system.Rows, scales.IsActive)], scales);
    }

    bool IsFixed(int j) => system.Lower[j] == system.Upper[j];

    LocalScales ScalesAt(double[] x) => new(core, x, [], core.AnalysisTolerance);

    double[] Solve(bool[] free, LocalScales scales)
    {
        var matrix = new ReducedKktMatrix(core, free, new UnknownScales(scales, core.Engine.Jacobian));
        if (!system.HasFixedSet)
            FitToRows(free, scales);

        bool isFinite = point.Evaluate();
        int steps = system.IsAffine ? 1 : MostSteps;
        double[] step = point.NewVector();
        for (int count = 0; isFinite && count < steps && matrix.Factor(point.Multipliers); count++)
        {
            double[] origin = [.. point.Z];
            LinearSolution newton = matrix.Solve(point.Phi);
            newton.Vector.CopyTo(step, 0);
            if (!newton.IsConsistent || !point.MoveTo(origin, -1, step))
                return origin[..point.Size];
        }
        return point.Z[..point.Size];
    }

    /// <summary>Newton's method keeps the differences between the multipliers of one row's copies, so those must suit x from the start.</summary>
    void FitToRows(bool[] free, LocalScales scales)
    {
        int[] rows = Dense.Indices(system.Rows, row => free[point.Variables + row]);
        int[] moving = Dense.Indices(point.Variables, j => free[j]);
        if (rows.Length < 2 || moving.Length == 0 || !point.Evaluate())
            return;

        var projection = new RowProjection(system, rows, moving, cancellationToken);
        double[] x = projection.Project(
            point.X.ToArray(),
            Dense.Create(point.Variables, scales.Unit),
            double.MaxValue,
            MostSteps
        );
        point.Begin(x, projection.FitMultipliers());
    }
}
