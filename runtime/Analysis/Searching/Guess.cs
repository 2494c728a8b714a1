using QepGen.Analysis.Maps;
using QepGen.Analysis.Sensitivities;
using QepGen.Solving;

namespace QepGen.Analysis.Searching;

/// <summary>
/// Improves a start by Newton's method with the active set fixed beforehand. A solver reads that set off the start, and so it
/// seldom tries the sets of mixed strategies, or those in which several players press on their copies of one row.
/// </summary>
internal sealed class Guess(Engine engine, CancellationToken cancellationToken)
{
    const int MostSteps = 3;

    readonly KktPoint point = new(engine.Jacobian.System);

    /// <summary>A start (x, λ) from a random active set.</summary>
    public double[] AtRandom(double[] x, Random random)
    {
        point.Begin(x, []);
        double held = 1.8 * random.NextDouble() - 0.6,
            active = 1.4 * random.NextDouble();
        bool[] free = new bool[point.Size];
        for (int i = 0; i < point.Variables; i++)
        {
            double bound = x[i] - point.Lower[i] <= point.Upper[i] - x[i] ? point.Lower[i] : point.Upper[i];
            free[i] = point.Lower[i] < point.Upper[i] && !(random.NextDouble() < held && double.IsFinite(bound));
            if (!free[i])
                point.Z[i] = bound;
        }
        for (int i = point.Variables; i < point.Size; i++)
            free[i] = point.Lower[i] < 0 || random.NextDouble() < active;
        return Settle(free);
    }

    /// <summary>A start (x, λ) on the bounds that x is on, and on the rows that it meets exactly or violates.</summary>
    public double[] AsItLies(double[] x, double tolerance)
    {
        var scales = new LocalScales(point.System, x);
        point.Begin(x, []);
        return Settle([
            .. scales.Values.Select(
                (value, i) =>
                    i < point.Variables
                        ? Math.Min(x[i] - point.Lower[i], point.Upper[i] - x[i])
                            > tolerance * Math.Min(1, point.Upper[i] - point.Lower[i])
                        : point.Lower[i] < 0 || value >= -scales.NegligibleViolation(i, tolerance)
            ),
        ]);
    }

    /// <summary>A start (x, λ) near x, on all the rows that are tight at a solution, whatever their multipliers.</summary>
    public double[] OnRowsOf(Solution solution, double[] x, double tolerance)
    {
        var scales = new LocalScales(point.System, solution.X);
        point.Begin(x, solution.Multipliers);
        return Settle([
            .. scales.Values.Select(
                (value, i) =>
                    i < point.Variables
                        ? point.Lower[i] < point.Upper[i]
                        : Math.Abs(value) <= scales.NegligibleViolation(i, tolerance)
            ),
        ]);
    }

    double[] Settle(bool[] free)
    {
        var matrix = new ActiveMatrix(engine, free);
        if (!point.System.HasFixedSet)
            FitToRows(free);
        bool isFinite = point.Evaluate();
        for (
            int count = 0;
            isFinite && count < (point.System.IsAffine ? 1 : MostSteps) && matrix.Factor(point.Multipliers);
            count++
        )
        {
            double[] origin = [.. point.Z];
            (double[] step, bool isConsistent) = matrix.Solve(point.Phi);
            if (!isConsistent || !point.MoveTo(origin, -1, step))
                return origin;
        }
        return [.. point.Z];
    }

    // Newton's method keeps the differences between the multipliers of one row's copies, so those have to suit x from the start.
    void FitToRows(bool[] free)
    {
        int[] rows = [.. Enumerable.Range(0, point.System.Rows).Where(row => free[point.Variables + row])];
        int[] moving = [.. Enumerable.Range(0, point.Variables).Where(j => free[j])];
        if (rows.Length < 2 || moving.Length == 0 || !point.Evaluate())
            return;
        var projection = new Projection(point.System, rows, moving, cancellationToken);
        double[] x = point.X.ToArray();
        x = projection.Project(x, [.. x.Select(value => Math.Max(1, Math.Abs(value)))], double.MaxValue, MostSteps);
        point.Begin(x, projection.FitMultipliers());
    }
}
