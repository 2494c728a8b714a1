using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>Newton's step on the subproblem with u = λ. Unknowns that a scaled gradient step would take to a bound go there.</summary>
internal abstract class NewtonStep(Workspace work)
{
    /// <summary>The least scaled σ and 1/ρ.</summary>
    protected const double Rigid = 1e-12;

    const double FirstShift = 0.1;
    const double LeastShift = 1e-4;

    protected readonly Workspace Work = work;
    protected readonly Iterate Iterate = work.Iterate;
    protected readonly Scaling Scaling = work.Scaling;

    /// <summary>What was added to the scaled H, to make it regular or, for descent, convex.</summary>
    public double Shift { get; set; }

    /// <summary>Whether the step's own matrix was shown to be that of a strict minimum.</summary>
    public bool IsConvex { get; protected set; }

    /// <summary>The scaled ρ of the step.</summary>
    public double Penalty { get; protected set; }

    public static NewtonStep For(Workspace work) =>
        PivotingStep.Suits(work) ? new PivotingStep(work) : new FactoredStep(work);

    /// <summary>Writes the workspace's origin and step.</summary>
    /// <param name="softness">The scaled σ and 1/ρ; 0 for as small as rounding allows.</param>
    /// <param name="error">The scaled problem's error at the iterate.</param>
    /// <param name="mayReuse">Whether the last matrix will do, if the active set is the same.</param>
    public abstract bool Find(double softness, double error, bool mayReuse);

    /// <summary>Keeps x just off the bounds that the step reaches, for a model such as x log x. False if it reaches none.</summary>
    public bool StopShort()
    {
        double[] origin = Work.Origin,
            step = Work.Step;
        bool reaches = false;
        for (int j = 0; j < Iterate.Variables; j++)
        {
            double move = Clamp(step[j], 0.99 * (Iterate.Lower[j] - origin[j]), 0.99 * (Iterate.Upper[j] - origin[j]));
            (reaches, step[j]) = (reaches || move != step[j], move);
        }
        return reaches;
    }

    /// <summary>Raises a shift that did not do. False if it is past all use.</summary>
    protected bool RaiseShift(double previous) =>
        (
            Shift =
                Shift > 0 ? 8 * Shift
                : previous > 0 ? Max(previous / 4, LeastShift)
                : FirstShift
        ) < 1e6
        && !Work.Progress.IsInterrupted();
}
