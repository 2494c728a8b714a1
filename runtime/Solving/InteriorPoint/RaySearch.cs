using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Where an affine model has no solution, only the regularisation limits Newton's step, which is then nearly a ray along
/// which nothing changes but the goal. Far out, rounding stops the steps before that is clear. So the step is corrected to an
/// exact ray here, with the factors at hand.
/// </summary>
internal sealed class RaySearch(Workspace work)
{
    /// <summary>A step may be a ray if it moves some variable by this many times its size at the start.</summary>
    const double Long = 1e4;

    /// <summary>A row that falls by more than this share of its terms along the ray is left behind, and needs no correction.</summary>
    const double Falling = 1e-4;

    /// <summary>The corrections leave at least this share of a ray, and next to nothing of any other step.</summary>
    const double SurvivingShare = 0.1;

    const int MostCorrections = 6;

    readonly double[] ray = work.NewVector();
    readonly double[] slopes = work.NewVector();
    readonly double[] terms = work.NewVector();

    /// <summary>True if it put the probe far out on a ray. The matrix must be the one that gave the step.</summary>
    /// <param name="point">The point from which the step leads.</param>
    /// <param name="step">The step towards μ = 0.</param>
    /// <param name="isIdle">Whether the error has stopped falling. Then a step of any length may be a ray.</param>
    /// <param name="probe">Receives the point on the ray.</param>
    public bool Find(KktPoint point, double[] step, bool isIdle, KktPoint probe)
    {
        step.AsSpan(0, point.Variables).CopyTo(ray);
        double length = KeepUnboundedPart(point);
        double least = isIdle ? Min(Long, SurvivingShare * length) : Long;
        for (int k = 0; k < MostCorrections && length > least; k++)
        {
            Correct(point);
            length = KeepUnboundedPart(point);
            if (length > least && MoveFarOut(point, probe, length) && work.Divergence.IsRay(probe))
                return true;
        }

        return false;
    }

    // Drops the variables that a bound would stop or that hardly move, and returns the longest move in sizes.
    double KeepUnboundedPart(KktPoint point)
    {
        ReadOnlySpan<double> sizes = work.Divergence.StartSizes;
        double length = 0;
        for (int j = 0; j < point.Variables; j++)
        {
            ray[j] = DivergenceTest.IsUnbounded(point, j, ray[j]) ? ray[j] : 0;
            length = Max(length, Math.Abs(ray[j]) / sizes[j]);
        }

        for (int j = 0; j < point.Variables; j++)
            ray[j] = Math.Abs(ray[j]) > DivergenceTest.RayShare * length * sizes[j] ? ray[j] : 0;
        return length;
    }

    // One step of iterative refinement towards Md = 0.
    void Correct(KktPoint point)
    {
        work.Jacobian.MultiplyWithTerms(ray, slopes, terms);
        for (int i = point.Variables; i < point.Size; i++)
        {
            if (point.Lower[i] == 0 && slopes[i] > Falling * terms[i])
                slopes[i] = 0;
        }

        work.Matrix.Solve(slopes);
        AddMultiple(ray, -1, slopes.AsSpan(0, point.Variables));
    }

    bool MoveFarOut(KktPoint point, KktPoint probe, double length) =>
        probe.MoveTo(point.Z, 10 * DivergenceTest.RunOff / length, ray);
}
