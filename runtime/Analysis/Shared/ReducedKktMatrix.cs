using QepGen.Analysis.Operators;
using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Analysis.Shared;

/// <summary>A solution of a linear system, and whether it is one: a singular system may have none.</summary>
internal readonly record struct LinearSolution(double[] Vector, bool IsConsistent);

/// <summary>
/// Solves with M = dΦ/dz over the free unknowns, and finds out which of them it leaves undetermined. A singular M is factorised
/// with a small diagonal, whose effect iterative refinement then removes from all but the null space.
/// </summary>
/// <param name="core">Lends its engine's factorisation.</param>
/// <param name="free">The unknowns that take part. The caller may change them before a factorisation.</param>
/// <param name="unknowns">The scales from which the equilibration starts.</param>
internal sealed class ReducedKktMatrix(SolverCore core, bool[] free, UnknownScales unknowns)
{
    /// <summary>The diagonal that is added to the scaled matrix where it is singular.</summary>
    public const double Regularization = 1e-9;

    readonly Jacobian jacobian = core.Engine.Jacobian;
    IterativeRefinement? refinement;

    public bool[] Free => free;

    /// <summary>Scaled by these on both sides, M has rows of about length 1. They are 0 for unknowns that are not free.</summary>
    public double[] Scales { get; private set; } = [];

    /// <summary>What the last factorisation added to M.</summary>
    public double[] Diagonal { get; private set; } = [];

    /// <summary>A vector of scaled length 1 that M takes to 0, and that is 0 in each entry that M determines; null if M is regular.</summary>
    public double[]? NullVector { get; private set; }

    /// <summary>Whether the engine still has these factors, which a solve or another analysis overwrites.</summary>
    public bool HasFactors => core.FactorsOwner == this;

    IterativeRefinement Refinement => refinement!;

    /// <summary>Differentiates at the last point that the system evaluated. False if M is not finite or cannot be factorised.</summary>
    public bool Factor(ReadOnlySpan<double> multipliers)
    {
        jacobian.Update(1, multipliers);
        if (!jacobian.IsFinite && HasInfiniteEntry())
            return false;

        Equilibrate();
        refinement = new IterativeRefinement(
            Scales,
            (vector, product) => jacobian.Multiply(vector, product),
            vector => core.Engine.Matrix.Solve(vector)
        );
        NullVector = null;
        if (FactorWith(new double[free.Length]) && Refinement.RecoversAll())
            return true;

        if (!FactorWith(Array.ConvertAll(Scales, scale => scale > 0 ? Regularization / (scale * scale) : 0)))
            return false;
        NullVector = Refinement.FindNullVector();
        return NullVector is null || Vectors.AreFinite(NullVector);
    }

    /// <summary>Factorises M plus a diagonal, for <see cref="SolveOnce"/>.</summary>
    public bool FactorWith(double[] diagonal)
    {
        Diagonal = diagonal;
        core.FactorsOwner = this;
        return core.Engine.Matrix.Factor(diagonal, free);
    }

    /// <summary>Solves in place with the factors alone.</summary>
    public void SolveOnce(double[] vector) => core.Engine.Matrix.Solve(vector);

    /// <summary>Solves M d = right, with M as the Jacobian is now. The factors may be those of a point close by.</summary>
    public LinearSolution Solve(double[] right) => Refinement.Solve(right);

    /// <summary>The Newton step for Φ, without any move that M does not see.</summary>
    public double[] NewtonStep(double[] phi)
    {
        double[] step = Solve(Dense.Times(-1, phi)).Vector;
        return NullVector is null ? step : Dense.Minus(step, Refinement.NullComponent(step));
    }

    /// <summary>M × vector, in all rows.</summary>
    public double[] Multiply(double[] vector)
    {
        double[] product = new double[free.Length];
        jacobian.Multiply(vector, product);
        return product;
    }

    /// <summary>Mᵀ × vector, in all rows.</summary>
    public double[] MultiplyTransposed(double[] vector)
    {
        double[] product = new double[free.Length];
        jacobian.MultiplyTransposed(vector, product);
        return product;
    }

    /// <summary>The largest scaled entry among the free unknowns.</summary>
    public double Norm(double[] vector) => Refinement.Norm(vector);

    public bool Determines(int unknown) => NullVector is null || NullVector[unknown] == 0;

    void Equilibrate()
    {
        double[] squares = new double[free.Length];
        double[] sums = new double[free.Length];
        Scales = Dense.Create(free.Length, i => free[i] ? unknowns.Symmetric(i) : 0);
        RuizScaling.Improve(Scales, scales =>
        {
            for (int i = 0; i < squares.Length; i++)
                squares[i] = scales[i] * scales[i];
            jacobian.SumSquares(squares, sums);
            return Array.ConvertAll(sums, Math.Sqrt);
        });
    }

    /// <summary>An infinite entry does no harm in the row or the column of a held unknown, or in a lift that is not read nearby.</summary>
    bool HasInfiniteEntry()
    {
        KktSystem system = jacobian.System;
        bool[] isLastingZero = system.FindLastingZeros();

        // This is 0 for what stays, 1 for what moves, and NaN for what moves by an infinite amount.
        double[] moves = [.. free.Select(isFree => isFree ? 1.0 : 0), .. new double[system.Lifts]];
        for (int lift = free.Length; lift < moves.Length; lift++)
            moves[lift] = Math.Min(MoveOf(lift), 1);
        return Enumerable.Range(0, free.Length).Any(i => free[i] && double.IsNaN(MoveOf(i)));

        double MoveOf(int row)
        {
            double sum = 0;
            for (int e = system.Pattern.RowStarts[row]; e < system.Pattern.RowStarts[row + 1]; e++)
            {
                double move = moves[system.Pattern.Columns[e]];
                if (move != 0 && !isLastingZero[e])
                    sum += double.IsFinite(system.Entries[e]) ? move : double.NaN;
            }
            return sum;
        }
    }
}
