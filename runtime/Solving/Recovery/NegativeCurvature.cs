using QepGen.LinearAlgebra.Iterative;
using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>Tells a minimum from a saddle or a maximum, at a KKT point of a minimisation, and finds a way down from those.</summary>
internal sealed class NegativeCurvature
{
    // A scaled curvature above −Flat counts as none, and the active rows are held with the penalty 1/Rigid.
    const double Flat = 1e-6;
    const double Rigid = 1e-12;

    /// <summary>A scaled multiplier below this holds nothing.</summary>
    const double Weak = 1e-7;

    // The solves to spend on finding a direction that is known to exist, and on looking for one that may not.
    const int MostSolves = 200;
    const int BlindSolves = 12;

    readonly Workspace work;
    readonly DiagonalScaling scaling;
    readonly ConjugateGradients gradients;
    readonly double[] scales;
    readonly double[] diagonal;
    readonly double[] right;
    readonly double[] step;
    readonly bool[] free;

    public NegativeCurvature(Workspace work)
    {
        this.work = work;
        scaling = work.Scaling;
        gradients = new ConjugateGradients(work.Variables, MultiplyByInverse, work.Progress.IsInterrupted);
        scales = work.NewVector();
        diagonal = work.NewVector();
        right = new double[work.Variables];
        step = work.NewVector();
        free = new bool[work.Size];
    }

    /// <summary>True if it put the probe at a point that lies below the given one.</summary>
    public bool Find(KktPoint point, KktPoint probe)
    {
        work.Jacobian.Update(point);
        for (int i = 0; i < point.Size; i++)
        {
            bool isRow = i >= point.Variables;
            double leeway = (isRow ? -Weak : Weak) * scaling.Unit(i);
            double target = point.Z[i] - point.Phi[i] * scaling.Inverse[i];
            bool isInside = target >= point.Lower[i] - leeway && target <= point.Upper[i] + leeway;
            free[i] = isInside && point.Lower[i] < point.Upper[i];
            double own = isRow || !free[i] ? 0 : scaling.OwnDiagonal(i);
            scales[i] = own > 0 ? own : scaling.Diagonal[i];
            diagonal[i] = scales[i] * (isRow ? Rigid : Flat);
        }

        bool mayBeConvex = work.Matrix.FactorConvex(diagonal, free);
        bool hasDirection = mayBeConvex
            ? !work.Matrix.IsConvex && FindDirection(BlindSolves)
            : work.Matrix.Factor(diagonal, free) && FindDirection(MostSolves);
        return hasDirection && Descend(point, probe);
    }

    // Conjugate gradients on B⁻¹, where B = H + ρJᵀJ, meet a p with pᵀB⁻¹p < 0 unless B is positive definite.
    // Then d = B⁻¹p has dᵀBd < 0.
    bool FindDirection(int solves)
    {
        const double Converged = 1e-4;
        for (int j = 0; j < right.Length; j++)
            right[j] = free[j] ? Scatter(1, j) : 0;
        return gradients.Solve(right, Converged / Math.Sqrt(right.Length), solves) == CgEnding.NegativeCurvature;
    }

    // The product with B⁻¹ in scaled variables, which leaves d = B⁻¹p in the step.
    void MultiplyByInverse(ReadOnlySpan<double> vector, Span<double> product)
    {
        Array.Clear(step);
        for (int j = 0; j < vector.Length; j++)
            step[j] = Math.Sqrt(scales[j]) * vector[j];
        work.Matrix.Solve(step);
        for (int j = 0; j < vector.Length; j++)
            product[j] = Math.Sqrt(scales[j]) * step[j];
    }

    // The sizes at a saddle may be far off, so the moves go down from half a size, and then up.
    bool Descend(KktPoint point, KktPoint probe)
    {
        const int Rungs = 20;
        const double RungRatio = 4;
        const double RoundingShare = 1e-12;
        step.AsSpan(point.Variables).Clear();
        double longest = 0;
        for (int j = 0; j < point.Variables; j++)
            longest = Max(longest, Math.Abs(step[j]) / Max(scaling.Sizes[j], Math.Abs(point.Z[j])));

        double value = Lagrangian(point);
        double wanted = value - RoundingShare * Math.Abs(value);
        for (int rung = 0; rung < 2 * Rungs; rung++)
        {
            double share = Math.Pow(RungRatio, rung < Rungs ? -rung : rung - Rungs + 1) / 2;
            for (int sign = 1; sign >= -1; sign -= 2)
            {
                if (probe.MoveTo(point.Z, sign * share / longest, step) && Lagrangian(probe) < wanted)
                    return true;
            }
        }

        return false;
    }

    double Lagrangian(KktPoint point)
    {
        const double Penalty = 10;
        double value = point.Objective;
        for (int i = point.Variables; i < point.Size; i++)
        {
            double excess = free[i] ? -point.Phi[i] : point.Violation(i);
            value += excess * (point.Z[i] + Penalty * excess * scaling.Inverse[i]);
        }

        return value;
    }
}
