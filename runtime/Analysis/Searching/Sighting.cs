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
    const double Resolution = 1e-7,
        Blur = 1e-6,
        Unseen = 1e-9,
        Rounding = 1e-14,
        Underflow = 1e-100,
        LargestError = 0.2;

    public Sighting(Engine engine, Solution solution, double tolerance)
    {
        Solution = solution;
        var point = new KktPoint(engine.Jacobian.System);
        double[] measured = Noise.Of(point.System, X);
        point.Begin(X, solution.Multipliers);
        point.Evaluate();
        var active = new ActiveSet(point);
        var matrix = new ActiveMatrix(engine, active.Free);
        if (!point.Evaluate() || !matrix.Factor(point.Multipliers))
        {
            Errors = [.. X.Select(x => Steps * tolerance * Math.Max(1, Math.Abs(x)))];
            return;
        }
        var random = new Random(0);
        double[] terms = new double[point.Size];
        engine.Jacobian.SumSquares([.. point.Z.Select(z => z * z)], terms);
        Terms = Math.Sqrt(terms.Where(double.IsFinite).DefaultIfEmpty().Max());
        (double[] step, bool isConsistent) = matrix.Solve(point.Phi);
        double[] noise = matrix
            .Solve([
                .. terms.Select(
                    (square, i) => (measured[i] + Rounding * Math.Sqrt(square)) * (random.Next(2) == 0 ? 1 : -1)
                ),
            ])
            .Solution;

        // Along a tangent, noise is magnified without limit and says nothing.
        Tangent = matrix.NullVector;
        for (int j = 0; Tangent is not null && j < X.Length; j++)
            noise[j] = Tangent[j] == 0 ? noise[j] : Rounding;

        // The step does not see a row or a bound that is active without a multiplier, nor a residue outside a singular matrix's range.
        double unseen =
            (Enumerable.Range(0, point.Size).Any(active.IsWeak) ? Unseen : 0)
            + (isConsistent ? 0 : Math.Min(solution.Residual, tolerance));
        Errors =
        [
            .. X.Select(
                (x, j) =>
                    Capped(
                        x,
                        Resolution * Math.Abs(x)
                            + Steps * (unseen + Math.Abs(x - point.Z[j]) + Math.Abs(step[j]) + Math.Abs(noise[j]))
                    )
            ),
        ];
        if (X.Where((x, j) => Math.Abs(step[j]) > Blur * Math.Max(1, Math.Abs(x))).Any())
            Next = [.. point.Z.Zip(step, (z, back) => z - back)];
    }

    public Solution Solution { get; }

    public double[] X => Solution.X;

    /// <summary>A copy of (x, λ).</summary>
    public double[] Z => [.. X, .. Solution.Multipliers];

    public double[] Errors { get; }

    /// <summary>The size of the largest terms that cancel in the KKT conditions.</summary>
    public double Terms { get; }

    /// <summary>A direction of (x, λ) in which the KKT conditions stay true to first order; null if none is known.</summary>
    public double[]? Tangent { get; }

    /// <summary>The (x, λ) after Newton's next step; null unless that step is a long one, as near a multiple root.</summary>
    public double[]? Next { get; }

    /// <summary>How many starts led here.</summary>
    public int Hits { get; set; } = 1;

    /// <summary>Whether x is this point, within the errors of both.</summary>
    public bool Covers(double[] x, double[]? errors = null)
    {
        for (int j = 0; j < x.Length; j++)
        {
            if (Math.Abs(x[j] - X[j]) > Errors[j] + (errors?[j] ?? 0))
                return false;
        }
        return true;
    }

    static double Capped(double x, double error) =>
        double.MinNumber(error + Underflow, LargestError * Math.Max(1, Math.Abs(x)));
}
