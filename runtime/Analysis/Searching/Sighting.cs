using QepGen.Analysis.Sensitivities;
using QepGen.Solving;

namespace QepGen.Analysis.Searching;

/// <summary>
/// A solved point with a bound on each variable's error, read off Newton's next step. So two points are told apart in the model's
/// own scales, and the wide scatter of answers around a multiple root still counts as one.
/// </summary>
internal sealed class Sighting
{
    // A root of multiplicity k is k steps away.
    const double Steps = 20;
    const double Resolution = 1e-7, Rounding = 1e-14, LargestError = 0.2;

    public Sighting(Engine engine, Solution solution, double tolerance)
    {
        Solution = solution;
        var point = new KktPoint(engine.Jacobian.System);
        point.Begin(X, solution.Multipliers);
        point.Evaluate();
        var matrix = new ActiveMatrix(engine, new ActiveSet(point).Free);
        if (!point.Evaluate() || !matrix.Factor(point.Multipliers))
        {
            Errors = [.. X.Select(x => Steps * tolerance * Math.Max(1, Math.Abs(x)))];
            return;
        }
        var random = new Random(0);
        double[] terms = new double[point.Size];
        engine.Jacobian.SumSquares([.. point.Z.Select(z => z * z)], terms);
        double[] step = matrix.Solve(point.Phi).Solution;
        double[] noise = matrix.Solve([.. terms.Select(square => Rounding * Math.Sqrt(square) * (2 * random.NextDouble() - 1))]).Solution;
        Errors = [.. X.Select((x, j) => Capped(x, Resolution * Math.Abs(x) + Steps * (Math.Abs(x - point.Z[j]) + Math.Abs(step[j]) + Math.Abs(noise[j]))))];
        Tangent = matrix.NullVector;
    }

    public Solution Solution { get; }

    public double[] X => Solution.X;

    public double[] Errors { get; }

    /// <summary>A direction of (x, λ) in which the KKT conditions stay true to first order; null if none is known.</summary>
    public double[]? Tangent { get; }

    /// <summary>How many starts led here.</summary>
    public int Hits { get; set; } = 1;

    /// <summary>Whether x is this point, within the errors of both.</summary>
    public bool Covers(double[] x, double[]? errors = null)
    {
        for (int j = 0; j < x.Length; j++)
        {
            if (Math.Abs(x[j] - X[j]) > Errors[j] + (errors?[j] ?? 0)) return false;
        }
        return true;
    }

    static double Capped(double x, double error) => double.MinNumber(error, LargestError * Math.Max(1, Math.Abs(x)));
}
