using QepGen.Numerics;
using QepGen.Problems;

namespace QepGen.Solving;

/// <summary>
/// Solves a subproblem of the paper's method by <see cref="GaussNewton"/>. That can end at a local minimum of the residual
/// which is no solution. Proximal steps follow the field itself, which leads out of it; their result is kept only if it
/// solves the subproblem.
/// </summary>
internal sealed class ProximalGaussNewton(Workspace work, Subproblem subproblem)
{
    const int MostProximalSteps = 30;

    /// <summary>Below this σ the subproblem itself is tried after each proximal step.</summary>
    const double SmallWeight = 0.01;

    /// <summary>A residual below this share of F is rounding.</summary>
    const double RoundingShare = 1e-13;

    readonly GaussNewton newton = new(work, subproblem);
    readonly double[] localMinimum = work.NewVector();
    readonly double[] center = work.NewVector();

    Phase phase;
    double tolerance;
    double weight;
    int proximalSteps;

    enum Phase
    {
        Direct,
        Proximal,
        Retry,
    }

    /// <summary>Whether the last subproblem was solved.</summary>
    public bool IsSolved { get; private set; }

    KktPoint Point => subproblem.Point;

    public void Begin(double wanted)
    {
        tolerance = wanted;
        weight = 1;
        proximalSteps = 0;
        Enter(Phase.Direct);
    }

    public SubproblemState Step()
    {
        if (newton.Step() || work.Progress.Limit is not null)
            return SubproblemState.Open;

        Point.MakeCurrent();
        double rounding = RoundingShare * Vectors.LargestMagnitude(work.System.Field);
        bool isSmall = newton.Error <= Math.Max(Math.Max(tolerance, work.Options.Tolerance), rounding);
        IsSolved = phase == Phase.Direct ? isSmall : phase == Phase.Retry && newton.Error <= tolerance;
        if (IsSolved)
            return SubproblemState.Solved;

        if (phase == Phase.Direct)
            Point.Z.CopyInto(localMinimum);
        if (phase == Phase.Proximal)
        {
            if (!isSmall)
                Point.MoveTo(center);
            weight *= isSmall ? 0.5 : 4;
            if (weight < SmallWeight)
                return Enter(Phase.Retry);
        }

        if (proximalSteps++ < MostProximalSteps)
            return Enter(Phase.Proximal);

        subproblem.SetProximalTerm(0);
        Point.MoveTo(localMinimum);
        return SubproblemState.Failed;
    }

    SubproblemState Enter(Phase next)
    {
        phase = next;
        Point.Z.CopyInto(center);
        subproblem.SetProximalTerm(next == Phase.Proximal ? weight : 0);
        newton.Begin(tolerance);
        return SubproblemState.Open;
    }
}
