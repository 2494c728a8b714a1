using QepGen.Problems;
using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>What a Newton step is asked for.</summary>
/// <param name="Regularization">The scaled σ and 1/ρ; 0 for as small as rounding allows.</param>
/// <param name="Merit">The scaled problem's sum of squares at the point.</param>
/// <param name="Descends">Whether H is shifted until the step's model is convex.</param>
/// <param name="LastShift">The shift of the step before, which is the best guess at the next.</param>
/// <param name="MayReuse">Whether the last factors will do, if the active set is the same.</param>
/// <param name="FollowsStep">Whether the vector for the step still holds the one that led to the point.</param>
internal readonly record struct StepRequest(
    double Regularization,
    double Merit,
    bool Descends,
    double LastShift,
    bool MayReuse,
    bool FollowsStep
);

/// <summary>What became of a Newton step.</summary>
/// <param name="IsFound">Whether there is a step.</param>
/// <param name="Shift">What was added to the scaled H, to make it regular or, for descent, convex.</param>
/// <param name="IsConvex">Whether the step's own matrix was shown to be that of a strict minimum.</param>
/// <param name="Penalty">The scaled ρ of the step.</param>
internal readonly record struct StepResult(bool IsFound, double Shift, bool IsConvex, double Penalty);

/// <summary>Newton's step on the subproblem with u = λ and a huge ρ, which keeps the unknowns within their bounds.</summary>
internal abstract class NewtonStep
{
    /// <summary>The least scaled σ and 1/ρ.</summary>
    public const double LeastRegularization = 1e-13;

    /// <summary>A shift beyond this is of no use.</summary>
    public const double LargestShift = 1e6;

    const double FirstShift = 0.1;
    const double LeastShift = 1e-4;
    const double ShiftGrowth = 8;
    const double ShiftDecay = 4;

    /// <summary>Whether the step solves the linearised problem with its bounds, rather than guess the active set.</summary>
    public abstract bool Pivots { get; }

    public static NewtonStep For(Workspace work) =>
        BlockPartition.ForPivoting(work.Jacobian, work.Options.Algebra) is { } blocks
            ? new PivotingStep(work, blocks)
            : new FactoredStep(work);

    /// <summary>The shift to try after one that did not do.</summary>
    public static double NextShift(double shift, double lastShift)
    {
        if (shift > 0)
            return ShiftGrowth * shift;
        return lastShift > 0 ? Max(lastShift / ShiftDecay, LeastShift) : FirstShift;
    }

    /// <summary>Writes the step from the point.</summary>
    public abstract StepResult Find(KktPoint point, in StepRequest request, double[] step);
}
