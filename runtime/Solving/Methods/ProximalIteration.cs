using static QepGen.Numerics.Vectors;

namespace QepGen.Solving;

/// <summary>
/// Algorithm 1 as the automatic method runs it: on the scaled problem, with a proximal term that grows until the subproblems
/// can be solved, with a barrier μ that falls with ε_k, and with a try at Newton's method whenever the residue has fallen.
/// </summary>
internal sealed class ProximalIteration(
    Workspace work,
    Subproblem subproblem,
    InteriorNewton interior,
    ActiveSetNewton newton
) : AugmentedLagrangian(work, subproblem)
{
    // σ and μ fall by this factor after a subproblem that was solved.
    const double Decay = 0.1;
    const double FirstProximity = 1e-5;

    // ε_k over μ.
    const double Looseness = 10;

    // How often a run may begin again with a larger μ.
    const int MostJams = 3;

    // The scaled residue at which Newton's method is first tried.
    const double FirstTry = 0.01;

    // A run ends after so many iterations in all, without a new best residue, or held up by a violation that a large ρ does not move.
    const int MostIterations = 200;
    const int MostIdle = 15;
    const int MostBlocked = 3;

    readonly Iterate iterate = work.Iterate;
    readonly Scaling scaling = work.Scaling;
    readonly double[] saved = work.NewVector(),
        stiffness = work.NewVector();
    double barrier,
        proximity,
        best,
        nextTry,
        farthest,
        farAway,
        lastViolation;
    int jams,
        idle,
        blocked,
        iterations;

    // A small ρ only guards against curvature.
    protected override (double, double, double, double, double) Defaults =>
        (iterate.System.IsAffine ? 1e8 : 1e4, 10, 0.25, 1e12, 1e12);

    /// <param name="firstBarrier">The scaled μ to begin with.</param>
    public SolveStatus Run(double firstBarrier)
    {
        barrier = firstBarrier;
        return Run();
    }

    protected override void Begin()
    {
        (proximity, best, nextTry, farthest, lastViolation) = (
            FirstProximity,
            double.MaxValue,
            FirstTry,
            0,
            double.MaxValue
        );
        jams = idle = blocked = iterations = 0;
        farAway = 1e20 * Max(1, LargestMagnitude(iterate.X));
        barrier = Max(barrier, 0.1 * interior.Begin(barrier));
    }

    protected override SolveStatus? Ending(double rho)
    {
        if (iterations++ == 0)
            return null;
        double error = scaling.Mean(scaling.Error()),
            length = LargestMagnitude(iterate.X);
        if (Work.Accuracy.IsMet(isSettled: idle > 0))
            return SolveStatus.Solved;
        if (iterate.Residual == 0)
            return SolveStatus.Stalled;
        if (error < nextTry)
        {
            nextTry = error / 10;
            if (TryNewton())
                return SolveStatus.Solved;
        }
        if (idle > 0)
        {
            scaling.Update();
            double factor = scaling.Mean(scaling.Error()) / error;
            (error, best, nextTry) = (error * factor, best * factor, nextTry * factor);
        }
        if (length > farAway)
            return SolveStatus.Diverged;

        double violation = iterate.Violation();
        blocked =
            rho >= 1e6 && violation > 0.9 * lastViolation && scaling.Error(iterate.Variables) > 0.5 * scaling.Error()
                ? blocked + 1
                : 0;
        lastViolation = violation;
        idle = error < 0.9 * best || length > 2 * farthest ? 0 : idle + 1;
        (best, farthest) = (Min(best, error), Max(farthest, length));
        return idle >= MostIdle || blocked >= MostBlocked || iterations > MostIterations ? SolveStatus.Stalled : null;
    }

    protected override bool SolveSubproblem()
    {
        double tolerance = Work.Options.SubproblemTolerance
            ?? Min(Looseness * Barrier.Residue(barrier), 3 * Math.Sqrt(barrier));

        // Among many bounds some always cut a step short. That passes, and to give up and raise σ would only put it off.
        int mostSteps = Work.Descends || Work.IsLarge ? 50 : 15;
        Subproblem.Anchor(proximity);
        bool isSolved = interior.Solve(barrier, tolerance, mostSteps);
        for (
            int round = 0;
            isSolved && round < 8 && Subproblem.KeptError() > Max(tolerance, Math.Sqrt(barrier));
            round++
        )
        {
            Subproblem.TightenKept(10);
            isSolved = interior.Solve(barrier, tolerance, mostSteps);
        }

        // Begin again from deeper inside the bounds: the solution may be far larger than the scales foretold, or a few rows of many stuck.
        if (interior.IsJammed && jams++ < MostJams)
        {
            interior.Begin(barrier *= 100);
            return false;
        }

        // The next subproblem differs from this one by about the work that its penalties did. A smaller μ would jam at the bounds.
        double drift = 0.3 * Subproblem.Work() / (scaling.Energy * iterate.Size);
        proximity = isSolved ? Decay * proximity : Max(10 * proximity, Min(0.1, 100 * scaling.Mean(scaling.Error())));
        barrier = Max(Clamp(drift, isSolved ? Decay * barrier : barrier, 10 * barrier), 1e-30);
        return isSolved;
    }

    bool TryNewton()
    {
        iterate.Z.CopyTo(saved, 0);
        scaling.Stiffness.CopyTo(stiffness, 0);
        if (newton.Run(scaling.Error(), patience: 2, isSoft: true))
            return true;
        iterate.MoveTo(saved);
        scaling.Restore(stiffness);
        return false;
    }
}
