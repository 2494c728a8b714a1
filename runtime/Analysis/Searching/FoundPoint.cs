using QepGen.Analysis.Operators;
using QepGen.Analysis.Shared;
using QepGen.Problems;

namespace QepGen.Analysis.Searching;

/// <summary>
/// A solved point with a bound on each variable's error, read off Newton's next step. So two points are told apart in the model's
/// own scales, and the wide scatter of answers around a multiple root still counts as one.
/// </summary>
internal sealed class FoundPoint
{
    // A root of multiplicity k is k Newton steps away.
    const double LargestMultiplicity = 20;

    // Values that agree to this share count as one.
    const double Resolution = 1e-7;

    // These are shares of a variable's unit.
    const double PreciseEnough = 1e-6;
    const double WeakActivityError = 1e-9;
    const double LargestError = 0.2;

    const double Rounding = 1e-14;
    const double Underflow = 1e-100;

    readonly double[] units;

    public FoundPoint(SolverCore core, Solution solution)
    {
        Solution = solution;
        var local = new LocalScales(core, X, solution.Multipliers, core.AnalysisTolerance);
        var scales = new UnknownScales(local, core.Engine.Jacobian);
        units = Dense.Create(X.Length, j => local.ShowsUnit(j) ? local.Unit(j) : Math.Max(1, Math.Abs(X[j])));
        double[] noise = RoundingNoise.Of(core.System, X, Unit);

        var point = new KktPoint(core.System);
        point.Begin(X, solution.Multipliers);
        point.Evaluate();
        var active = new ActiveSet(point, scales);
        var matrix = new ReducedKktMatrix(core, active.Free, scales);
        double tolerance = core.Options.Tolerance;
        if (!point.Evaluate() || !matrix.Factor(point.Multipliers))
        {
            Errors = Dense.Create(X.Length, j => LargestMultiplicity * tolerance * Unit(j));
            return;
        }

        double[] squaredTerms = new double[point.Size];
        core.Engine.Jacobian.SumSquares(Dense.Times(point.Z, point.Z), squaredTerms);
        Terms = Array.ConvertAll(squaredTerms, Math.Sqrt);
        Tangent = matrix.NullVector;
        double[] roundingEffect = EffectOfRounding(matrix, noise, squaredTerms);

        // The step does not see a row or a bound that is weakly active, nor a residual outside a singular matrix's range.
        (double[] step, bool isConsistent) = matrix.Solve(point.Phi);
        double unseen = active.FindWeak().Length > 0 ? WeakActivityError : 0;
        if (!isConsistent)
            unseen += Math.Min(solution.Residual, tolerance);

        Errors = Dense.Create(X.Length, j =>
        {
            double distance = unseen + Math.Abs(X[j] - point.Z[j]) + Math.Abs(step[j]) + Math.Abs(roundingEffect[j]);
            double error = Resolution * Math.Abs(X[j]) + LargestMultiplicity * distance + Underflow;
            return double.MinNumber(error, LargestError * Unit(j));
        });
        if (Enumerable.Range(0, X.Length).Any(j => Errors[j] > PreciseEnough * Unit(j)))
            Next = Dense.Create(point.Size, i => point.Z[i] - step[i]);
    }

    public Solution Solution { get; }

    public double[] X => Solution.X;

    /// <summary>A copy of (x, λ).</summary>
    public double[] Z => [.. X, .. Solution.Multipliers];

    public double[] Errors { get; }

    /// <summary>For each KKT condition, the size of the terms that cancel in it; empty if that is not known.</summary>
    public double[] Terms { get; } = [];

    /// <summary>A direction of (x, λ) in which the KKT conditions stay true to first order; null if none is known.</summary>
    public double[]? Tangent { get; }

    /// <summary>The (x, λ) after Newton's next step; null unless the point is imprecise, as near a multiple root or a continuum.</summary>
    public double[]? Next { get; }

    /// <summary>How many starts led here.</summary>
    public int Hits { get; set; } = 1;

    /// <summary>The size that caps a variable's error: the one that the model shows here, or else the user's unit.</summary>
    public double Unit(int j) => units[j];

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

    static double[] EffectOfRounding(ReducedKktMatrix matrix, double[] noise, double[] squaredTerms)
    {
        double[] errors = Dense.Create(noise.Length, i =>
            Math.CopySign(noise[i] + Rounding * Math.Sqrt(squaredTerms[i]), Dense.Draw(0, i))
        );
        double[] effect = matrix.Solve(errors).Vector;

        // Along a tangent, rounding is magnified without limit and says nothing.
        return Dense.Create(effect.Length, i => matrix.Determines(i) ? effect[i] : Rounding);
    }
}
